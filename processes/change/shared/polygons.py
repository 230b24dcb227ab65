"""The patches of a written map as polygons, traced strip by strip."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
import rasterio
import shapely
from affine import Affine
from rasterio import features

from isolume.processes.change.shared.inputs import ChangeMapInputs
from isolume.processes.runtime.context import Context
from isolume.processes.runtime.output import Written
from isolume.stac.scene.grid import Grid, Window, apply_affine

_STRIP_ROWS = 256
_LONGEST_SIDE_PX = 64  # so that an edge still follows the pixels once it is in degrees
_MEDIA_TYPES = {"geojson": "application/geo+json", "gpkg": "application/geopackage+sqlite3"}

type Batch = tuple[np.ndarray, dict[str, np.ndarray]]
"""Polygons in pixel coordinates, and their attributes."""


def attach_polygons(
    context: Context, inputs: ChangeMapInputs, written: Written, key: str, names: Mapping[int, str]
) -> dict[str, Any]:
    """If `polygons` is set, add that asset: the patches of layer `key` whose values are in `names`.

    Returns what to add to the report.
    """
    if inputs.polygons is None:
        return {}
    media_type = _MEDIA_TYPES[inputs.polygons]
    path = context.attach(written, "polygons", f"polygons.{inputs.polygons}", media_type, "Change polygons")
    written.item["assets"]["polygons"]["roles"] = ["data"]
    with rasterio.open(path.with_name(f"{key}.tif")) as raster:
        grid = Grid(raster.crs or None, raster.transform, raster.height, raster.width)
        if grid.crs is None:
            context.warn(
                "polygons-not-georeferenced",
                "The scenes have no CRS, so the polygons are in the raster's own coordinates and have no area.",
            )
        batches = _described(_trace(context, raster, list(names)), grid, names)
        count = (_write_geojson if inputs.polygons == "geojson" else _write_geopackage)(path, batches, grid)
    return {"polygons": count}


def _trace(context: Context, raster: Any, wanted: list[int]) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Finished polygons and their values. Only those that reach the foot of a strip are kept for the next."""
    held, held_values = np.empty(0, object), np.empty(0, int)
    tops = range(0, raster.height, _STRIP_ROWS)
    for top in context.progress.track(tops, len(tops), "Tracing polygons"):
        foot = min(top + _STRIP_ROWS, raster.height)
        strip = raster.read(1, window=((top, foot), (0, raster.width)))
        shapes, values = _shapes(strip, np.isin(strip, wanted), top)
        joins = shapely.bounds(shapes)[:, 1] == top
        parts = [(shapes[~joins], values[~joins])]
        for value in np.union1d(held_values, values[joins]):
            pieces = np.concatenate([held[held_values == value], shapes[joins & (values == value)]])
            merged = shapely.get_parts(shapely.disjoint_subset_union_all(pieces))
            parts.append((merged, np.full(len(merged), value)))
        shapes, values = (np.concatenate(each) for each in zip(*parts, strict=True))
        goes_on = (shapely.bounds(shapes)[:, 3] == foot) & (foot < raster.height)
        held, held_values = shapes[goes_on], values[goes_on]
        yield shapes[~goes_on], values[~goes_on]


def _shapes(strip: np.ndarray, mask: np.ndarray, top: int) -> tuple[np.ndarray, np.ndarray]:
    points: list[tuple[float, float]] = []
    ring_ends, polygon_ends, values = [0], [0], []
    for shape, value in features.shapes(strip, mask, transform=Affine.translation(0, top)):
        for ring in shape["coordinates"]:
            points += ring
            ring_ends.append(len(points))
        polygon_ends.append(len(ring_ends) - 1)
        values.append(value)
    if not values:
        return np.empty(0, object), np.empty(0, int)
    offsets = (np.array(ring_ends), np.array(polygon_ends))
    return shapely.from_ragged_array(shapely.GeometryType.POLYGON, np.array(points), offsets), np.array(values, int)


def _described(
    traced: Iterator[tuple[np.ndarray, np.ndarray]], grid: Grid, names: Mapping[int, str]
) -> Iterator[Batch]:
    pixel_m2 = grid.pixel_areas_m2(Window(0, 0, 1, 1))
    for shapes, values in traced:
        pixels = shapely.area(shapes)
        if isinstance(pixel_m2, np.ndarray):
            geod = pyproj.Geod(ellps="WGS84")
            areas = np.array([abs(geod.geometry_area_perimeter(shape)[0]) for shape in _in_degrees(shapes, grid)])
        else:
            areas = pixels * (np.nan if pixel_m2 is None else pixel_m2)
        labels = np.array([names[value] for value in values], object)
        yield shapes, {"value": values, "class": labels, "pixels": pixels.astype(int), "area_km2": areas / 1e6}


def _in_map_units(shapes: np.ndarray, grid: Grid) -> np.ndarray:
    moved = shapely.transform(shapes, lambda x, y: apply_affine(grid.transform, x, y), interleaved=False)
    return shapely.orient_polygons(moved)


def _in_degrees(shapes: np.ndarray, grid: Grid) -> np.ndarray:
    """As RFC 7946 wants them: anticlockwise, and cut at the antimeridian."""
    dense = shapely.segmentize(shapes, _LONGEST_SIDE_PX)
    moved = shapely.transform(dense, lambda x, y: grid.to_lonlat(y, x), interleaved=False)
    west, _, east, _ = shapely.bounds(moved).T
    for index in np.flatnonzero(east - west > 180):
        whole = shapely.make_valid(shapely.transform(moved[index], lambda x, y: (x % 360, y), interleaved=False))
        beyond = shapely.transform(whole & shapely.box(180, -90, 360, 90), lambda xy: xy - (360, 0))
        moved[index] = (whole & shapely.box(0, -90, 180, 90)) | beyond
    return shapely.orient_polygons(moved)


def _write_geojson(path: Path, batches: Iterator[Batch], grid: Grid) -> int:
    count = 0
    with path.open("w", encoding="utf-8") as file:
        file.write('{"type":"FeatureCollection","features":[')
        for shapes, fields in batches:
            placed = _in_map_units(shapes, grid) if grid.crs is None else _in_degrees(shapes, grid)
            geometries = shapely.to_geojson(shapely.transform(placed, lambda xy: xy.round(8)))
            columns = {name: column.tolist() for name, column in fields.items()}
            if grid.crs is None:
                columns["area_km2"] = [None] * len(shapes)
            for geometry, *row in zip(geometries, *columns.values(), strict=True):
                properties = json.dumps(dict(zip(columns, row, strict=True)))
                file.write(",\n" if count else "\n")
                count += 1
                file.write(f'{{"type":"Feature","id":{count},"properties":{properties},"geometry":{geometry}}}')
        file.write("\n]}\n")
    return count


def _write_geopackage(path: Path, batches: Iterator[Batch], grid: Grid) -> int:
    from pyogrio import raw  # slow to import

    count = 0
    crs = grid.crs.to_wkt() if grid.crs else 'LOCAL_CS["Undefined Cartesian SRS"]'
    for shapes, fields in batches:
        if len(shapes) or not path.exists():
            geometry = shapely.to_wkb(_in_map_units(shapes, grid))
            options = {"layer": "change", "driver": "GPKG", "geometry_type": "Polygon", "append": path.exists()}
            raw.write(str(path), geometry, list(fields.values()), list(fields), crs=crs, **options)
            count += len(shapes)
    return count
