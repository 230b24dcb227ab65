"""What `ddv`, `mddv` and `para` share: their bands, sums over cells of vegetation, and their refusals."""

import math
from collections.abc import Mapping

import numpy as np

from isolume.core.atmosphere import vegetation
from isolume.core.atmosphere.transfer import MAX_AOT
from isolume.core.errors import AssumptionError, MissingBandError
from isolume.core.quality import Quality, has_flag
from isolume.processes.atmosphere.shared.sky import SkyInputs
from isolume.processes.atmosphere.shared.surface import with_bands
from isolume.processes.framework.inputs import option
from isolume.processes.runtime.context import Context
from isolume.processes.runtime.reductions import Coverage
from isolume.stac.scene import Scene
from isolume.stac.scene.calibration import require_uncorrected, to_toa
from isolume.stac.scene.grid import Window

_UNITS_PER_REFLECTANCE = 10_000
_DISAGREEMENT = 0.2


class VegetationInputs(SkyInputs):
    ndvi_min: float = option(
        0.1, title="Lowest NDVI", description="Vegetation has a top-of-atmosphere NDVI above this.", ge=0, lt=1
    )


class DarkVegetationInputs(VegetationInputs):
    swir_max: float = option(
        0.05,
        title="Highest SWIR reflectance",
        description="Dense dark vegetation reflects no more than this at 2.2 µm.",
        gt=0,
        le=0.15,
    )


def vegetation_bands(scene: Scene) -> Scene:
    """Top-of-atmosphere reflectance of the scene's bands, and of the four that the estimate needs."""
    require_uncorrected(scene)
    wider = with_bands(scene, vegetation.BANDS)
    if missing := [name for name in vegetation.BANDS if name not in wider.bands]:
        what = "no SWIR band at 2.2 µm (swir22)" if "swir22" in missing else f"no {' or '.join(missing)} band"
        raise MissingBandError(
            f"{scene.metadata.name} has {what}: this method needs {', '.join(vegetation.BANDS)}, and it has "
            f"{', '.join(wider.names)}. Try surface-reflectance or dos3, which work with any bands."
        )
    return to_toa(wider)


def require_vegetation(scene: Scene, found: int, usable: int, inputs: DarkVegetationInputs) -> None:
    if not vegetation.is_enough(found, usable):
        raise AssumptionError(
            f"{scene.metadata.name} has too little dense dark vegetation: {found} of {usable} pixels have swir22 ≤ "
            f"{inputs.swir_max:g} and NDVI > {inputs.ndvi_min:g}, and {vegetation.SMALLEST_SHARE:.1%} (at least "
            f"{vegetation.MIN_PIXELS}) are needed. Try surface-reflectance or dos3, which need none, or raise "
            "swir_max."
        )


def check_retrieval(context: Context, by_band: Mapping[str, float]) -> None:
    """Refuse an AOT beyond the range searched, and warn if blue and red tell different stories."""
    told = " and ".join(f"{aot:.2f} in {name}" for name, aot in by_band.items())
    if max(by_band.values()) >= MAX_AOT:
        raise AssumptionError(
            f"the AOT is out of range: the vegetation needs more than {MAX_AOT:g}. It probably lies under cloud or "
            "smoke. Leave that out with `mask`, or use another date."
        )
    if max(by_band.values()) <= 0:
        context.warn(
            "aot-at-limit",
            "The vegetation is darker than even a sky with no aerosol allows, so the AOT was set to 0 and the visible "
            "bands may be too low. Give `elevation` if the ground is high, and check the calibration.",
        )
    elif np.ptp(list(by_band.values())) > _DISAGREEMENT:
        context.warn(
            "bands-disagree",
            f"The AOT is {told}, so the aerosol model or the vegetation is not as assumed. Try another `aerosol`, "
            "give `elevation`, or use surface-reflectance.",
        )


def cell_sums(
    context: Context, toa: Scene, cell: int, limits: tuple[float, float] | None
) -> tuple[np.ndarray, dict[str, np.ndarray], Coverage]:
    """For each square of `cell` pixels: how many count, and their sums by band and as `swir22_squared`.

    Usable pixels count, and with `limits` (swir_max, ndvi_min) only those of vegetation. The sums are of
    whole numbers, so that they do not depend on the block size.
    """
    scene, grid = toa.select(vegetation.BANDS), toa.grid
    names = [*vegetation.BANDS, "swir22_squared"]

    def add_up(window: Window) -> tuple[Window, np.ndarray, np.ndarray]:
        block = scene.read(window)
        counted = block.usable & vegetation.is_vegetation(block, *limits) if limits else block.usable
        levels = [np.rint(np.where(counted, band, 0) * _UNITS_PER_REFLECTANCE) for band in block.values]
        sums = [_by_cell(terms, cell) for terms in (counted, *levels, np.square(levels[-1], dtype=float))]
        seen = [np.count_nonzero(~has_flag(block.flags, Quality.FILL)), np.count_nonzero(block.usable)]
        return window, np.array(sums), np.array(seen)

    shape = (math.ceil(grid.height / cell), math.ceil(grid.width / cell))
    whole_cells = Window(0, 0, shape[0] * cell, shape[1] * cell)
    windows = list(whole_cells.split(max(context.settings.block_size // cell, 1) * cell))
    totals, seen = np.zeros((len(names) + 1, *shape)), np.zeros(2, int)
    for window, sums, more in context.map_windows(windows, add_up, "Finding vegetation"):
        rows, cols = Window(*(side // cell for side in window)).within(whole_cells)
        totals[:, rows, cols] = sums
        seen += more
    coverage = Coverage(grid.pixels, *seen.tolist())
    coverage.check(context, toa.metadata.name)
    totals[1:] /= _UNITS_PER_REFLECTANCE
    totals[-1] /= _UNITS_PER_REFLECTANCE
    return totals[0], dict(zip(names, totals[1:], strict=True)), coverage


def _by_cell(values: np.ndarray, cell: int) -> np.ndarray:
    by_row = values.reshape(-1, cell, values.shape[1]).sum(axis=1, dtype=float)
    return by_row.reshape(by_row.shape[0], -1, cell).sum(axis=2)
