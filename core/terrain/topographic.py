"""A topographic correction of several bands: which pixels are fitted, and which are corrected."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, get_args

import numpy as np

from isolume.core.arrays import as_float32
from isolume.core.errors import InvalidParameterError
from isolume.core.terrain.corrections import Method, TerrainModel, fit_terrain
from isolume.core.terrain.illumination import MAX_INCIDENCE_DEG, Illumination

MIN_SLOPE_DEG = 5.0
"""Only ground steeper than this is fitted by default, as in Clark and Pellikka. Plains often have another cover."""


@dataclass(frozen=True)
class TerrainCorrection:
    """Which topographic correction is made, and where.

    Attributes
    ----------
    method : str
        `c`, `scs-c`, `minnaert` or `cosine`.
    fit_slope_deg : float
        Only steeper ground enters the fit. [degree]
    min_slope_deg : float
        Gentler ground is left as it was. Clark and Pellikka use 5°, as the `topo-c` process does. [degree]
    max_incidence_deg : float
        Ground that the sun meets at more than this angle from its normal is flagged as grazing light. [degree]
    keep_shadows : bool
        Whether ground in terrain shadow or grazing light keeps a value. Otherwise it is NaN.
    """

    method: Method = "c"
    fit_slope_deg: float = MIN_SLOPE_DEG
    min_slope_deg: float = 0.0
    max_incidence_deg: float = MAX_INCIDENCE_DEG
    keep_shadows: bool = False

    def fitting_pixels(self, light: Illumination, land: np.ndarray) -> np.ndarray:
        """Return the pixels of `land`, a mask of clear ground that is not water, that are sunlit slopes in `light`."""
        is_lit = (light.flags(self.max_incidence_deg) == 0) & np.isfinite(light.cos_incidence)
        return land & is_lit & (light.slope_deg > self.fit_slope_deg)

    def fit(self, bands: Mapping[str, np.ndarray], light: Illumination, land: np.ndarray) -> dict[str, TerrainModel]:
        """Fit a model to each of `bands`, on the `fitting_pixels` of `light` and `land`."""
        fitted, cos_zenith = self.fitting_pixels(light, land), float(np.mean(light.sun.cos_zenith))
        cos_incidence = light.cos_incidence[fitted]
        return {name: fit_terrain(self.method, band[fitted], cos_incidence, cos_zenith) for name, band in bands.items()}

    def correct(
        self, models: Mapping[str, TerrainModel], bands: Any, light: Illumination
    ) -> tuple[list[np.ndarray], np.ndarray]:
        """Apply `models` to `bands`, which gives an array by name, under `light`.

        Returns the corrected bands in the order of the models, and the flags of terrain shadow and grazing light.
        """
        flags, cos_zenith = light.flags(self.max_incidence_deg), light.sun.cos_zenith
        cos_incidence, cos_slope = light.cos_incidence.copy(), light.cos_slope
        # A pixel is left as it was by calling it level.
        untouched = light.shadow & ~np.isnan(cos_incidence) if self.keep_shadows else None
        if self.min_slope_deg:
            gentle = cos_slope >= math.cos(math.radians(self.min_slope_deg))
            untouched = gentle if untouched is None else untouched | gentle
        if untouched is not None:
            np.copyto(cos_incidence, cos_zenith, where=untouched)
            cos_slope = np.where(untouched, np.float32(1), cos_slope) if self.method == "scs-c" else cos_slope
        if not self.keep_shadows:
            np.copyto(cos_incidence, np.nan, where=flags != 0)
        values = []
        for name, model in models.items():
            factor = model.factor(cos_incidence, cos_slope, cos_zenith)
            values.append(np.multiply(factor, bands[name], out=factor))
        return values, flags


def correct_topography(
    bands: Mapping[str, np.ndarray],
    light: Illumination,
    method: Method = "c",
    *,
    land: np.ndarray | None = None,
    **options: Any,
) -> tuple[dict[str, np.ndarray], dict[str, TerrainModel]]:
    """Remove the shading of slopes from an image, so that each pixel shows what level ground would.

    Parameters
    ----------
    bands : mapping of str to ndarray
        Each band by name, in the shape of the arrays of `light`, with NaN for no data. Any unit will do, but
        reflectance is best.
    light : Illumination
        The terrain under the scene's sun, from `illuminate`.
    method : {"c", "scs-c", "minnaert", "cosine"}, optional
        The correction. See `TerrainModel.factor` for the formulas.
    land : ndarray of bool, optional
        The pixels that may be fitted. Leave out cloud, snow and water, which `is_water` finds.
    **options : dict
        The other fields of `TerrainCorrection`, such as `min_slope_deg`.

    Returns
    -------
    corrected : dict of str to ndarray
        The bands in their own unit, with NaN in terrain shadow and grazing light.
    models : dict of str to TerrainModel
        What was fitted. A band whose model has a `problem` was left as it was.

    References
    ----------
    Teillet et al. (1982); Soenen et al. (2005), for SCS+C.

    Examples
    --------
    >>> from isolume.core.terrain import Sun, illuminate
    >>> hills = 60 * np.sin(np.arange(40) / 4) * np.ones((40, 1))
    >>> light = illuminate(hills, Sun(elevation_deg=50, azimuth_deg=100), 30)
    >>> corrected, models = correct_topography({"nir": 0.2 * light.cos_incidence + 0.1}, light)
    >>> round(models["nir"].c, 3), round(float(np.ptp(corrected["nir"])), 5)
    (0.5, 0.0)
    """
    if method not in (methods := get_args(Method.__value__)):
        raise InvalidParameterError(f"{method!r} is not one of {', '.join(methods)}", "method")
    how, values = TerrainCorrection(method, **options), {name: as_float32(band) for name, band in bands.items()}
    if odd := [name for name, band in values.items() if band.shape != light.elevation_m.shape]:
        raise InvalidParameterError(f"{odd[0]} is not of the terrain's shape, {light.elevation_m.shape}", "bands")
    known = np.logical_and.reduce([np.isfinite(band) for band in values.values()])
    models = how.fit(values, light, known if land is None else known & np.asarray(land, bool))
    return dict(zip(models, how.correct(models, values, light)[0], strict=True)), models
