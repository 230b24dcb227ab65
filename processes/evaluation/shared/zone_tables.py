"""The area of each class, or the statistics of each band, in each zone: as rows of a report, and as CSV."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from isolume.core.errors import LimitExceededError
from isolume.core.evaluation.zonal import BandSummary
from isolume.core.quality import Quality, has_flag
from isolume.processes.classification.shared.class_maps import ClassMap, open_class_map
from isolume.processes.classification.shared.legends import listed
from isolume.processes.classification.shared.reports import attach_csv
from isolume.processes.evaluation.shared.zones import ZoneInputs, Zones, open_zones
from isolume.processes.runtime.context import Context
from isolume.processes.runtime.output import Written
from isolume.stac.formats.tables import to_csv
from isolume.stac.scene import Scene
from isolume.stac.scene.block import is_fill
from isolume.stac.scene.grid import Grid, Window

MAX_CELLS = 300_000
"""Zones times classes, or zones times bands."""
_MIN_COVERED = 0.9
_KIND = "kind"


@dataclass(frozen=True)
class ZoneTable:
    """One row for each zone, in the order of the user's file."""

    rows: list[dict[str, Any]]
    csv: str


def attach_zones(context: Context, inputs: ZoneInputs, written: Written) -> dict[str, Any]:
    """If `zones` is given, add the CSV asset `zones` to a written class map. Returns what to add to the report."""
    if inputs.zones is None:
        return {}
    scene = context.open_raster(written.item["id"], "zones")
    zones = open_zones(context, inputs, scene.grid)
    assert zones is not None
    table = class_table(context, zones, open_class_map(context, scene), kinds_of(context, scene))
    attach_csv(context, written, "zones", "Area of each class in each zone", table.csv)
    return {"zones": table.rows, "zone_field": zones.field}


def kinds_of(context: Context, scene: Scene) -> ClassMap | None:
    """The layer of a change map that says what kind each change is, if it has one."""
    return open_class_map(context, scene, _KIND) if {"change", _KIND} <= {*scene.bands} else None


def class_table(context: Context, zones: Zones, main: ClassMap, kinds: ClassMap | None = None) -> ZoneTable:
    """The pixels, area and share of each class in each zone, and likewise of each of the `kinds` of change."""
    maps = {"classes": main} | ({"kinds": kinds} if kinds else {})
    _check_size(zones, sum(len(each.classes) for each in maps.values()), "classes")
    grid, parts = main.scene.grid, zones.parts

    def count(window: Window) -> list[tuple[int, list[np.ndarray]]]:
        layers = [(each.read(window) + 1, len(each.classes) + 1) for each in maps.values()]  # 0 is no data
        areas = grid.pixel_areas_m2(window)
        return [
            (zone, [_sizes(values[box][inside], size, _within(areas, box, inside)) for values, size in layers])
            for zone, box, inside in parts(window)
        ]

    totals = {key: np.zeros((len(zones.names), 2, len(each.classes) + 1)) for key, each in maps.items()}
    for found in context.map_windows(zones.windows, count, "Measuring the zones"):
        for zone, layers in found:
            for total, more in zip(totals.values(), layers, strict=True):
                total[zone] += more

    rows = _zone_rows(context, zones, grid, totals["classes"].sum(axis=2), totals["classes"][:, :, 1:].sum(axis=2))
    columns = {key: [row[key] for row in rows] for key in rows[0]}
    size_key, suffix = ("area_km2", "km2") if grid.crs else ("pixels", "pixels")
    for key, each in maps.items():
        # A kind of 0 is no change, which the main layer gives already.
        shown = {x.name: index for index, x in enumerate(each.classes, 1) if key == "classes" or x.value}
        for row, sizes in zip(rows, totals[key], strict=True):
            whole = sizes[1, 1:].sum()
            row[key] = {
                name: _size(grid, sizes[:, index]) | {"share": _short(sizes[1, index] / whole) if whole else None}
                for name, index in shown.items()
            }
        for name in shown:
            column = f"{name}_{suffix}" if f"{name}_{suffix}" not in columns else f"{key}: {name}_{suffix}"
            columns[column] = [row[key][name][size_key] for row in rows]
    if main.scene.names == ["change"] and "change" in rows[0]["classes"]:
        for row in rows:
            row |= {f"changed_{key}": value for key, value in row["classes"]["change"].items()}
        columns["changed_share"] = [row["changed_share"] for row in rows]
    return ZoneTable(rows, _csv(columns))


