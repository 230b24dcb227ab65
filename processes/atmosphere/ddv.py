"""`ddv`: aerosol that varies across the scene."""

import math

import numpy as np

from isolume.core.atmosphere import vegetation
from isolume.core.atmosphere.aot_map import AotMap, fill_gaps, recentre, window_sums
from isolume.core.atmosphere.sixs.sky import Tables
from isolume.core.atmosphere.transfer import MAX_AOT
from isolume.core.errors import AssumptionError, naming_input
from isolume.core.linear import Linear
from isolume.core.quality import Quality, has_flag
from isolume.processes.atmosphere.shared.sky import check_absorption, describe_sky, open_sky
from isolume.processes.atmosphere.shared.surface import under_varying_sky, warn_of_negatives
from isolume.processes.atmosphere.shared.vegetation import (
    DarkVegetationInputs,
    cell_sums,
    check_retrieval,
    require_vegetation,
    vegetation_bands,
)
from isolume.processes.framework.declaration import Group, Results, process
from isolume.processes.framework.inputs import option
from isolume.processes.framework.plots import matrix_plot
from isolume.processes.radiometry.calibration import EXAMPLE
from isolume.processes.runtime.context import Context
from isolume.processes.runtime.output import Arrays, scene_product
from isolume.processes.runtime.reductions import Coverage
from isolume.stac.scene import Scene
from isolume.stac.scene.block import Block
from isolume.stac.scene.grid import Window
from isolume.stac.writing.layer import Layer

_AOT_STEP = 0.001
_AOT = Layer("aot", "Aerosol optical thickness at 550 nm", "int16", -9999, Linear(_AOT_STEP), role="metadata")
_CELLS_A_WINDOW = 5
_MAX_CELLS = 1_000_000
_MIN_IN_WINDOW = 9
_MOSTLY_FILLED = 0.25
_OUTLYING_PERCENT = 0.5
_PLOT_CELLS = 12


class DdvInputs(DarkVegetationInputs):
    window: int = option(
        41,
        title="Window",
        description="The side of the moving window. A smaller one follows thin haze better, and is noisier.",
        unit="pixel",
        ge=5,
        le=1001,
    )


def _window_means(
    context: Context, toa: Scene, inputs: DdvInputs, cell: int, side: int
) -> tuple[np.ndarray, dict[str, np.ndarray], np.ndarray, Coverage]:
    """The cells whose window holds vegetation, its mean reflectance there, and its pixels in each cell."""
    counts, sums, coverage = cell_sums(context, toa, cell, (inputs.swir_max, inputs.ndvi_min))
    require_vegetation(toa, int(counts.sum()), coverage.usable, inputs)
    around = window_sums(counts, side)
    known = around >= _MIN_IN_WINDOW
    if not known.any():
        raise AssumptionError(
            f"the dense dark vegetation is too scattered: no window holds {_MIN_IN_WINDOW} pixels of it. "
            "Widen `window`, or try mddv."
        )
    means = {name: window_sums(sums[name], side)[known] / around[known] for name in ("blue", "red", "swir22")}
    return known, means, counts, coverage


@process("ddv", title="Dense dark vegetation", group=Group.AEROSOL, example=EXAMPLE)
def ddv(inputs: DdvInputs, context: Context) -> Results:
    """Maps aerosol from the dense dark vegetation in a moving window, and corrects each pixel with 6S.

    Windows with no such vegetation take their aerosol from their neighbours (Song et al. 2001). The map is the
    asset `aot`.
    """
    scene = context.open_scene(inputs.scene, "scene")
    with naming_input("scene"):
        toa = vegetation_bands(scene)
        sky = open_sky(context, toa, inputs)
        cell = max(round(inputs.window / _CELLS_A_WINDOW), math.ceil(math.sqrt(toa.grid.pixels / _MAX_CELLS)))
        side = 2 * int(inputs.window / cell / 2) + 1
        known, means, counts, coverage = _window_means(context, toa, inputs, cell, side)

        def highest(tables: Tables) -> float:
            """A few windows at cloud edges are not worth more runs of 6S."""
            by_band = vegetation.aot_by_band(means, tables).values()
            return max(np.percentile(aot, 100 - _OUTLYING_PERCENT) for aot in by_band)

        visible = sky.search(list(vegetation.SHARE_OF_SWIR), highest)
        by_band = vegetation.aot_by_band(means, visible)
        medians = {name: float(np.median(aot)) for name, aot in by_band.items()}
        check_retrieval(context, medians)
        found = np.full(known.shape, np.nan, np.float32)
        found[known] = vegetation.best_match(by_band)
        found = recentre(found, counts, side).clip(0, visible["blue"].nodes[-1])
        aot, measured = AotMap(fill_gaps(found), cell), found[known]

        tables = sky.tables(scene.names, float(measured.max()))
        typical = {name: table.at(np.median(measured)) for name, table in tables.items()}
        check_absorption(context, typical)
        steps = np.arange(0, measured.max() + 2 * _AOT_STEP, _AOT_STEP)

        def index(window: Window) -> np.ndarray:
            return np.rint(aot.at(window.rows, window.cols) / _AOT_STEP).astype(np.intp)

        def aot_layer(window: Window, block: Block) -> Arrays:
            return {_AOT.key: np.where(has_flag(block.flags, Quality.FILL), np.nan, aot.at(window.rows, window.cols))}

        surface = under_varying_sky(toa.select(scene.names), {n: t.at(steps) for n, t in tables.items()}, index)
        written = context.write(scene_product(context.corrected(surface), [scene], [_AOT], aot_layer))

    warn_of_negatives(context, surface, "Give `elevation` if the ground is high, or try surface-reflectance.")
    reach = min(known.sum() * cell**2 / coverage.imaged, 1.0)
    if reach < _MOSTLY_FILLED:
        context.warn(
            "sparse-vegetation",
            f"Only {reach:.0%} of the scene has dense dark vegetation within its window; elsewhere the aerosol is "
            "filled in from afar. Widen `window`, or try mddv.",
        )
    if (beyond := np.mean(measured >= MAX_AOT)) > _OUTLYING_PERCENT / 100:
        context.warn(
            "aot-at-limit",
            f"In {beyond:.0%} of the windows the AOT is above {MAX_AOT:g}, and haze is left in. Mask cloud and smoke.",
        )
    low, median, high = np.percentile(measured, [5, 50, 95])
    coarse = aot.values[:: math.ceil(known.shape[0] / _PLOT_CELLS), :: math.ceil(known.shape[1] / _PLOT_CELLS)]
    rows, cols = ([str(i + 1) for i in range(count)] for count in coarse.shape)
    report = {
        "summary": f"Corrected {scene.metadata.name} to surface reflectance with 6S, at an AOT of {low:.2f} to "
        f"{high:.2f} (median {median:.2f}) mapped from dense dark vegetation.",
        "aot550": median,
        "aot550_range": [low, high],
        "aot550_by_band": medians,
        "vegetation": {"share": counts.sum() / coverage.usable, "window": side * cell, "share_within_reach": reach},
        "pixels": coverage,
        **describe_sky(sky, typical),
        "plots": [matrix_plot("AOT across the scene", ("column", "row"), cols, rows, coarse.astype(float).round(2))],
    }
    return {"item": written, "report": report}
