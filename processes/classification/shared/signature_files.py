"""Signatures as a document, which applies to other dates."""

import re
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from isolume.core.classification.likelihood import MAX_CLASSES
from isolume.core.classification.signatures import Signature
from isolume.core.errors import InvalidParameterError, MissingBandError, UnreadableProductError, naming_input
from isolume.core.radiometry.quantity import Quantity
from isolume.processes.classification.shared.features import MAX_FEATURES, Stack, stack_of
from isolume.processes.classification.shared.legends import Class, class_name, listed, numbered
from isolume.processes.classification.shared.references import local_form, own_item
from isolume.processes.framework.declaration import Output
from isolume.processes.framework.registry import find_process
from isolume.processes.loading.sources import href_of
from isolume.processes.runtime.context import Context
from isolume.processes.runtime.output import Written
from isolume.processes.workflows import is_nested
from isolume.stac.access import file_name, resolve_href
from isolume.stac.access.markup import parse_json_object
from isolume.stac.formats.tables import decode_text
from isolume.stac.items.static import write_json
from isolume.stac.scene import Scene

SIGNATURES = Output("signatures", "Signatures", "The mean and covariance of each class, to apply to other dates.")


class Origin(BaseModel):
    """The scale of one date that signatures were trained on."""

    scene: str
    item: str | None = None
    datetime: str | None = None
    quantity: Quantity
    corrections: list[str] = []
    normalized_to: str | None = None

    @classmethod
    def of(cls, scene: Scene) -> "Origin":
        about = scene.metadata
        return cls(
            scene=about.name,
            item=scene.item_id,
            datetime=about.datetime.isoformat() if about.datetime else None,
            quantity=about.quantity,
            corrections=list(about.corrections),
            normalized_to=about.normalized_to,
        )

    @property
    def scale(self) -> str:
        return self.quantity.label + (f" by {', '.join(self.corrections)}" if self.corrections else "")


class SavedClass(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False, coerce_numbers_to_str=True)

    name: str = Field(min_length=1)
    value: int | None = None
    colour: str | None = Field(None, pattern="^[0-9A-Fa-f]{6}$")
    pixels: int = Field(1, ge=1)
    mean: list[float]
    covariance: list[list[float]]


class SignatureSet(BaseModel):
    """docs/methods/classification.md describes it."""

    type: Literal["isolume-signatures"] = "isolume-signatures"
    version: Literal[1] = 1
    features: list[str] = Field(min_length=1, max_length=MAX_FEATURES)
    indices: list[str] = []
    trained_on: list[Origin] = []
    classes: list[SavedClass] = Field(min_length=1, max_length=MAX_CLASSES)

    @model_validator(mode="after")
    def _check(self) -> "SignatureSet":
        size = len(self.features)
        if len({each.key for each in self.legend}) < len(self.classes) or len({*self.features}) < size:
            raise ValueError("two classes, or two features, have one name")
        for each in self.classes:
            if {len(each.mean), len(each.covariance), *map(len, each.covariance)} != {size}:
                raise ValueError(f"the mean and covariance of {each.name} do not fit {size} features")
            try:
                np.linalg.cholesky(each.covariance)
            except np.linalg.LinAlgError:
                raise ValueError(f"the covariance of {each.name} is singular") from None
        return self

    @classmethod
    def of(cls, stack: Stack, legend: Sequence[Class], signatures: Sequence[Signature]) -> "SignatureSet":
        """`legend` may hold more classes than have a signature."""
        known = {each.name: each for each in legend}
        classes = [
            SavedClass(**vars(known[x.name]), pixels=x.pixels, mean=x.mean.tolist(), covariance=x.covariance.tolist())
            for x in signatures
        ]
        origins = [Origin.of(scene) for scene in stack.scenes]
        return cls(features=stack.names, indices=list(stack.indices), trained_on=origins, classes=classes)

    @property
    def legend(self) -> list[Class]:
        return numbered([Class(class_name(each.name), each.value, each.colour) for each in self.classes])

    @property
    def signatures(self) -> list[Signature]:
        return [Signature(class_name(x.name), x.pixels, np.array(x.mean), np.array(x.covariance)) for x in self.classes]

    def attach(self, context: Context, written: Written, key: str = "signatures") -> dict[str, Any]:
        """Add it to an item, and return it as JSON."""
        document = self.model_dump(mode="json")
        write_json(context.attach(written, key, f"{key}.json", "application/json", "Class signatures"), document)
        return document


