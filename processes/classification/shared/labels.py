"""Training or reference data, placed on a grid."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import shapely

from isolume.core.classification.likelihood import MAX_CLASSES
from isolume.core.errors import InvalidParameterError, LimitExceededError, NoOverlapError, naming_input
from isolume.processes.classification.shared.class_maps import NO_CLASS, ClassMap, open_class_map
from isolume.processes.classification.shared.fields import feature_classes, field_names
from isolume.processes.classification.shared.inputs import LabelInputs
from isolume.processes.classification.shared.legends import (
    UNCLASSIFIED,
    Class,
    as_code,
    class_name,
    in_order,
    listed,
    name_key,
)
from isolume.processes.classification.shared.references import local_form
from isolume.processes.classification.shared.strata import STRATUM_PIXELS
from isolume.processes.runtime.context import Context
from isolume.stac.formats.vectors import Features, is_vector, parse_crs, rasterize, read_features
from isolume.stac.scene import Scene
from isolume.stac.scene.grid import Grid, Window

_CELL = 512
_SITE_PX = 16
"""A raster has no polygons, so squares of this side stand for sites."""

type Found = tuple[np.ndarray, np.ndarray, np.ndarray]
"""Labelled pixels of a window: their flat places in it, the index of their class, and their site."""


@dataclass(frozen=True)
class Labels:
    """Only `windows` hold labels, so nothing else of an image need be read."""

    classes: Sequence[Class]
    windows: Sequence[Window]
    find: Callable[[Window], Found]
    kind: Literal["points", "polygons", "raster"]
    class_field: str | None = None
    sites: Mapping[int, str] | None = None
    """For features: how a message names each one that lies on the grid."""
    raster: Scene | None = None
    features: Features | None = None
    """For features: all of them. A site is an index of these."""


def open_labels(
    context: Context,
    reference: Any,
    inputs: LabelInputs,
    grid: Grid,
    input_name: str,
    real_values: Collection[int] = (),
) -> Labels:
    """In a plain raster that declares no nodata, 0 and 255 are unlabelled, unless they are among `real_values`."""
    with naming_input("crs"):
        crs = parse_crs(str(inputs.crs)) if inputs.crs else None
    with naming_input(input_name):
        local = local_form(context, reference)
        if is_vector(local, context.access):
            features = read_features(local, context.access, crs, inputs.encoding)
            labels = _from_features(context, features, inputs, grid, input_name)
        else:
            raster = open_class_map(context, context.open_raster(reference, input_name))
            labels = _from_raster(context, raster, grid, real_values, inputs.groups is not None)
    if inputs.groups:
        classes, table = regroup(labels.classes, inputs.groups)
        inner = labels.find

        def find(window: Window) -> Found:
            places, indices, sites = inner(window)
            kept = table[indices] != NO_CLASS
            return places[kept], table[indices[kept]], sites[kept]

        left_out = bool((table == NO_CLASS).any())
        labels = replace(labels, classes=classes, find=find, sites=None if left_out else labels.sites)
    if len(labels.classes) > MAX_CLASSES:
        raise LimitExceededError(
            f"it has {len(labels.classes):,} classes, and the limit is {MAX_CLASSES}. Is class_field right?", input_name
        )
    return labels


def regroup(
    classes: Sequence[Class], groups: Mapping[str, Sequence[int | str]], *, keep_unclassified: bool = False
) -> tuple[list[Class], np.ndarray]:
    """The groups as classes, and for each old class the index of its group, or NO_CLASS."""
    groups = {name: each for name, each in groups.items() if keep_unclassified or name_key(name) != UNCLASSIFIED}
    names = [class_name(name) for name in groups]
    if len({name_key(name) for name in names} - {""}) < max(len(names), 1):
        raise InvalidParameterError("each group needs a name of its own", "groups")
    known = {str(each.value): i for i, each in enumerate(classes)} | {each.key: i for i, each in enumerate(classes)}
    table = np.full(len(classes), NO_CLASS, np.int16)
    for group, members in enumerate(groups.values()):
        for member in members:
            if (index := known.get(name_key(class_name(member)))) is None:
                there = listed(each.name for each in classes)
                raise InvalidParameterError(f"there is no class {member!r}; there are {there}", "groups")
            if table[index] not in (NO_CLASS, group):
                raise InvalidParameterError(f"{member!r} is in both {names[table[index]]} and {names[group]}", "groups")
            table[index] = group
    return [Class(name, as_code(name)) for name in names], table


@dataclass(frozen=True)
class GroupedMap(ClassMap):
    """A class map whose classes are the user's `groups` of its own. Pixels in no group are no data."""

    ungrouped: Sequence[Class]
    table: np.ndarray

    @classmethod
    def of(cls, own: ClassMap, groups: Mapping[str, Sequence[int | str]]) -> "GroupedMap":
        classes, table = regroup(own.classes, groups, keep_unclassified=True)
        return cls(own.scene, classes, True, own.classes, np.append(table, np.int16(NO_CLASS)))

    def read(self, window: Window) -> np.ndarray:
        return self.table[ClassMap(self.scene, self.ungrouped, True).read(window)]


