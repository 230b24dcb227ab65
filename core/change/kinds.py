"""The kinds of change, and the evidence for each in the reflectance of two dates.

Every kind has a *shift*, such as the fall of an index, and a *likeness*, which says whether the two spectra are those
of this kind and not of another with the same shift. A harvest lowers the burn ratio as a fire does, but leaves
brighter ground. Dates are mappings from a role, such as `nir`, to reflectance.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

type Date = Mapping[str, np.ndarray]

SEVERITIES = {"low": 0.1, "moderate-low": 0.27, "moderate-high": 0.44, "high": 0.66}
"""The classes of burn severity, each with the dNBR at which it starts (Key and Benson 2006)."""
_DARK = 0.01
"""Added to the denominator of an index, so that black pixels have one. [reflectance]"""
_FAINT = 0.7
"""A pixel that is known to have changed is named from this share of a kind's least shift."""
_WATER_GREEN, _WATER_GREEN_BY_NIR, _WATER_OFFSET = 0.4, 0.8, 0.025
_BURN_LIMIT, _BURN_RED, _BURN_NDVI, _BURN_WIDTH = 0.25, 2.0, 0.9, 0.3
_BURN_NBR2 = ((0.18, 0.28), (0.15, 0.04))
"""Two reflectances at 1.6 µm, and the highest index of the two shortwave bands that a burn has at each."""
_MAX_SMOKE = 0.04
"""The most of a rise in the red that is put down to smoke. [reflectance]"""
_BARE_NDVI, _GREEN_NDVI, _DRY_NDVI = 0.45, 0.3, 0.45
_HARVEST_NIR = 0.35


class Kind(IntEnum):
    """What a changed pixel has become. The numbers are those of the `kind` map, where 0 is no change."""

    VEGETATION_LOSS = 1
    VEGETATION_GAIN = 2
    BURN = 3
    WATER_GAIN = 4
    WATER_LOSS = 5
    BUILT = 6
    OTHER = 7

    @property
    def label(self) -> str:
        """The name in reports and in `target`, such as `water-gain`."""
        return self.name.lower().replace("_", "-")


@dataclass(frozen=True)
class Evidence:
    """What speaks for one kind of change at each pixel."""

    shift: np.ndarray
    """How far the pixel moved in this kind's direction."""
    noise_gain: np.ndarray | float
    """How much noise in the bands is magnified in the shift. An index is noisier on dark ground."""
    likeness: np.ndarray
    """At least 1 where the spectra are those of this kind, and near 0 where they are clearly not."""


@dataclass(frozen=True)
class Rule:
    """How one kind is recognized."""

    weigh: Callable[[Date, Date], Evidence]
    needs: tuple[str, ...]
    """The roles that it cannot do without."""
    shift: str
    """What its shift is, in words."""
    min_shift: float
    """A smaller shift is never enough, however quiet the scene."""
    sure_shift: float
    """A larger one is enough even where no ground is stable enough to show the noise."""


