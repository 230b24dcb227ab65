"""The `kind` and `severity` layers of `detect-change`, and what its report says of them."""

from collections.abc import Sequence
from typing import Any

from isolume.core.change.kinds import RULES, SEVERITIES, Kind, possible_kinds
from isolume.core.change.model import ChangeModel
from isolume.core.change.patches import NO_DATA
from isolume.processes.change.shared.maps import UNCHANGED, describe_classes
from isolume.processes.runtime.context import Context
from isolume.processes.runtime.output import Written
from isolume.stac.writing.layer import Layer, MapClass

_KIND_COLOURS = ("E69F00", "009E73", "D55E00", "0072B2", "56B4E9", "CC79A7", "777777")
_SEVERITY_COLOURS = ("F0E442", "E69F00", "D55E00", "7A1F00")
KIND = Layer(
    "kind",
    "Kind of change",
    "uint8",
    NO_DATA,
    classes={0: UNCHANGED} | {int(k): MapClass(k.label, colour) for k, colour in zip(Kind, _KIND_COLOURS, strict=True)},
)
SEVERITY = Layer(
    "severity",
    "Burn severity (dNBR)",
    "uint8",
    NO_DATA,
    classes={0: MapClass("not burned", UNCHANGED.colour)}
    | dict(enumerate(map(MapClass, SEVERITIES, _SEVERITY_COLOURS), 1)),
)
_MAIN_SHARE = 0.25


def kind_layers(model: ChangeModel) -> list[Layer]:
    """`kind`, and `severity` if the model can find burns."""
    return [KIND, SEVERITY] if Kind.BURN in model.possible_kinds else [KIND]


def describe_kinds(
    context: Context, written: Written, model: ChangeModel, summary: str, reflectance_scale: float | None
) -> dict[str, Any]:
    """For the report: the area of each kind and severity, and the summary with the main kinds added."""
    kinds = describe_classes(written, KIND)
    report: dict[str, Any] = {"kinds": kinds, "summary": summary}
    pixels = {name: entry["pixels"] for name, entry in kinds.items()}
    main = sorted(
        (name for name in pixels if pixels[name] > _MAIN_SHARE * sum(pixels.values())), key=pixels.__getitem__
    )
    if model.target:
        report["summary"] += f" Only {model.target.kind.label} was looked for."
    elif main and model.possible_kinds:
        last, *others = main
        report["summary"] += f" It is mainly {', '.join(reversed(others))}{' and ' * bool(others)}{last}."
    if Kind.BURN in model.possible_kinds:
        report["burn_severity"] = describe_classes(written, SEVERITY)
        if not reflectance_scale and main[-1:] == [Kind.BURN.label]:
            context.warn(
                "severity-approximate",
                "The classes of burn severity are defined for reflectance, which is not known for both dates, so they "
                "may be off by a class or more. Use products with their metadata, or give the scale to `ingest`.",
            )
    return report


def kinds_choice(names: Sequence[str], model: ChangeModel, reflectance_scale: float | None) -> str:
    """For the report's `choices`: what the kinds were told from, and which of them these bands cannot show."""
    possible = possible_kinds(model.spectra.roles)
    if not possible:
        return (
            f"Every change is `other`: naming it takes nir with green, red or swir22, and the bands are "
            f"{', '.join(names)}. If they only lack their names, give band_names to `ingest`."
        )
    if model.spectra.is_normalized:
        text = "From the spectra, with both dates brought to the clearer one on unchanged ground."
    else:
        text = "From the spectra, with no fit between the dates, since no ground is stable enough for one."
    if not reflectance_scale:
        text += " Reflectance is estimated from each band's darkest and brightest ground."
    elif reflectance_scale != 1:
        text += f" The values were taken as reflectance × {1 / reflectance_scale:.0f}, as Sentinel-2's are."
    if missing := [kind.label for kind in RULES if kind not in possible]:
        text += f" These bands cannot show {', '.join(missing)}."
    return text
