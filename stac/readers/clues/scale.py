"""How reflectance is stored in a raster that does not say."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum

import numpy as np

from isolume.core.linear import Linear

INFERRED = "what was inferred"
"""How the source of a band's scale starts, if the scale was concluded from the values."""
_MAX_REFLECTANCE = 1.6
"""Snow and cloud reach beyond 1. Values are judged by their 1st and 99th percentiles."""
_MIN_REFLECTANCE = -0.3
_MIN_BRIGHT_REFLECTANCE = 0.01
_MAX_BYTE = 255
_MIN_COLLECTION_2 = 4500
"""A reflectance of -0.076 on Collection 2's scale, and of 0.45 at × 10000, which hardly a scene has in every band."""
_MAX_DARK_WITHOUT_OFFSET = 800
_MIN_DARK_SHARE = 0.01
_FIRST_BASELINE_WITH_OFFSET = 4.0


class ReflectanceEncoding(Enum):
    """The usual ways to store reflectance. The value is the map from a stored number to reflectance."""

    FRACTION = Linear()
    TEN_THOUSAND = Linear(1e-4)
    COLLECTION_2 = Linear(2.75e-5, -0.2)

    @property
    def title(self) -> str:
        titles = {"FRACTION": "from 0 to 1", "TEN_THOUSAND": "× 10000 (scale 0.0001)"}
        return titles.get(self.name, "on Landsat Collection 2's scale (scale 0.0000275, offset -0.2)")


@dataclass(frozen=True)
class Spread:
    """The range of some values, without the outermost hundredth at each end."""

    low: float
    high: float
    has_fractions: bool
    middle: float
    """The median of the darkest band."""

    @classmethod
    def of(cls, bands: Mapping[str, np.ndarray]) -> "Spread | None":
        """Over all these bands' valid values. Zeros are left out, as they may be fill. None if nothing is left."""
        kept = [values[values != 0] for values in bands.values() if values.any()]
        if not kept:
            return None
        ends = np.array([np.percentile(values, (1, 50, 99)) for values in kept])
        has_fractions = any((values % 1).any() for values in kept)
        return cls(float(ends[:, 0].min()), float(ends[:, 2].max()), has_fractions, float(ends[:, 1].min()))

    def __str__(self) -> str:
        return f"its values run from {self.low:.5g} to {self.high:.5g}"

    def fits(self, scale: Linear) -> bool:
        """Whether the values can be reflectance on this scale."""
        return scale(self.low) >= _MIN_REFLECTANCE and _MIN_BRIGHT_REFLECTANCE <= scale(self.high) <= _MAX_REFLECTANCE

    def storage(self, *, may_be_collection_2: bool) -> ReflectanceEncoding | None:
        """How they are stored, if they are reflectance; None if no usual way fits."""
        if self.has_fractions and self.fits(ReflectanceEncoding.FRACTION.value):
            return ReflectanceEncoding.FRACTION
        fits_10000 = self.high > _MAX_BYTE and self.fits(ReflectanceEncoding.TEN_THOUSAND.value)
        if (
            may_be_collection_2
            and self.middle >= _MIN_COLLECTION_2
            and self.fits(ReflectanceEncoding.COLLECTION_2.value)
        ):
            # Mostly bright with some dark pixels is cloud or snow on one scale, and deep shadow on the other.
            return None if fits_10000 and self.low < _MIN_COLLECTION_2 else ReflectanceEncoding.COLLECTION_2
        return ReflectanceEncoding.TEN_THOUSAND if fits_10000 else None


def sentinel_2_offset(bands: Mapping[str, np.ndarray], baseline: float | None) -> tuple[float | None, str]:
    """The offset in reflectance of Sentinel-2 values × 10000, or None if nothing tells; and the evidence.

    From baseline 04.00, ESA adds 1000 to every number. Earth Engine and others take it off again.
    """
    valid = {name: values[values > 0] for name, values in bands.items() if (values > 0).any()}
    # With an offset, deep shadow and resampled edges can be as dark, so it takes more to overrule a baseline.
    share = _MIN_DARK_SHARE * (5 if baseline and baseline >= _FIRST_BASELINE_WITH_OFFSET else 1)
    if any(np.mean(values < _MAX_DARK_WITHOUT_OFFSET) > share for values in valid.values()):
        return 0.0, "dark pixels show that it has no offset"
    if "cirrus" in valid:
        return -0.1, "its cirrus band, which is nearly black, shows an offset of 1000"
    if baseline is None:
        return None, "nothing shows whether it has an offset"
    if baseline >= _FIRST_BASELINE_WITH_OFFSET:
        return -0.1, f"baseline {baseline:05.2f} has an offset of 1000"
    return 0.0, f"baseline {baseline:05.2f} has no offset"