def _from_raster(context: Context, raster: ClassMap, grid: Grid, real_values: Collection[int], grouped: bool) -> Labels:
    classes = [each for each in raster.classes if each.key != UNCLASSIFIED]
    if not (raster.has_legend or grouped or raster.scene.bands[raster.scene.names[0]].nodata):
        for value in (255, 0):
            if value not in real_values and len(classes) > 2 and value in (each.value for each in classes):
                classes = [each for each in classes if each.value != value]
                context.warn(
                    "unlabelled-assumed",
                    f"{raster.scene.metadata.name} declares no nodata, so {value} was taken as unlabelled. "
                    "If it is a class, set another value as the raster's nodata, or name the classes with `groups`.",
                )
    covered = grid.overlap(raster.scene.grid)
    placed = replace(raster, classes=classes).on_grid(grid)
    across = grid.width // _SITE_PX + 1

    def find(window: Window) -> Found:
        indices = placed.read(window).ravel()
        places = np.flatnonzero(indices != NO_CLASS)
        rows, cols = (np.array(each, np.int32) // _SITE_PX for each in (window.rows, window.cols))
        return places, indices[places], np.add.outer(rows * across, cols).ravel()[places]

    return Labels(classes, list(covered.split(context.settings.block_size)), find, "raster", raster=raster.scene)


def _from_features(context: Context, features: Features, inputs: LabelInputs, grid: Grid, input_name: str) -> Labels:
    if grid.crs is None and STRATUM_PIXELS in field_names(features):
        features = replace(features, crs=None)  # points of a map with no CRS are in its own units, however small
    context.note(*features.notices)
    field, own = feature_classes(context, features, inputs.class_field)
    classes = in_order({each for each in own if each})
    if not classes:
        raise InvalidParameterError(f"no feature has a value in the field {field}", "class_field")
    if blank := [features.number(index) for index, each in enumerate(own) if each is None]:
        context.warn("features-unlabelled", f"In `{input_name}`, features {listed(blank)} have no {field}: left out.")
    position = {each: index for index, each in enumerate(classes)}
    indices = np.array([position[each] if each else NO_CLASS for each in own], np.int16)
    titles = {index: f"{features.number(index)} ({each.name})" for index, each in enumerate(own) if each}

    shapes = np.array(features.in_pixels(grid), dtype=object)
    is_on = shapely.intersects(shapes, shapely.box(0, 0, grid.width, grid.height))
    if not is_on[list(titles)].any():
        place = f", which is {grid.place()}" if grid.crs else ""
        raise NoOverlapError(
            f"no feature lies on the scene{place}. Check their CRS (see `crs`), and that x and y are not swapped."
        )
    if off := [titles.pop(index) for index in list(titles) if not is_on[index]]:
        context.warn("features-off-scene", f"In `{input_name}`, features {listed(off)} lie off the scene: left out.")

    sites = np.array(list(titles))
    sites = sites[np.argsort(indices[sites], kind="stable")]
    is_point = shapely.get_dimensions(shapes[sites]) == 0
    area_sites = sites[~is_point]
    areas = np.array([shape if shape.area else shape.buffer(0.5) for shape in shapes[area_sites]], dtype=object)
    _warn_of_overlaps(context, areas, indices[area_sites], [titles[site] for site in area_sites], input_name)
    points, owners = shapely.get_coordinates(shapes[sites[is_point]], return_index=True)
    # Rounded first, so that a point on a pixel's edge falls on the same side in any CRS.
    cols, rows = np.floor(points.round(4)).astype(np.int64).T
    point_sites = sites[is_point][owners]

    def find(window: Window) -> Found:
        # Polygons are in the order of their classes, so drawing them both ways shows where two classes overlap.
        top, bottom = (rasterize(list(each), window).ravel() for each in (areas, areas[::-1]))
        places = np.flatnonzero(top)
        last, first = area_sites[top[places] - 1], area_sites[-bottom[places]]
        agreed = indices[last] == indices[first]
        row, col = rows - window.row, cols - window.col
        inside = (row >= 0) & (row < window.height) & (col >= 0) & (col < window.width)
        found = np.concatenate([last[agreed], point_sites[inside]])
        return np.concatenate([places[agreed], (row * window.width + col)[inside]]), indices[found], found

    bounds = np.vstack([shapely.bounds(areas).reshape(-1, 4), np.column_stack([cols, rows, cols + 1, rows + 1])])
    windows = _windows(grid, bounds, min(_CELL, context.settings.block_size))
    return Labels(classes, windows, find, "points" if is_point.all() else "polygons", field, titles, features=features)


def _warn_of_overlaps(
    context: Context, areas: np.ndarray, indices: np.ndarray, titles: Sequence[str], input_name: str
) -> None:
    valid = shapely.make_valid(areas)
    first, second = shapely.STRtree(valid).query(valid, "intersects")
    differ = indices[first] < indices[second]
    first, second = first[differ], second[differ]
    shared = shapely.area(shapely.intersection(valid[first], valid[second])) >= 0.5
    if pairs := [f"{titles[a]} with {titles[b]}" for a, b in zip(first[shared], second[shared], strict=True)]:
        context.warn(
            "features-overlap",
            f"In `{input_name}`, polygons of different classes overlap: {listed(pairs, 5)}. The overlap is left out.",
        )


def _windows(grid: Grid, bounds: np.ndarray, size: int) -> list[Window]:
    """In each cell of the grid, the smallest window round the features there."""
    left, top = np.floor(bounds[:, :2]).astype(np.int64).T
    right, bottom = np.ceil(bounds[:, 2:]).astype(np.int64).T
    windows = []
    for cell in grid.window.split(size):
        near = (left < cell.cols.stop) & (right > cell.col) & (top < cell.rows.stop) & (bottom > cell.row)
        if near.any():
            row, col = int(top[near].min()), int(left[near].min())
            windows.append(
                cell.intersection(Window(row, col, int(bottom[near].max()) - row, int(right[near].max()) - col))
            )
    return [window for window in windows if window]
