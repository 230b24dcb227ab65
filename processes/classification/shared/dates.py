"""The classes of two dates, from two maps or two images."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from isolume.core.classification.isodata import fit_isodata
from isolume.core.classification.likelihood import MaxLikelihood
from isolume.core.errors import InvalidParameterError, WrongQuantityError, naming_input
from isolume.core.radiometry.quantity import Quantity
from isolume.processes.change.shared.inputs import ChangeMapInputs
from isolume.processes.classification.isodata import cluster_legend, sample_features, sample_signatures
from isolume.processes.classification.shared.class_maps import NO_CLASS, ClassMap, class_band, open_class_map
from isolume.processes.classification.shared.features import stack_of
from isolume.processes.classification.shared.inputs import ClassifierInputs
from isolume.processes.classification.shared.labels import regroup
from isolume.processes.classification.shared.legends import Class
from isolume.processes.classification.shared.mapping import by_index, check_fit, map_legend
from isolume.processes.classification.shared.training import Trained, prepare_classifiers
from isolume.processes.loading.alignment import align
from isolume.processes.registration.shared.shifts import check_registration
from isolume.processes.runtime.context import Context
from isolume.stac.scene import Scene
from isolume.stac.scene.grid import Window
from isolume.stac.writing.layer import Layer

_CLUSTERS = 5
_INDICES = Layer("", "", "int16", NO_CLASS)


class PostClassificationInputs(ClassifierInputs, ChangeMapInputs):
    pass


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
    return [date(each) for each in prepare_classifiers(context, inputs, [pair[:1], pair[1:]])]


def classified_dates(context: Context, inputs: PostClassificationInputs) -> list[ClassifiedDate]:
    """On one grid: the maps as they are, or else the images classified."""
    scenes = {name: context.open_raster(getattr(inputs, name), name) for name in ("before", "after")}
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