def band_table(context: Context, zones: Zones, scene: Scene) -> ZoneTable:
    """The statistics of each band in each zone. Saturated pixels count, since a mean without them is too low."""
    _check_size(zones, len(scene.bands), "bands")
    grid, parts = scene.grid, zones.parts
    hidden = (scene.excluded & ~Quality.SATURATED) | Quality.FILL

    def summarize(window: Window) -> list[tuple[int, np.ndarray, list[BandSummary]]]:
        block, areas = scene.read(window), grid.pixel_areas_m2(window)
        clear, found = ~has_flag(block.source_flags, hidden), []
        for zone, box, inside in parts(window):
            own_clear, summaries = clear[box][inside], []
            has_data = np.zeros(own_clear.size, bool)
            for band, stored in zip(block.bands, block.stored, strict=True):
                own = stored[box][inside]
                valid = own_clear & ~is_fill(own, band)
                summaries.append(BandSummary.of(own[valid].astype(float) * band.scale.gain + band.scale.offset))
                has_data |= valid
            found.append((zone, _sizes(has_data, 2, _within(areas, box, inside)), summaries))
        return found

    sizes = np.zeros((len(zones.names), 2, 2))
    totals = [[BandSummary()] * len(scene.bands) for _ in zones.names]
    for results in context.map_windows(zones.windows, summarize, "Measuring the zones"):
        for zone, more, summaries in results:
            sizes[zone] += more
            totals[zone] = [total.joined(each) for total, each in zip(totals[zone], summaries, strict=True)]

    rows = _zone_rows(context, zones, grid, sizes.sum(axis=2), sizes[:, :, 1])
    columns = {key: [row[key] for row in rows] for key in rows[0]}
    for row, summaries in zip(rows, totals, strict=True):
        row["bands"] = {name: _statistics(each) for name, each in zip(scene.names, summaries, strict=True)}
    for name, figures in rows[0]["bands"].items():
        columns |= {f"{name}_{key}": [row["bands"][name][key] for row in rows] for key in figures}
    return ZoneTable(rows, _csv(columns))


def _statistics(found: BandSummary) -> dict[str, float]:
    total = found.mean * found.count
    figures = {"mean": found.mean, "std": found.std, "min": found.minimum, "max": found.maximum, "sum": total}
    return {"count": found.count} | {key: _short(value) for key, value in figures.items()}


def _check_size(zones: Zones, columns: int, what: str) -> None:
    if len(zones.names) * columns > MAX_CELLS:
        raise LimitExceededError(
            f"{len(zones.names):,} zones with {columns:,} {what} each make a table of over {MAX_CELLS:,} entries, "
            "which is the limit. Split the zones into several files.",
            "zones",
        )


def _within(areas: np.ndarray | float | None, box: tuple[slice, slice], inside: np.ndarray) -> np.ndarray | float:
    """The ground area of a zone's pixels in m², or 1 for each if the map has no CRS."""
    return areas[box][inside] if isinstance(areas, np.ndarray) else areas or 1.0


def _sizes(indices: np.ndarray, size: int, areas: np.ndarray | float) -> np.ndarray:
    """The pixels of each index, and under them their area."""
    pixels = np.bincount(indices, minlength=size)
    return np.array([pixels, np.bincount(indices, areas, size) if isinstance(areas, np.ndarray) else pixels * areas])


def _short(value: float) -> float:
    """Ten digits. The later ones would depend on the order in which blocks were added up."""
    return float(f"{value:.10g}")


def _size(grid: Grid, size: np.ndarray, prefix: str = "") -> dict[str, Any]:
    return {f"{prefix}pixels": int(size[0]), f"{prefix}area_km2": _short(size[1] / 1e6) if grid.crs else None}


def _zone_rows(
    context: Context, zones: Zones, grid: Grid, on_grid: np.ndarray, valid: np.ndarray
) -> list[dict[str, Any]]:
    """What every table starts with. Both arrays give the pixels and the area of each zone. Warns of gaps."""
    rows = []
    for name, share, whole, known in zip(zones.names, zones.shares_on_grid, on_grid, valid, strict=True):
        covered = known[1] / whole[1] * (1 if share is None else share) if known[1] else 0.0
        rows.append({"zone": name} | _size(grid, whole) | _size(grid, known, "valid_") | {"covered": round(covered, 4)})

    def named(test: Callable[[Mapping[str, Any]], bool], form: str) -> str:
        return listed(form.format(**row) for row in rows if test(row))

    if empty := named(lambda row: not row["valid_pixels"], "{zone}"):
        context.warn(
            "zones-without-pixels",
            f"These zones hold no pixel with data, so their figures say nothing: {empty}. They lie off the map, or on "
            "nodata, cloud or `mask`, or are too small to hold the centre of a pixel.",
        )
    if partial := named(lambda row: row["valid_pixels"] and row["covered"] < _MIN_COVERED, "{zone} ({covered:.0%})"):
        context.warn(
            "zones-partly-covered",
            f"The map has data for only part of these zones: {partial}. The rest lies off the map, or on nodata, cloud "
            "or `mask`. Their figures are of that part alone, so do not quote them as the whole zone's.",
        )
    return rows


def _csv(columns: Mapping[str, Sequence[Any]]) -> str:
    return to_csv(list(columns), zip(*columns.values(), strict=True))
