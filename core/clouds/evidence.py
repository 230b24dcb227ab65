"""What two dates say of cloud, shadow and snow on one of them, pixel by pixel. It needs no calibration.

Cloud makes the shortest wavelength much brighter than on the other date, and does not darken the near infrared.
Shadow darkens all the infrared. New roofs and new lakes do the same, so this is only evidence: `objects` decides.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from isolume.core.linear import Linear
from isolume.core.quality import Quality, has_flag

# Brightening is counted in standard deviations of the clear ground, or in a typical one where reflectance is known.
BRIGHT, VERY_BRIGHT = 3.0, 12.0
LEVELS = 4
"""Steps of `Cells.peak` in one unit of brightening."""
_REFLECTANCE_UNIT = 0.015
_MIN_UNIT_SHARE = 0.03  # of the range of the near infrared
_SHADED, _NOT_DARKER, _DARK_IN_SNOW, _BLACK = 0.7, 0.9, 0.8, 0.25


@dataclass(frozen=True)
class Roles:
    """Which bands to look at, by position."""

    haze: int
    nir: int
    swir: int | None

    @staticmethod
    def of(names: Sequence[str]) -> "Roles | None":
        """By name; unnamed bands are taken to run from blue to infrared. None if these bands cannot show cloud."""
        if len(names) >= 3 and all(name[0] == "b" and name[1:].isdigit() for name in names):
            return Roles(0, min(3, len(names) - 1), 4 if len(names) in (6, 7) else None)
        haze, nir, swir = (
            next((names.index(name) for name in choices if name in names), None)
            for choices in (("blue", "coastal", "green", "red"), ("nir", "nir08", "nir09", "red"), ("swir16",))
        )
        return None if haze is None or nir is None or haze == nir else Roles(haze, nir, swir)

    @property
    def bands(self) -> list[int]:
        return [self.haze, self.nir, *([] if self.swir is None else [self.swir])]


def common_scales(values: np.ndarray, stable: np.ndarray, is_reflectance: bool) -> list[Linear]:
    """For one date's sample of `Roles.bands`, the maps to a scale that both dates share.

    The first band becomes deviations from the median of `stable` ground; the others run from 0 at black to 1 there.
    """
    low, middle, high = np.quantile(values[:, stable], [0.05, 0.5, 0.95], axis=1)
    black, bright = np.quantile(values, [0.001, 0.95], axis=1)
    if is_reflectance:
        unit, black, least = _REFLECTANCE_UNIT, np.zeros(len(values)), np.full(len(values), 0.1)
    else:
        # If the stable ground is a lake, its spread is so small that any shore would be as bright as cloud.
        spreads = ((high[0] - low[0]) / 3.29, values[0, stable].std(), _MIN_UNIT_SHARE * (bright[1] - black[1]))
        unit, least = max(*spreads, 1e-12), np.maximum((bright - black) / 4, 1e-12)
    reach = np.maximum(middle - black, least)  # over the sea, the median is black
    scales = [Linear(float(1 / span), float(-zero / span)) for zero, span in zip(black, reach, strict=True)]
    return [Linear(float(1 / unit), float(-middle[0] / unit)), *scales[1:]]


def brightening(own: np.ndarray, other: np.ndarray) -> np.ndarray:
    """How much brighter the haze band is than both the other date and usual ground; 0 where that is not like cloud."""
    # Ground that stands out on the other date may stand out twice as much here, if that date was hazier.
    excess = own[0] - np.maximum(np.maximum(other[0], 2 * other[0] - BRIGHT), 0)
    return np.where((excess > BRIGHT) & (own[1] > _NOT_DARKER * np.minimum(other[1], 1)), excess, np.float32(0))


def is_black(other: np.ndarray) -> np.ndarray:
    """Too dark to show a shadow, as water is."""
    return other[1] <= _BLACK


def is_dark(own: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Darker in all the infrared than on the other date, as in a shadow."""
    # Haze on the other date can lift a lake above black, but not to the brightness of land.
    is_lake = is_black(other) | (own[1] < _BLACK / 2) & (other[1] < _SHADED)
    dark = (own[0] < other[0] + BRIGHT / 2) & ~is_lake
    for mine, theirs in zip(own[1:], other[1:], strict=True):
        dark &= (mine < _SHADED * theirs) & (mine < 1)
    return dark


def is_snow(own: np.ndarray, other: np.ndarray, excess: np.ndarray) -> np.ndarray:
    """Far brighter in the visible, yet darker in the shortwave infrared."""
    if len(own) < 3:
        return np.zeros(excess.shape, bool)
    return (excess > 2 * BRIGHT) & (own[2] < _DARK_IN_SNOW * np.minimum(other[2], own[1]))


CLOUD, SHADOW, SNOW, DARK, BLIND, UNSEEN = (np.uint8(1 << bit) for bit in range(6))
"""The bits of a cell's `marks`: flagged cloud, flagged shadow, snow, darker, unable to show a shadow, and fill."""


@dataclass(frozen=True)
class Cells:
    """The evidence on one date, gathered in square cells so that a whole scene's fits in memory."""

    marks: np.ndarray
    peak: np.ndarray
    """The greatest brightening, as uint8."""
    rim: np.ndarray
    """The greatest brightening on the rim of a bright patch, or 0 if the cell holds no rim."""


def weigh(own: np.ndarray, other: np.ndarray) -> list[np.ndarray]:
    """Each pixel's brightening in `LEVELS`, and its marks, as uint8. The arguments are `Roles.bands` on one scale."""
    excess = brightening(own, other)
    marks = is_dark(own, other).view(np.uint8) * DARK | is_black(other).view(np.uint8) * BLIND
    if not excess.any():
        return [np.zeros(excess.shape, np.uint8), marks]
    level = np.clip(excess * np.float32(LEVELS), 0, 255).astype(np.uint8)
    return [level, marks | is_snow(own, other, excess).view(np.uint8) * SNOW]


def gather(level: np.ndarray, marks: np.ndarray, flags: np.ndarray, other_flags: np.ndarray, side: int) -> Cells:
    """Cells of `side` pixels, from `weigh` and both dates' `Quality` flags."""
    if (flags | other_flags).any():
        seen, cloud = ~has_flag(flags | other_flags, Quality.FILL), has_flag(flags, Quality.CLOUD)
        covered = has_flag(other_flags, Quality.CLOUD | Quality.SNOW)
        level, marks = level * seen, marks * seen & ~(cloud * SNOW | covered * DARK)
        marks |= cloud * CLOUD | covered * BLIND | ~seen * UNSEEN
        marks |= has_flag(flags, Quality.SHADOW) * SHADOW | has_flag(flags, Quality.SNOW) * SNOW
    marks = _reduce(np.bitwise_or, marks, side)
    if not level.any():
        return Cells(marks, np.zeros_like(marks), np.zeros_like(marks))
    wide = np.pad(level, 1, "edge")
    lowest = np.minimum(np.minimum(wide[:-2, 1:-1], wide[2:, 1:-1]), np.minimum(wide[1:-1, :-2], wide[1:-1, 2:]))
    return Cells(marks, _reduce(np.maximum, level, side), _reduce(np.maximum, level * (lowest == 0), side))


def _reduce(combine: np.ufunc, values: np.ndarray, side: int) -> np.ndarray:
    for _ in range(2):
        total = values[::side].copy(order="K")
        for start in range(1, side):
            combine(total, values[start::side], out=total)
        values = total.T
    return values
