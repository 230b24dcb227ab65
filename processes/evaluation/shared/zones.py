"""The user's zones, placed on a grid."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from isolume.core.errors import InvalidParameterError, NoOverlapError, naming_input
from isolume.processes.classification.shared.class_maps import open_class_map
from isolume.processes.classification.shared.fields import field_named, field_names, field_values
from isolume.processes.classification.shared.references import local_form
from isolume.processes.framework.inputs import EncodingInputs, FileReference, option
from isolume.processes.runtime.context import Context
from isolume.stac.formats.vectors import Features, is_vector, parse_crs, rasterize, read_features
from isolume.stac.scene.grid import Grid, Window

ZONES_HELP = "Polygons in any CRS (GeoJSON, GeoPackage, Shapefile, KML), or a raster with one value for each zone."
_NAME_FIELDS = ("zone", "name", "zonename", "label", "title", "zoneid", "id")
_NUDGE_PX = (3.1e-5, 1.7e-5)

type Part = tuple[int, tuple[slice, slice], np.ndarray]
"""A zone's share of a window: the zone's index, the slices of the window that hold it, and its mask within those."""


class ZoneInputs(EncodingInputs):
    """For a process that can also give its figures zone by zone. `open_zones` applies these."""

    zones: FileReference | None = option(
        None, title="Zones", description=f"Also give the area of each class in each of these zones. {ZONES_HELP}"
    )
    zone_field: str | None = option(
        None,
        title="Zone field",
        description="The attribute that names each zone. By default it is `zone`, `name` or `id`, or else the first "
        "that differs for every zone.",
    )


@dataclass(frozen=True)
class Zones:
    """Zones may overlap. A pixel belongs to every zone that holds its centre."""

    names: Sequence[str]
    windows: Sequence[Window]
    """The only parts of the grid that need to be read."""
    parts: Callable[[Window], Iterator[Part]]
    shares_on_grid: Sequence[float | None]
    """How much of each zone lies on the grid, from 0 to 1. It is not known for a raster of zones."""
    field: str | None = None


def open_zones(context: Context, inputs: ZoneInputs, grid: Grid, crs: str | int | None = None) -> Zones | None:
    """Place the `zones` input on `grid`, if it was given. `crs` is for a file that states none."""
    if inputs.zones is None:
        if inputs.zone_field is not None:
            raise InvalidParameterError("it names an attribute of `zones`, which was not given", "zone_field")
        return None
    with naming_input("crs"):
        stated = parse_crs(str(crs)) if crs else None
    with naming_input("zones"):
        local = local_form(context, inputs.zones)
        if is_vector(local, context.access):
            features = read_features(local, context.access, stated, inputs.encoding)
            return _from_features(context, features, inputs.zone_field, grid)
        if inputs.zone_field is not None:
            raise InvalidParameterError("`zones` is a raster, which has no attributes", "zone_field")
        return _from_raster(context, inputs.zones, grid)


def _from_raster(context: Context, reference: Any, grid: Grid) -> Zones:
    raster = open_class_map(context, context.open_raster(reference, "zones"))
    covered, placed = grid.overlap(raster.scene.grid), raster.on_grid(grid)

    def parts(window: Window) -> Iterator[Part]:
        indices = placed.read(window)
        for index in np.flatnonzero(np.bincount(indices.ravel() + 1)[1:]).tolist():
            yield index, window.within(window), indices == index

    names = [each.name for each in raster.classes]
    return Zones(names, list(covered.split(context.settings.block_size)), parts, [None] * len(names))


def _from_features(context: Context, features: Features, wanted_field: str | None, grid: Grid) -> Zones:
    context.note(*features.notices)
    field = _name_field(features, wanted_field)
    names = field_values(features, field) if field else [""] * len(features.geometries)
    shapes, shares = _in_pixels(features, grid)
    if not shares.any():
        place = f", which is {grid.place()}" if grid.crs else ""
        raise NoOverlapError(f"no zone lies on the map{place}. Check their CRS, and that x and y are not swapped.")
    corners = np.floor(np.nan_to_num(shapely.bounds(shapes))).astype(np.int64)
    boxes = [Window(top, left, bottom - top + 1, right - left + 1) for left, top, right, bottom in corners.tolist()]

    def near(window: Window) -> list[int]:
        starts_before = (corners[:, :2] < (window.cols.stop, window.rows.stop)).all(axis=1)
        ends_after = (corners[:, 2:] >= (window.col, window.row)).all(axis=1)
        return np.flatnonzero(starts_before & ends_after & (shares > 0)).tolist()

    def parts(window: Window) -> Iterator[Part]:
        for index in near(window):
            box = boxes[index].intersection(window) or window
            yield index, box.within(window), rasterize([shapes[index]], box) > 0

    windows = [window for window in grid.window.split(context.settings.block_size) if near(window)]
    names = [name or str(features.number(index)) for index, name in enumerate(names)]
    return Zones(names, windows, parts, shares.tolist(), field)


def _name_field(features: Features, wanted: str | None) -> str | None:
    fields = field_names(features)
    if wanted is not None:
        return field_named(fields, wanted, "zone_field")
    fields.sort(key=lambda field: field.casefold() in ("fid", "objectid"))  # these only number the rows
    usual = [field for word in _NAME_FIELDS for field in fields if field.casefold().replace("_", "") == word]
    textual = [field for field in fields if isinstance(features.properties[0].get(field), str)]
    count = len(features.properties)
    distinct = (field for field in (*usual, *textual, *fields) if len({*field_values(features, field)} - {""}) == count)
    return next(distinct, usual[0] if usual else None)


def _surroundings(grid: Grid) -> Any:
    """A degree round the grid, in longitudes of any turn of the globe. None if it has no CRS, or spans the world."""
    if grid.crs is None:
        return None
    lon, lat = grid.to_lonlat(*grid.outline())
    lon = np.unwrap(lon, period=360)
    if not np.ptp(lon) < 180:
        return None
    lon = lon + np.array([[-360], [0], [360]])
    return shapely.multipolygons(shapely.box(lon.min(axis=1) - 1, lat.min() - 1, lon.max(axis=1) + 1, lat.max() + 1))


def _in_pixels(features: Features, grid: Grid) -> tuple[np.ndarray, np.ndarray]:
    """The zones in the pixels of the grid, and the share of each that lies on it."""
    shapes = np.array(features.geometries, object)
    is_area = shapely.get_dimensions(shapes) == 2
    broken = is_area & ~shapely.is_valid(shapes)
    shapes[broken] = shapely.make_valid(shapes[broken], method="structure")
    kept = np.ones(len(shapes))
    if features.crs and features.crs.is_geographic and (around := _surroundings(grid)):
        # A continent, or the far side of the globe, does not project sensibly onto a small grid.
        far = is_area & (shapely.area(shapes) > 0) & ~shapely.covers(around, shapes)
        whole = shapely.area(shapes[far])
        shapes[far] = shapely.intersection(shapes[far], around)
        kept[far] = shapely.area(shapes[far]) / whole
    shapes = np.array(replace(features, geometries=list(shapes)).in_pixels(grid), object)
    # An edge through the very centre of a pixel is moved aside, so that the pixel falls in just one of two neighbours.
    shapes = shapely.transform(shapes, lambda xy: xy.round(4) + _NUDGE_PX)
    is_line = shapely.get_dimensions(shapes) == 1
    shapes[is_line] = shapely.buffer(shapes[is_line], 0.5)

    frame = shapely.box(0, 0, grid.width, grid.height)
    shares = shapely.intersects(shapes, frame).astype(float)
    for index in np.flatnonzero((shares > 0) & (shapely.area(shapes) > 0) & ~shapely.covers(frame, shapes)):
        valid = shapely.make_valid(shapes[index])
        shares[index] = (valid & frame).area / (valid.area or math.inf)
    return shapes, shares * kept
