"""How much of the accuracy of `detect-change` comes from having chosen its constants on the pairs that score it.

For each pair in turn, two main constants are chosen again from a grid on the other pairs, and scored on that pair.
The rules themselves stay as they are, so this shows only a part of the optimism.
"""

from collections.abc import Iterable
from itertools import product
from unittest.mock import patch

import numpy as np
import rasterio

from benchmarks.change_cases import Case, Result, read
from isolume.core.change import detect_change

type Grid = dict[str, tuple[float, ...]]
"""The values to try, by a constant's name within `isolume.core.change`."""

GRIDS: dict[str, Grid] = {
    "any": {"detector.MIN_VARIATION": (0.2, 0.25, 0.3), "darkening._FACTOR": (2.4, 2.8, 3.2)},
    "burn": {"kinds._BURN_RED": (1.5, 2.0, 2.5), "kinds._MAX_SMOKE": (0.0, 0.04, 0.08)},
    "water-gain": {"kinds._WATER_GREEN": (0.3, 0.4, 0.5), "kinds._WATER_OFFSET": (0.015, 0.025, 0.035)},
}
_NAMES = {"B02": "blue", "B03": "green", "B04": "red", "B08": "nir", "B11": "swir16", "B12": "swir22"}


def kappas_on_grid(case: Case, target: str) -> list[float]:
    """The kappa at each point of the target's grid. It is run on arrays, so cloud is not looked for."""
    with rasterio.open(case.before) as raster:
        names = [_NAMES.get(name, name) for name in raster.descriptions]
    is_reflectance = case.name.startswith("fire")
    dates = [read(path) * (1e-4 if is_reflectance else 1) for path in (case.before, case.after)]
    kappas, grid = [], GRIDS[target]
    for values in product(*grid.values()):
        first, second = (patch(f"isolume.core.change.{name}", x) for name, x in zip(grid, values, strict=True))
        with first, second:
            change = detect_change(*dates, names, target=target, is_reflectance=is_reflectance).change
        kappas.append(Result(case, {"change": change}, {}).kappa)
    return kappas


def left_out_kappas(cases: Iterable[Case], target: str) -> dict[str, float]:
    """For each pair, the mean kappa of its cases with the constants that do best on all the other pairs."""
    scores: dict[str, list[list[float]]] = {}
    for case in cases:
        scores.setdefault(case.name, []).append(kappas_on_grid(case, target))
    by_pair = {name: np.mean(rows, axis=0) for name, rows in scores.items()}
    return {
        name: float(own[np.argmax(sum(row for other, row in by_pair.items() if other != name))])
        for name, own in by_pair.items()
    }
