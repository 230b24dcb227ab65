"""Surface reflectance of a landscape, as linear mixtures of a few materials.

The spectra are round figures typical of each material in the TM bands, not measurements.
"""

import numpy as np
from scipy import ndimage

from isolume.core.simulation.landscape import FIELDS, FOREST, Cover, Landscape
from isolume.core.simulation.patterns import fractal_noise, smooth_noise

BANDS = ("blue", "green", "red", "nir", "swir16", "swir22")

_BROADLEAF = (0.020, 0.045, 0.024, 0.380, 0.165, 0.060)
_CONIFER = (0.016, 0.032, 0.019, 0.215, 0.090, 0.036)
_CROP = (0.028, 0.068, 0.034, 0.480, 0.195, 0.075)
_GRASS = (0.036, 0.078, 0.050, 0.380, 0.225, 0.100)
_LITTER = (0.068, 0.098, 0.125, 0.250, 0.320, 0.195)
_SOIL = (0.088, 0.128, 0.168, 0.250, 0.335, 0.280)
_PAVING = (0.135, 0.150, 0.162, 0.195, 0.220, 0.200)
_CLEAR_WATER = (0.020, 0.026, 0.014, 0.006, 0.002, 0.001)
_SILTY_WATER = (0.045, 0.072, 0.062, 0.025, 0.005, 0.003)

# Per class: two materials; the mean share of the first; its spread between parcels, and within them.
_MIXTURES = {
    Cover.WATER: (_CLEAR_WATER, _SILTY_WATER, 0.75, 0.0, 0.08),
    Cover.BROADLEAF: (_BROADLEAF, _CONIFER, 0.75, 0.03, 0.16),
    Cover.CONIFER: (_BROADLEAF, _CONIFER, 0.22, 0.03, 0.14),
    Cover.CROP: (_CROP, _SOIL, 0.80, 0.13, 0.04),
    Cover.PASTURE: (_GRASS, _LITTER, 0.62, 0.16, 0.07),
    Cover.BARE_FIELD: (_CROP, _SOIL, 0.15, 0.10, 0.04),
    Cover.TOWN: (_GRASS, _PAVING, 0.30, 0.12, 0.22),
    Cover.CLEARING: (_GRASS, _LITTER, 0.45, 0.25, 0.12),  # from fresh slash to green regrowth
}


def surface_reflectance(
    landscape: Landscape, *, seed: int = 0, greenness: float = 1.0, variability: float = 1.0
) -> np.ndarray:
    """Lambertian reflectance (0–1) in `BANDS` on one date.

    Texture that lasts comes from the landscape. `seed` draws what differs between dates though the cover
    does not: each field's vigour and moisture, the canopy, silt in the water. `variability` scales that
    (0 makes unchanged ground identical), and `greenness` below 1 dries all vegetation.
    """
    lasting, passing = np.random.default_rng([landscape.seed, 4]), np.random.default_rng([seed, 5])
    cover, parcel = landscape.cover, landscape.parcel
    shape, count = cover.shape, parcel.max() + 1
    in_fields, in_forest = np.isin(cover, FIELDS), np.isin(cover, FOREST)

    between = lasting.standard_normal(count)[parcel]
    within = fractal_noise(shape, 8, lasting, roughness=0.95)
    vigour = 0.02 * fractal_noise(shape, 16, passing, roughness=0.9)
    vigour += 0.04 * in_fields * passing.standard_normal(count)[parcel]
    vigour += 0.08 * (cover == Cover.WATER) * passing.standard_normal()

    reflectance = np.zeros((len(BANDS), *shape), np.float32)
    for kind, (first, second, mean, between_spread, within_spread) in _MIXTURES.items():
        here = cover == kind
        share = mean + between_spread * between[here] + within_spread * within[here]
        share = np.clip(share + variability * vigour[here], 0, 1)
        reflectance[:, here] = np.outer(first, share) + np.outer(second, 1 - share)

    leafy = np.clip((reflectance[3] - reflectance[2]) / (reflectance[3] + reflectance[2]), 0, 1)
    dried = 0.25 * (1 - greenness) * leafy * (cover != Cover.WATER)
    reflectance += dried * (np.array(_LITTER, np.float32)[:, None, None] - reflectance)

    grain = np.select([in_forest, cover == Cover.TOWN], [0.05, 0.16], 0.02)
    brightness = grain * smooth_noise(shape, 0.6, lasting)
    brightness += 0.08 * in_fields * lasting.standard_normal(count)[parcel]
    brightness += variability * 0.3 * grain * smooth_noise(shape, 0.6, passing)
    brightness += variability * 0.025 * in_fields * passing.standard_normal(count)[parcel]
    # Real materials vary in more ways than two spectra and a brightness can span.
    colour = 0.025 * ndimage.gaussian_filter1d([smooth_noise(shape, 1.5, lasting) for _ in BANDS], 0.6, 0)
    return np.clip(reflectance * np.exp(brightness + colour), 0, 1).astype(np.float32)