def _index(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return (a - b) / (a + b + _DARK)


def _fall_of_index(before: Date, after: Date, other: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The normalized difference of the near infrared and `other` on each date, and its gain of noise."""
    first, second = (1 / (date["nir"] + date[other] + _DARK) for date in (before, after))
    return (before["nir"] - before[other]) * first, (after["nir"] - after[other]) * second, (first + second) / 2


def _infrared(date: Date) -> np.ndarray:
    """A mean that leans on the shortwave infrared, in which even silty water is black."""
    shortwave = [date[role] for role in ("swir16", "swir22") if role in date]
    return 0.25 * date["nir"] + 0.375 * (shortwave[0] + shortwave[-1]) if shortwave else date["nir"]


def _wetness(date: Date) -> np.ndarray:
    """Over 1 for open water, whose infrared is far darker than its green or close to black. Land is at about 0.4."""
    green = _WATER_GREEN if "swir16" in date or "swir22" in date else _WATER_GREEN_BY_NIR
    return (green * date["green"] + (_WATER_OFFSET + _DARK)) / (_infrared(date) + _DARK)


def _dryness(before: Date, after: Date) -> np.ndarray:
    """Over 1 where neither date is water or close to it."""
    if "green" not in before:
        return np.full_like(before["nir"], np.inf)
    return _ramp(0.9 - np.maximum(_wetness(before), _wetness(after)), 0.1)


def _ramp(margin: np.ndarray, width: float) -> np.ndarray:
    """1 where the margin is 0, and 0 where it falls short by `width`."""
    return np.maximum(1 + margin / np.float32(width), 0)


def _water_gain(before: Date, after: Date) -> Evidence:
    first, second = _wetness(before), _wetness(after)
    likeness = np.minimum(np.square(second), _ramp(0.9 - first, 0.3))
    return Evidence(_infrared(before) - _infrared(after), 1.0, np.minimum(likeness, second / first / np.float32(1.5)))


def _reddening(before: Date, after: Date) -> np.ndarray:
    """The rise of the red, less what smoke explains.

    Smoke often hangs over a fresh scar only, so no fit on unchanged ground removes it. It raises the red by about 0.8
    of what it adds to the green, while baring the ground raises the red twice as much as the green.
    """
    rise = after["red"] - before["red"]
    smoke = (after["green"] - before["green"] - rise / 2) * np.float32(0.8 / (1 - 0.8 / 2))
    return rise - np.clip(smoke, 0, _MAX_SMOKE)


def _burn(before: Date, after: Date) -> Evidence:
    """Fire leaves a low burn ratio. Ground that was bared in other ways gains far more in the red, and loses NDVI."""
    first, second, noise_gain = _fall_of_index(before, after, "swir22")
    margin = _BURN_LIMIT - second
    if "red" in before:
        move = np.abs(after["swir22"] - before["swir22"] + before["nir"] - after["nir"]) + _DARK
        charred = margin - _BURN_RED * np.maximum(_reddening(before, after) / move, -0.1)
        # In dry grass and scrub a scar can be bright, but there was little NDVI to lose.
        greenness, left = _index(before["nir"], before["red"]), _index(after["nir"], after["red"])
        dry = np.minimum(_DRY_NDVI - greenness, _BURN_NDVI * (first - second) - (greenness - left))
        margin = np.maximum(charred, np.minimum(margin, 4 * dry))
    likeness = _ramp(margin, _BURN_WIDTH)
    if "swir16" in after:  # dry plants and soil are brighter at 1.6 µm than at 2.2 µm, and char is not
        allowed = np.interp(after["swir16"], *_BURN_NBR2).astype(np.float32)
        likeness = np.minimum(likeness, _ramp(allowed - _index(after["swir16"], after["swir22"]), 0.1))
    return Evidence(first - second, noise_gain, np.minimum(likeness, _dryness(before, after)))


def _vegetation_loss(before: Date, after: Date) -> Evidence:
    first, second, noise_gain = _fall_of_index(before, after, "red")
    # Char can have a high NDVI, but it is far darker in the near infrared than the ground it replaces.
    leafy = np.minimum(first - _GREEN_NDVI, before["nir"] / (after["nir"] + _DARK) - 0.55)
    return Evidence(first - second, noise_gain, np.minimum(_ramp(leafy, 0.15), _dryness(before, after)))


def _built(before: Date, after: Date) -> Evidence:
    """A harvest brightens the visible too, but it loses several times as much in the near infrared."""
    brightening = (after["green"] - before["green"] + after["red"] - before["red"]) / 2
    beyond_harvest = brightening + _HARVEST_NIR * np.minimum(after["nir"] - before["nir"], 0) - 0.02
    likeness = np.minimum(_ramp(_BARE_NDVI - _index(after["nir"], after["red"]), 0.15), _ramp(beyond_harvest, 0.02))
    return Evidence(brightening, 1.0, np.minimum(likeness, _dryness(before, after)))


def _reversed(weigh: Callable[[Date, Date], Evidence]) -> Callable[[Date, Date], Evidence]:
    return lambda before, after: weigh(after, before)


RULES = {
    Kind.WATER_GAIN: Rule(_water_gain, ("green", "nir"), "the fall of the infrared", 0.03, 0.05),
    Kind.WATER_LOSS: Rule(_reversed(_water_gain), ("green", "nir"), "the rise of the infrared", 0.03, 0.05),
    Kind.BURN: Rule(_burn, ("nir", "swir22"), "the fall of the burn ratio (dNBR)", 0.06, 0.2),
    Kind.BUILT: Rule(_built, ("red", "nir"), "the brightening of the visible", 0.03, 0.05),
    Kind.VEGETATION_LOSS: Rule(_vegetation_loss, ("red", "nir"), "the fall of NDVI", 0.12, 0.25),
    Kind.VEGETATION_GAIN: Rule(_reversed(_vegetation_loss), ("red", "nir"), "the rise of NDVI", 0.12, 0.25),
}
"""A pixel that fits several kinds gets the first."""


def possible_kinds(roles: Collection[str]) -> list[Kind]:
    """List the kinds that can be recognized from some bands.

    Parameters
    ----------
    roles : collection of str
        The roles that a band plays, as from `find_roles`.

    Returns
    -------
    list of Kind
        Without `Kind.OTHER`, which needs no band.
    """
    return [kind for kind, rule in RULES.items() if all(role in roles for role in rule.needs)]


def name_changes(before: Date, after: Date) -> np.ndarray:
    """Name the kind of change at pixels that are known to have changed.

    The first kind that fits is taken, in the order water, burn, built, vegetation. The rules are this project's own;
    docs/methods/change.md states them.

    Parameters
    ----------
    before, after : mapping of str to ndarray
        The reflectance, from 0 to 1 and under one atmosphere, of any of `green`, `red`, `nir`, `swir16` and `swir22`.
        There must be at least one, and all have one shape.

    Returns
    -------
    ndarray of uint8
        A `Kind` for each pixel. It is `Kind.OTHER` where no kind fits, or the bands cannot tell.

    Examples
    --------
    >>> def date(*pixels):
    ...     return dict(zip(("green", "red", "nir", "swir22"), np.array(pixels).T))
    >>> forest, lake, char = (0.04, 0.03, 0.30, 0.06), (0.04, 0.02, 0.01, 0.0), (0.04, 0.05, 0.09, 0.16)
    >>> [Kind(kind).label for kind in name_changes(date(forest, forest), date(lake, char))]
    ['water-gain', 'burn']
    """
    kinds = np.full(next(iter(before.values())).shape, Kind.OTHER, np.uint8)
    for kind in reversed(possible_kinds(before)):
        evidence = RULES[kind].weigh(before, after)
        fits = (evidence.likeness >= 1) & (evidence.shift > _FAINT * RULES[kind].min_shift)
        kinds += fits * (np.uint8(kind) - kinds)  # wraps round, and is far faster than a masked assignment
    return kinds


def burn_severity(before: Date, after: Date) -> np.ndarray:
    """Class burned pixels by the fall of the normalized burn ratio, dNBR (Key and Benson 2006).

    Parameters
    ----------
    before, after : mapping of str to ndarray
        The reflectance of `nir` and `swir22`, from 0 to 1 and under one atmosphere, all of one shape.

    Returns
    -------
    ndarray of uint8
        1 to 4, for the classes of `SEVERITIES`. A burn whose dNBR is under 0.1 counts as low too.
    """
    first, second = ((x["nir"] - x["swir22"]) / np.maximum(x["nir"] + x["swir22"], 1e-6) for x in (before, after))
    return (1 + np.digitize(first - second, list(SEVERITIES.values())[1:])).astype(np.uint8)
