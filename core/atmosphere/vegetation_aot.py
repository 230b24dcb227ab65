"""The three ways in which Song et al. (2001) find aerosol from vegetation: MDDV, PARA and DDV."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np

from isolume.core.arrays import Numbers
from isolume.core.atmosphere import vegetation
from isolume.core.atmosphere.aot_map import AotMap, fill_gaps, recentre, window_sums
from isolume.core.atmosphere.cells import CellSums
from isolume.core.atmosphere.sixs.sky import Sky, Tables
from isolume.core.atmosphere.transfer import MAX_AOT
from isolume.core.errors import AssumptionError

OUTLYING_PERCENT = 0.5
"""The share of DDV's windows that may lie beyond the tables, as those at the edge of a cloud do."""
_VISIBLE = list(vegetation.SHARE_OF_SWIR)
_MAX_DISAGREEMENT = 0.2
_CELLS_A_WINDOW = 5
_MAX_CELLS = 1_000_000
_MIN_IN_WINDOW = 9


class RetrievalDoubt(Enum):
    """A reason not to trust an AOT that was found from vegetation."""

    DARKER_THAN_CLEAR_SKY = auto()
    """The vegetation is darker than a sky with no aerosol allows, so the AOT was set to 0."""
    BANDS_DISAGREE = auto()
    """The AOTs of blue and red differ by more than 0.2."""


def check_band_aots(by_band: Mapping[str, float]) -> RetrievalDoubt | None:
    """Return what is doubtful about the AOTs of blue and red, and raise an AssumptionError if one is beyond 2."""
    if max(by_band.values()) >= MAX_AOT:
        raise AssumptionError(
            f"the AOT is out of range: the vegetation needs more than {MAX_AOT:g}. It probably lies under cloud or "
            "smoke. Leave that out with `mask`, or use another date."
        )
    if max(by_band.values()) <= 0:
        return RetrievalDoubt.DARKER_THAN_CLEAR_SKY
    return RetrievalDoubt.BANDS_DISAGREE if np.ptp(list(by_band.values())) > _MAX_DISAGREEMENT else None


@dataclass(frozen=True)
class VegetationAot:
    """One aerosol optical thickness for a whole scene. `sky.at(aot550, names)` turns it into a correction.

    Attributes
    ----------
    aot550 : float
        The AOT at 550 nm that fits blue and red together, in Song's steps of 0.01.
    by_band : mapping of str to float
        The AOT that blue alone gives, and that of red.
    doubt : RetrievalDoubt or None
        A reason not to trust it.
    toa : mapping of str to ndarray
        What was fitted, by band: the mean reflectance of the vegetation for MDDV, and that of each patch for PARA.
    share : float
        The share of the clear pixels that it rests on.
    envelopes : mapping of str to Envelope
        PARA's lines of blue and red against 2.2 µm.
    """

    aot550: float
    by_band: Mapping[str, float]
    doubt: RetrievalDoubt | None
    toa: Mapping[str, Numbers]
    share: float
    envelopes: Mapping[str, vegetation.Envelope] = field(default_factory=dict)


def _agreed(by_band: Mapping[str, float]) -> tuple[float, Mapping[str, float], RetrievalDoubt | None]:
    return round(float(vegetation.best_match(by_band)), 2), by_band, check_band_aots(by_band)


def mddv_aot(
    toa: Mapping[str, np.ndarray], sky: Sky, *, swir_max: float = 0.05, ndvi_min: float = 0.1, name: str = "the image"
) -> VegetationAot:
    """Find one AOT from the mean of all dense dark vegetation, by the modified DDV method.

    Such vegetation is taken to reflect a quarter as much in blue as at 2.2 µm, and half as much in red.

    Parameters
    ----------
    toa : mapping of str to ndarray
        Top-of-atmosphere reflectance in `blue`, `red`, `nir` and `swir22`, with NaN for cloud, shadow and no data. The
        bands have any one shape.
    sky : Sky
        The geometry, the responses of blue and red, and the solver, which is usually 6S.
    swir_max : float, optional
        Dense dark vegetation reflects no more than this at 2.2 µm.
    ndvi_min : float, optional
        Vegetation has a top-of-atmosphere NDVI above this.
    name : str, optional
        What to call the image in an error.

    Returns
    -------
    VegetationAot
        The AOT, and its evidence.

    Raises
    ------
    AssumptionError
        If there is too little vegetation, or it needs an AOT above 2.

    References
    ----------
    Song et al. (2001), eq. 11.
    """
    usable = np.logical_and.reduce([np.isfinite(toa[band]) for band in vegetation.BANDS])
    dense = usable & vegetation.is_vegetation(toa, swir_max, ndvi_min)
    vegetation.require_enough(int(dense.sum()), int(usable.sum()), swir_max, ndvi_min, name)
    means = {band: float(toa[band][dense].mean(dtype=float)) for band in vegetation.BANDS}
    tables = sky.search(_VISIBLE, lambda tables: max(vegetation.aot_by_band(means, tables).values()))
    return VegetationAot(*_agreed(vegetation.aot_by_band(means, tables)), means, float(dense.sum() / usable.sum()))


