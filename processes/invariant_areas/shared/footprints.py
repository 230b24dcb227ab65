"""What a scene shows over each invariant area."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from isolume.core.quality import Quality, has_flag
from isolume.processes.invariant_areas.shared.bands import LitBand
from isolume.processes.invariant_areas.shared.bank import Bank
from isolume.processes.runtime.context import Context
from isolume.processes.terrain.shared.relief import Relief
from isolume.stac.scene import Scene
from isolume.stac.scene.calibration import to_radiance
from isolume.stac.scene.grid import Window

_BLOCK = 512
_MIN_SEEN = 0.5
"""Scan-line gaps take up to about 0.45 of an area."""
_MAX_OBSCURED = 0.2
"""Next to much cloud, the pixels that pass as clear seldom are."""


@dataclass(frozen=True)
class Footprints:
    """For each area: whether it can be used, and means over its clear, sunlit pixels."""

    states: Mapping[str, np.ndarray]
    """Each area is one of `clear`, `cloudy`, `no_data`, `no_elevation` and `unlit`."""
    elevation_m: np.ndarray
    weighted_radiance: Mapping[str, np.ndarray]
    weight: Mapping[str, np.ndarray]


def measure_areas(
    context: Context, scene: Scene, relief: Relief, bands: Mapping[str, LitBand], bank: Bank, max_incidence_deg: float
) -> Footprints:
    """One pass over those parts of the scene that hold areas."""
    rows, cols = bank.points(scene.grid)
    (count, points), radiance = rows.shape, to_radiance(scene)
    parts = {}
    for block in scene.grid.window.split(_BLOCK):
        inside = (rows >= block.row) & (rows < block.rows.stop) & (cols >= block.col) & (cols < block.cols.stop)
        if inside.any():
            down, across = rows[inside], cols[inside]
            window = Window(int(down.min()), int(across.min()), int(np.ptp(down)) + 1, int(np.ptp(across)) + 1)
            parts[window] = np.array([np.nonzero(inside)[0], down - window.row, across - window.col], np.int16)

    def add_up(window: Window) -> np.ndarray:
        area, *at = parts[window]
        pixels, light = radiance.read(window).take(*at), relief.read(window).take(*at)
        imaged, known = ~has_flag(pixels.flags, Quality.FILL), np.isfinite(light.cos_incidence)
        good = pixels.usable & known & (light.flags(max_incidence_deg) == 0)
        sums = [np.bincount(area, w, count) for w in (imaged, imaged & known, imaged & ~pixels.usable, good)]
        pixels, light, area = pixels.take(good), light.take(good), area[good]
        sums.append(np.bincount(area, light.elevation_m, count))
        for name, band in bands.items():
            weight = band.weight(band.constants.optical_depth(light.elevation_m), light.cos_incidence)
            sums += [np.bincount(area, weight * pixels[name], count), np.bincount(area, weight, count)]
        return np.array(sums)

    totals = np.zeros((5 + 2 * len(bands), count))
    for sums in context.map_windows(list(parts), add_up, "Measuring the invariant areas"):
        totals += sums
    imaged, known, obscured, good = totals[:4] / points
    faults = {
        "no_data": imaged < _MIN_SEEN,
        "no_elevation": known < _MIN_SEEN,
        "cloudy": obscured > _MAX_OBSCURED * imaged,
        "unlit": good < _MIN_SEEN,
    }
    first = np.select(list(faults.values()), list(faults), "clear")
    means = np.where(first == "clear", totals[4:] / np.maximum(totals[3], 1), np.nan)
    return Footprints(
        {state: first == state for state in ("clear", *faults)},
        means[0],
        dict(zip(bands, means[1::2], strict=True)),
        dict(zip(bands, means[2::2], strict=True)),
    )
