"""A sample of a scene's pixels with their illumination, read from patches so that it costs a fraction of a pass."""

from dataclasses import dataclass

import numpy as np

from isolume.core.errors import NoOverlapError, NoValidPixelsError
from isolume.core.quality import Quality, has_flag
from isolume.core.statistics.sampling import sample_positions, stride_for
from isolume.core.terrain.illumination import Illumination
from isolume.processes.runtime.context import Context
from isolume.processes.runtime.reductions import SAMPLE_SIZE
from isolume.processes.terrain.shared.relief import Relief
from isolume.stac.scene import Scene
from isolume.stac.scene.block import Block
from isolume.stac.scene.grid import Grid, Window

_PATCH, _PATCHES, _BLOCK = 128, 120, 1024
_ENOUGH = 5000
_MUCH_UNLIT = 0.3


@dataclass(frozen=True)
class LitSample:
    """A sample of the pixels that hold data, with the terrain's illumination at each."""

    pixels: Block
    light: Illumination

    def shares(self, max_incidence_deg: float) -> dict[str, float]:
        flags = self.light.flags(max_incidence_deg)
        return {
            "terrain_shadow": float(has_flag(flags, Quality.TERRAIN_SHADOW).mean()),
            "grazing_light": float(has_flag(flags, Quality.GRAZING_LIGHT).mean()),
            "no_elevation": float(np.isnan(self.light.cos_incidence).mean()),
        }


def sample_lit(context: Context, scene: Scene, relief: Relief) -> LitSample:
    """Sample a scene with its illumination. A large one is read only in patches, if those hold enough clear slopes."""
    patches = _patches(scene.grid)
    found = _read(context, scene, relief, patches) if patches else None
    if found is None or np.count_nonzero(found.pixels.usable & (found.light.slope_deg > 5)) < _ENOUGH:
        found = _read(context, scene, relief, list(scene.grid.window.split(_BLOCK)))
    if not found.light.elevation_m.size:
        raise NoValidPixelsError(f"{scene.metadata.name} has no valid pixels: all are nodata (fill).")
    return found


def check_light(
    context: Context, scene: Scene, found: LitSample, max_incidence_deg: float, *, blanked: bool
) -> dict[str, float]:
    """The shares of pixels without usable light or elevation. Warns of many, and refuses if none is left."""
    shares, name = found.shares(max_incidence_deg), scene.metadata.name
    if shares["no_elevation"] == 1:
        raise NoOverlapError(f"the DEM has no elevation where {name} has data: it misses it, or is void there.", "dem")
    if shares["no_elevation"]:
        context.warn(
            "dem-voids",
            f"The DEM is void or absent under {100 * shares['no_elevation']:.2g}% of {name}, and the result is no "
            "data there. Add tiles, or give a second DEM after it to fill the voids.",
        )
    unlit = (shares["terrain_shadow"] + shares["grazing_light"]) / (1 - shares["no_elevation"])
    cause = (
        f"of {name} is in terrain shadow or lit at more than {max_incidence_deg:g}°, under a sun "
        f"{found.light.sun.elevation_deg:.1f}° high. Raise max_incidence, set keep_shadows, or use another date."
    )
    if blanked and unlit > 1 - 1e-9:
        raise NoValidPixelsError(f"all {cause}")
    if blanked and unlit > _MUCH_UNLIT:
        context.warn("mostly-unlit", f"The result has wide gaps: {unlit:.0%} {cause}")
    return shares


def _patches(grid: Grid) -> list[Window]:
    rows, cols = range(-(-grid.height // _PATCH)), range(-(-grid.width // _PATCH))
    stride = stride_for(len(rows) * len(cols), _PATCHES)
    places = zip(*(at.tolist() for at in sample_positions(rows, cols, stride)), strict=True) if stride > 1 else ()
    patches = (Window(row * _PATCH, col * _PATCH, _PATCH, _PATCH).intersection(grid.window) for row, col in places)
    return [patch for patch in patches if patch]


def _read(context: Context, scene: Scene, relief: Relief, windows: list[Window]) -> LitSample:
    stride = stride_for(sum(window.height * window.width for window in windows), SAMPLE_SIZE)

    def pick(window: Window) -> list[np.ndarray]:
        rows, cols = sample_positions(window.rows, window.cols, stride)
        rows, cols = rows - window.row, cols - window.col
        block = scene.read(window).take(rows, cols)
        imaged = ~has_flag(block.flags, Quality.FILL)
        block = block.take(imaged)
        return [block.source_flags, *relief.read(window).take(rows[imaged], cols[imaged]).arrays, *block.stored]

    parts = context.map_windows(windows, pick, f"Sampling the slopes of {scene.metadata.name}")
    flags, *arrays = (np.concatenate(part) for part in zip(*parts, strict=True))
    pixels = Block(list(scene.bands.values()), arrays[4:], flags, scene.excluded)
    return LitSample(pixels, Illumination(relief.sun, *arrays[:4]))
