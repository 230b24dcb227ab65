"""The classes of two dates, from two maps or two images."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from pydantic import model_validator

from isolume.core.classification.isodata import fit_isodata
from isolume.core.classification.likelihood import MaxLikelihood
from isolume.core.errors import InvalidParameterError, WrongQuantityError, naming_input
from isolume.core.radiometry.quantity import Quantity
from isolume.processes.change.shared.inputs import ChangeMapInputs
from isolume.processes.classification.isodata import cluster_legend, sample_features, sample_signatures
from isolume.processes.classification.shared.class_maps import NO_CLASS, ClassMap, class_band, open_class_map
from isolume.processes.classification.shared.features import stack_of
from isolume.processes.classification.shared.inputs import ClassifierInputs, with_aliases
from isolume.processes.classification.shared.labels import Labels, open_labels, regroup
from isolume.processes.classification.shared.legends import Class, class_name, name_key
from isolume.processes.classification.shared.mapping import by_index, check_fit, map_legend
from isolume.processes.classification.shared.training import Trained, prepare_classifiers
from isolume.processes.framework.inputs import option
from isolume.processes.loading.alignment import align
from isolume.processes.registration.shared.shifts import check_registration
from isolume.processes.runtime.context import Context
from isolume.stac.scene import Scene
from isolume.stac.scene.grid import Grid, Window
from isolume.stac.writing.layer import Layer

_CLUSTERS = 5
_INDICES = Layer("", "", "int16", NO_CLASS)
_DATES = ("before", "after")
_ALIASES = {"class_fields": "class_field"} | {
    form.format(date): f"{date}_class_field" for date in _DATES for form in ("class_field_{}", "{}_field", "field_{}")
}


class PostClassificationInputs(ClassifierInputs, ChangeMapInputs):
    before_class_field: str | None = option(
        None,
        title="Class field, before",
        description="The attribute of `training` that holds the class on the earlier date. With a field for each date, "
        "the training data may lie on ground that changed.",
    )
    after_class_field: str | None = option(
        None, title="Class field, after", description="The attribute that holds the class on the later date."
    )

    @model_validator(mode="before")
    @classmethod
    def _a_field_for_each_date(cls, given: Any) -> Any:
        """Let `class_field` be a list of two, or an object with the keys `before` and `after`."""
        given = with_aliases(given, _ALIASES)
        if not isinstance(given, Mapping) or not isinstance(fields := given.get("class_field"), Mapping | list | tuple):
            return given
        if len(fields) != 2 or (isinstance(fields, Mapping) and fields.keys() != {*_DATES}):
            raise InvalidParameterError("give one field, or two: for `before`, and then for `after`", "class_field")
        pair = [fields[date] for date in _DATES] if isinstance(fields, Mapping) else fields
        each = {f"{date}_class_field": field for date, field in zip(_DATES, pair, strict=True)}
        return {**each, **given, "class_field": None}


@dataclass(frozen=True)
class ClassifiedDate:
    """`read` gives each pixel's index in `classes`, or NO_CLASS."""

    scene: Scene
    classes: Sequence[Class]
    read: Callable[[Window], np.ndarray]
    report: dict[str, Any] = field(default_factory=dict)


def _from_maps(context: Context, inputs: PostClassificationInputs, maps: Sequence[ClassMap]) -> list[ClassifiedDate]:
    if all(each.name.startswith("cluster ") for each in (*maps[0].classes, *maps[1].classes)):
        context.warn(
            "clusters-compared",
            "Both maps are unnamed clusters, and a cluster's number means something else in each run of `isodata`. "
            "The change is not real unless you `groups` them into the same named classes there first.",
        )
    grid = maps[0].scene.grid
    with naming_input("after"):
        grid = grid.crop(grid.overlap(maps[1].scene.grid))

    def date(own: ClassMap) -> ClassifiedDate:
        masked = context.prepare(own.scene, "mask", needs_daylight=False) if inputs.mask else own.scene
        placed = replace(own, scene=masked).on_grid(grid)
        if not inputs.groups or (own.has_legend and not all(each.has_legend for each in maps)):
            return ClassifiedDate(placed.scene, own.classes, placed.read)
        every = {each.key: each for side in maps for each in side.classes}
        classes, table = regroup(list(every.values()), inputs.groups, keep_unclassified=True)
        table = np.append(table[[list(every).index(each.key) for each in own.classes]], np.int16(NO_CLASS))
        return ClassifiedDate(placed.scene, classes, lambda window: table[placed.read(window)])

    return [date(own) for own in maps]


def _unsupervised(context: Context, inputs: PostClassificationInputs, pair: Sequence[Scene]) -> list[Trained]:
    """Clusters of the first date label the pixels from which each date learns its own signatures."""
    context.warn(
        "no-training",
        f"With no `training` or `signatures`, the classes are {_CLUSTERS} spectral clusters of `before`, and pixels "
        "near the edge of a cluster change class by chance. Give training data, or use `detect-change`.",
    )
    stacks = [stack_of(context, [scene], inputs.indices) for scene in pair]
    both = np.split(sample_features(context, stack_of(context, pair, inputs.indices)), 2)
    clusters, _ = fit_isodata(both[0], _CLUSTERS)
    trained = []
    for stack, values in zip(stacks, both, strict=True):
        saved = sample_signatures(stack, values, clusters(both[0]), cluster_legend(clusters))
        classifier = MaxLikelihood.of(saved.signatures, threshold=inputs.threshold)
        trained.append(Trained(stack.select(saved.features), saved, classifier))
    return trained


