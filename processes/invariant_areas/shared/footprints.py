"""What a scene shows over each invariant area."""

from collections.abc import Mapping

import numpy as np

from isolume.core.invariant_areas.footprints import Footprints, area_totals
from isolume.core.quality import Quality, has_flag
from isolume.processes.invariant_areas.shared.bands import LitBand
from isolume.processes.invariant_areas.shared.bank import Bank
from isolume.processes.runtime.context import Context
from isolume.processes.terrain.shared.relief import Relief
from isolume.stac.scene import Scene
from isolume.stac.scene.calibration import to_radiance
from isolume.stac.scene.grid import Window

_BLOCK = 512


def measure_areas(
    context: Context, scene: Scene, relief: Relief, bands: Mapping[str, LitBand], bank: Bank, max_incidence_deg: float
) -> Footprints:
    """Measure what a scene shows over each area of the bank, reading only the parts that hold areas."""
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
        values, imaged = {name: pixels[name] for name in bands}, ~has_flag(pixels.flags, Quality.FILL)
        return area_totals(area, count, values, imaged, pixels.usable, light, bands, max_incidence_deg)

    totals = np.zeros((5 + 2 * len(bands), count))
    for sums in context.map_windows(list(parts), add_up, "Measuring the invariant areas"):
        totals += sums
    return Footprints.from_totals(totals, points, list(bands))