def para_aot(toa: Mapping[str, np.ndarray] | CellSums, sky: Sky, *, ndvi_min: float = 0.1) -> VegetationAot:
    """Find one AOT by the path radiance method, which assumes no ratio between the bands.

    Over even patches of vegetation, blue and red rise in a line with 2.2 µm. Each line meets the axis at the haze.

    Parameters
    ----------
    toa : mapping of str to ndarray, shape (rows, columns), or CellSums
        Top-of-atmosphere reflectance in `blue`, `red`, `nir` and `swir22`, with NaN for cloud, shadow and no data. For
        a large image, give its sums over cells of 10 pixels.
    sky : Sky
        The geometry, the responses of blue and red, and the solver, which is usually 6S.
    ndvi_min : float, optional
        Vegetation has a top-of-atmosphere NDVI above this.

    Returns
    -------
    VegetationAot
        The AOT, and its evidence.

    Raises
    ------
    AssumptionError
        If there are too few patches, they do not form a line, or they need an AOT above 2.

    References
    ----------
    Song et al. (2001), eq. 12, after Wen et al. (1999).
    """
    cells = toa if isinstance(toa, CellSums) else CellSums.of(toa, vegetation.CLUSTER_PIXELS)
    whole = cells.counts == cells.cell**2
    means = {name: total[whole] / cells.counts[whole] for name, total in cells.sums.items()}
    kept = means["swir22_squared"] - means["swir22"] ** 2 < vegetation.CLUSTER_SPREAD**2
    kept &= vegetation.is_vegetation(means, vegetation.BRIGHTEST_CLUSTER, ndvi_min)
    patches = {name: means[name][kept] for name in vegetation.BANDS}
    lines = {name: vegetation.lower_envelope(patches["swir22"], patches[name], name) for name in _VISIBLE}

    def solve(tables: Tables) -> dict[str, float]:
        return {name: tables[name].solve(fit.line.offset, 0.0) for name, fit in lines.items()}

    by_band = solve(sky.search(_VISIBLE, lambda tables: max(solve(tables).values())))
    return VegetationAot(*_agreed(by_band), patches, float(kept.sum() * cells.cell**2 / cells.usable_pixels), lines)


@dataclass(frozen=True)
class VegetationAotMap:
    """Aerosol that varies across a scene.

    Attributes
    ----------
    aot : AotMap
        The AOT at 550 nm everywhere. Its `at` gives the AOT of each pixel.
    measured : ndarray of bool, shape (cell rows, cell columns)
        The cells whose window holds vegetation. The others were filled in from their neighbours.
    by_band : mapping of str to float
        The median AOT that blue alone gives, and that of red.
    doubt : RetrievalDoubt or None
        A reason not to trust it.
    window : int
        The side of the moving window, as a whole number of cells. [pixel]
    """

    aot: AotMap
    measured: np.ndarray
    by_band: Mapping[str, float]
    doubt: RetrievalDoubt | None
    window: int


def ddv_cell(window: int, pixels: int) -> int:
    """Return the side, in pixels, of the cells that DDV sums for a `window` in an image of so many `pixels`."""
    return max(round(window / _CELLS_A_WINDOW), math.ceil(math.sqrt(pixels / _MAX_CELLS)))


def ddv_aot(
    toa: Mapping[str, np.ndarray] | CellSums,
    sky: Sky,
    *,
    window: int = 41,
    swir_max: float = 0.05,
    ndvi_min: float = 0.1,
    name: str = "the image",
) -> VegetationAotMap:
    """Map the AOT from the dense dark vegetation in a moving window.

    To correct a band with the map, take `sky.tables(names, up_to)[band].at(aot).to_surface(toa)`.

    Parameters
    ----------
    toa : mapping of str to ndarray, shape (rows, columns), or CellSums
        Top-of-atmosphere reflectance in `blue`, `red`, `nir` and `swir22`, with NaN for cloud, shadow and no data. For
        a large image, give the sums of its vegetation.
    sky : Sky
        The geometry, the responses of blue and red, and the solver, which is usually 6S.
    window : int, optional
        The side of the moving window. A smaller one follows thin haze better, and is noisier. [pixel]
    swir_max : float, optional
        Dense dark vegetation reflects no more than this at 2.2 µm.
    ndvi_min : float, optional
        Vegetation has a top-of-atmosphere NDVI above this.
    name : str, optional
        What to call the image in an error.

    Returns
    -------
    VegetationAotMap
        The map, and its evidence.

    Raises
    ------
    AssumptionError
        If the vegetation is too little or too scattered, or needs an AOT above 2.

    References
    ----------
    Song et al. (2001), eq. 11, after Liang et al. (1997).
    """
    limits = swir_max, ndvi_min
    cells = toa if isinstance(toa, CellSums) else CellSums.of(toa, ddv_cell(window, toa["red"].size), limits)
    vegetation.require_enough(int(cells.counts.sum()), cells.usable_pixels, *limits, name)
    side = 2 * int(window / cells.cell / 2) + 1
    around = window_sums(cells.counts, side)
    if not (known := around >= _MIN_IN_WINDOW).any():
        raise AssumptionError(
            f"the dense dark vegetation is too scattered: no window holds {_MIN_IN_WINDOW} pixels of it. "
            "Widen `window`, or try mddv."
        )
    means = {band: window_sums(cells.sums[band], side)[known] / around[known] for band in (*_VISIBLE, "swir22")}

    def highest(tables: Tables) -> float:
        return max(np.percentile(aot, 100 - OUTLYING_PERCENT) for aot in vegetation.aot_by_band(means, tables).values())

    tables = sky.search(_VISIBLE, highest)
    by_band = vegetation.aot_by_band(means, tables)
    medians = {band: float(np.median(aot)) for band, aot in by_band.items()}
    found = np.full(known.shape, np.nan, np.float32)
    found[known] = vegetation.best_match(by_band)
    found = recentre(found, cells.counts, side).clip(0, tables["blue"].nodes[-1])
    aot = AotMap(fill_gaps(found), cells.cell)
    return VegetationAotMap(aot, known, medians, check_band_aots(medians), side * cells.cell)