def _labels_by_date(context: Context, inputs: PostClassificationInputs, grid: Grid) -> list[Labels] | None:
    """Each date's labels, before any `groups`. None if one class field serves both dates."""

    def labels(field: str | None, input_name: str) -> Labels:
        own = inputs.model_copy(update={"class_field": field, "groups": None})
        try:
            found = open_labels(context, inputs.training, own, grid, "training")
        except InvalidParameterError as error:
            error.input_name = input_name if error.input_name == "class_field" else error.input_name
            raise
        if found.kind == "raster":
            raise InvalidParameterError("`training` is a raster, which has no fields", input_name)
        return found

    if inputs.before_class_field or inputs.after_class_field:
        names = [f"{date}_class_field" for date in _DATES]
        return [labels(getattr(inputs, name) or inputs.class_field, name) for name in names]
    if inputs.class_field and inputs.class_field.count(",") == 1:
        try:
            labels(inputs.class_field, "class_field")  # one field may have a comma in its name
        except InvalidParameterError:
            return [labels(field.strip(), "class_field") for field in inputs.class_field.split(",")]
    return None


def _inputs_of_date(inputs: PostClassificationInputs, own: Labels, other: Labels) -> PostClassificationInputs:
    """The inputs with this date's class field, and without `groups` and `priors` of classes that only the other has."""
    keys = [{key for each in side.classes for key in (each.key, str(each.value))} for side in (own, other)]
    absent, groups, priors = keys[1] - keys[0], inputs.groups, inputs.priors

    def is_here(name: int | str) -> bool:
        return name_key(class_name(name)) not in absent

    if groups:
        groups = {name: list(filter(is_here, members)) for name, members in groups.items()}
        absent = {name_key(class_name(name)) for name, members in groups.items() if not members}
        groups = {name: members for name, members in groups.items() if members} or groups
    if not isinstance(priors, str):
        priors = {name: weight for name, weight in priors.items() if is_here(name)}
    return inputs.model_copy(update={"class_field": own.class_field, "groups": groups, "priors": priors})


def _from_images(context: Context, inputs: PostClassificationInputs, scenes: Sequence[Scene]) -> list[ClassifiedDate]:
    context.expect_passes(5)
    pair = align(context, [context.prepare(scenes[0], "before"), context.prepare(scenes[1], "after")])
    check_registration(context, pair)

    def date(trained: Trained) -> ClassifiedDate:
        legend, stack, classifier = map_legend(trained), trained.stack, trained.classifier
        table = by_index(range(len(legend)), _INDICES)
        report = trained.report | {"share_unlike_any_class": check_fit(context, trained)}
        return ClassifiedDate(
            stack.scenes[0], legend, lambda window: table.take(stack.classify(window, classifier)[0]), report
        )

    if inputs.training is None and inputs.signatures is None:
        return [date(each) for each in _unsupervised(context, inputs, pair)]
    if inputs.training is not None and (labels := _labels_by_date(context, inputs, pair[0].grid)):
        each_date = [_inputs_of_date(inputs, *labels), _inputs_of_date(inputs, *labels[::-1])]
        return [date(*prepare_classifiers(context, own, [[scene]])) for own, scene in zip(each_date, pair, strict=True)]
    return [date(each) for each in prepare_classifiers(context, inputs, [pair[:1], pair[1:]])]


def classified_dates(context: Context, inputs: PostClassificationInputs) -> list[ClassifiedDate]:
    """On one grid: the maps as they are, or else the images classified."""
    if inputs.training is None and (inputs.before_class_field or inputs.after_class_field):
        raise InvalidParameterError(
            "a class field for each date needs training data that have those fields", "training"
        )
    scenes = {name: context.open_raster(getattr(inputs, name), name) for name in _DATES}
    first, second = (scene.metadata.datetime for scene in scenes.values())
    if first and second and first > second:
        context.warn("dates-reversed", f"`before` ({first:%Y-%m-%d}) is later than `after` ({second:%Y-%m-%d}).")
    is_map = [class_band(scene) is not None for scene in scenes.values()]
    if inputs.training is not None or inputs.signatures is not None or not any(is_map):
        return _from_images(context, inputs, list(scenes.values()))
    if not all(is_map):
        raise InvalidParameterError("give two class maps or two images, not one of each", "after")
    maps = []
    for name, scene in scenes.items():
        context.note(*scene.metadata.notices)
        with naming_input(name):
            try:
                maps.append(open_class_map(context, scene))
            except WrongQuantityError:
                if maps or scene.quantity is Quantity.MAP:
                    raise
                return _from_images(context, inputs, list(scenes.values()))  # of a single band
    return _from_maps(context, inputs, maps)