def read_signatures(context: Context, reference: Any) -> SignatureSet:
    """The document itself, or an item, results document or nested process that holds it."""
    with naming_input("signatures"):
        base = None
        if is_nested(reference):
            process = find_process(str(reference["process"]).rpartition("/")[2], context.settings.offered_processes())
            document = context.run(process.id, reference.get("inputs", {}))
        elif (base := href_of(local_form(context, reference))) is None:
            document = reference
        else:
            document = own_item(context, base) or _load(context, base)
        if isinstance(document.get("assets"), dict):
            asset = (own_item(context, str(document.get("id"))) or document)["assets"].get("signatures")
            if not isinstance(asset, dict) or not isinstance(asset.get("href"), str):
                raise UnreadableProductError(f"the item {document.get('id')} holds no signatures.")
            document = _load(context, local_form(context, resolve_href(base, asset["href"])))
        try:
            return SignatureSet.model_validate(document.get("signatures", document))
        except ValidationError as error:
            first = error.errors()[0]
            problem = " ".join([*map(str, first["loc"]), first["msg"].removeprefix("Value error, ")])
            raise UnreadableProductError(
                f"these are not signatures as `max-likelihood` saves them: {problem}."
            ) from None


def _load(context: Context, href: str) -> dict[str, Any]:
    return parse_json_object(decode_text(context.access.read_bytes(href), file_name(href)), file_name(href))


def stack_for(context: Context, saved: SignatureSet, scenes: Sequence[Scene]) -> Stack:
    """The features of `scenes` that the signatures describe. Warns unless they are on the signatures' scale."""
    dates = len(saved.trained_on) or len({name.partition("@")[2] for name in saved.features})
    if dates != len(scenes):
        raise InvalidParameterError(f"they describe a stack of {dates} date(s), but got {len(scenes)}", "signatures")
    bands = [x for x in dict.fromkeys(name.partition("@")[0] for name in saved.features) if x not in saved.indices]
    stack = stack_of(context, [_with_bands(context, scene, bands) for scene in scenes], saved.indices)
    if missing := [name for name in saved.features if name not in stack.every_name]:
        raise MissingBandError(f"they need {listed(missing)}, which {stack.title} lacks.", "signatures")
    for origin, scene in zip(saved.trained_on, scenes, strict=False):
        _check_scale(context, origin, Origin.of(scene))
    return stack.select(saved.features)


def _with_bands(context: Context, scene: Scene, bands: Sequence[str]) -> Scene:
    if not bands:
        return scene
    unnamed = any(all(re.fullmatch(r"b\d+", name) for name in names) for names in (bands, scene.names))
    if unnamed and len(bands) == len(scene.bands) and {*bands} != {*scene.bands}:
        context.warn(
            "bands-by-position",
            f"The bands {', '.join(scene.names)} of {scene.metadata.name} were taken as the signatures' "
            f"{', '.join(bands)}. If that is wrong, give band_names to `ingest`.",
        )
        return scene.rename(bands)
    with naming_input("signatures"):
        chosen = scene.select(bands)  # b1, b2 … may select bands that have common names
    return chosen if chosen.names == list(bands) else chosen.rename(bands)


def _check_scale(context: Context, trained: Origin, applied: Origin) -> None:
    if trained.quantity is not applied.quantity:
        context.warn(
            "signatures-other-quantity",
            f"The signatures describe {trained.scale}, but {applied.scene} holds {applied.scale}, so the map is "
            "probably wrong. Correct both scenes in the same way, and train again.",
        )
        return
    # A reference that a normalization left as it was is on the scale of those matched to it.
    if {trained.item, trained.normalized_to} & {applied.item, applied.normalized_to} - {None}:
        return
    steps = [[step for step in each.corrections if step != "ingest"] for each in (trained, applied)]
    is_same_image = (trained.scene, trained.datetime) == (applied.scene, applied.datetime) and trained.datetime
    is_absolute = trained.quantity in (Quantity.SURFACE_REFLECTANCE, Quantity.RANK)
    if steps[0] == steps[1] and (is_same_image or (is_absolute and trained.normalized_to == applied.normalized_to)):
        return
    context.warn(
        "signatures-other-scale",
        f"The signatures come from {trained.scene} ({trained.scale}), and {applied.scene} ({applied.scale}) is not "
        "known to be on the same radiometric scale: uncorrected haze and sun shift every class. Run both through "
        "`surface-reflectance` or `normalize-series`, and train again; `compare-methods` shows which is best.",
    )
