"""The model of unchanged ground behind `detect-change`: IR-MAD, made tolerant of what ground does anyway.

Plain IR-MAD takes its noise from the quietest cover in the scene, so every field and town looks changed. Here a
difference must also be large beside the contrast between covers, and ground that is unusual on both dates is
allowed a difference in proportion. Arrays are (bands, pixels).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from isolume.core.change.mad import PIXELS_PER_BAND, MadModel, fit_irmad, redundant_bands
from isolume.core.change.thresholds import chi_threshold
from isolume.core.linear import Linear
from isolume.core.statistics.lines import correlation
from isolume.core.statistics.strips import map_strips, squared_length

MIN_VARIATION = 0.25
"""Unchanged ground is allowed to vary by this share of the scene's standard deviation."""
THREE_SIGMA = 0.0027
SMOOTHING_PX = 0.7
CORE = 1.25
"""Change must lie within two pixels of a magnitude this many times the threshold."""
_REACH = 2
HALO = 2 * _REACH
_FIT_PIXELS = 40_000
_MOSTLY_CLIPPED = 0.5
_WEAK_CORRELATION, _OPPOSED = 0.6, -0.1


@dataclass(frozen=True)
class Detector:
    """A fitted model. Its methods take both dates' bands stacked, the earlier first."""

    mad: MadModel
    centre: np.ndarray
    """The mean of unchanged ground, (2 × bands, 1)."""
    axes: np.ndarray
    """For each date, from centred values to variates of unit variance over all the ground: (2, bands, bands)."""
    noise: np.ndarray
    """The standard deviation of each variate's difference on unchanged ground, (bands, 1)."""
    limits: np.ndarray
    """The lowest and highest value of each band and date, beyond which it may be clipped: (2 × bands, 2)."""
    lines: Sequence[Linear]
    """From the later date to the earlier, on unchanged ground."""
    correlations: np.ndarray
    """Of each band between the dates, on unchanged ground."""

    @property
    def threshold(self) -> float:
        """The magnitude that normal noise passes as rarely as it does three standard deviations."""
        return chi_threshold(len(self.lines), THREE_SIGMA)

    @property
    def is_anchored(self) -> bool:
        """Whether the ground taken as unchanged really looks alike on both dates."""
        return bool(np.median(self.correlations) >= _WEAK_CORRELATION and self.correlations.min() > _OPPOSED)

    def magnitude(self, planes: Sequence[np.ndarray], scales: Sequence[Linear] | None = None) -> np.ndarray:
        """√(χ² / max(1, d² / bands)), d being the lesser of the two dates' distances from the centre."""
        return map_strips(self._magnitude, planes, scales)[0]

    def _magnitude(self, values: np.ndarray) -> list[np.ndarray]:
        bands = len(self.lines)
        self._unclip(values)
        values -= self.centre
        before, after = self.axes[0] @ values[:bands], self.axes[1] @ values[bands:]
        unusual = np.minimum(squared_length(before), squared_length(after)) / np.float32(bands)
        before -= after
        before /= self.noise
        return [np.sqrt(squared_length(before) / np.maximum(unusual, 1))]

    def _unclip(self, values: np.ndarray) -> None:
        """A value at the end of its range only says "at least this": let the other date say how much more."""
        bands = len(self.lines)
        for side, beyond, extreme in ((0, np.less_equal, np.minimum), (1, np.greater_equal, np.maximum)):
            clipped = beyond(values, self.limits[:, side, None])
            for row in np.flatnonzero(clipped.any(axis=1)).tolist():
                line = self.lines[row] if row < bands else self.lines[row - bands].inverse()
                extreme(values[row], line(values[(row + bands) % (2 * bands)]), out=values[row], where=clipped[row])


def unfit_bands(before: np.ndarray, after: np.ndarray) -> list[int]:
    """The bands that on either date are constant, duplicates of others, or mostly clipped while others are not."""
    before, after = thinned(before), thinned(after)
    clipped = np.maximum(*(_at_limits(values).mean(axis=1) for values in (before, after))) > _MOSTLY_CLIPPED
    found = set() if clipped.all() else set(np.flatnonzero(clipped).tolist())
    return sorted(found.union(redundant_bands(before), redundant_bands(after)))


def fit_detector(before: np.ndarray, after: np.ndarray, names: Sequence[str] | None = None) -> Detector:
    """Fit to a sample of clear pixels, most of which must be unchanged."""
    bands, both = len(before), np.vstack([before, after])
    limits = np.stack([both.min(axis=1), both.max(axis=1)], axis=1)
    inside = thinned(both[:, ~_at_limits(both).any(axis=0)])
    enough = inside.shape[1] >= max(PIXELS_PER_BAND * bands, min(both.shape[1], _FIT_PIXELS) // 10)
    if not enough or redundant_bands(inside[:bands]) or redundant_bands(inside[bands:]):
        inside = thinned(both)
    x, y = inside[:bands], inside[bands:]
    mad = fit_irmad(x, y, names=names, tolerance=1e-3, least_variation=MIN_VARIATION)

    weights = mad.no_change_probability(x, y) + 1e-12
    centre = np.average(inside, axis=1, weights=weights)
    spread = np.sqrt(np.average((inside - centre[:, None]) ** 2, axis=1, weights=weights))
    gains = spread[:bands] / spread[bands:]
    lines = [Linear(float(g), float(a - g * b)) for g, a, b in zip(gains, centre[:bands], centre[bands:], strict=True)]
    stable = weights >= min(0.1, np.quantile(weights, 0.9))
    correlations = np.array([correlation(a[stable], b[stable]) for a, b in zip(x, y, strict=True)])

    contrast = np.sqrt(((mad.before_weights @ x).var(axis=1) + (mad.after_weights @ y).var(axis=1)) / 2)[:, None]
    axes = np.array([mad.before_weights / contrast, mad.after_weights / contrast], np.float32)
    noise = (1 / contrast).astype(np.float32)
    return Detector(mad, centre[:, None].astype(np.float32), axes, noise, limits, lines, correlations)


def plain_detector(before: np.ndarray, after: np.ndarray) -> Detector:
    """For a sample too small or too uniform to fit: it judges each band's difference against the median one."""
    bands, both = len(before), np.vstack([before, after])
    shift = np.median(after - before, axis=1)
    scatter = 1.4826 * np.median(np.abs(after - before - shift[:, None]), axis=1)
    spread = np.maximum(np.maximum(before.std(axis=1), after.std(axis=1)), 1e-6 * np.abs(both).max() + 1e-12)
    noise = np.maximum(scatter, MIN_VARIATION * spread)
    mad = MadModel(np.diag(1 / noise), np.diag(1 / noise), -shift / noise, np.ones(bands), 0, True)
    middle = np.median(before, axis=1)
    return Detector(
        mad,
        np.concatenate([middle, middle + shift])[:, None].astype(np.float32),
        np.array([np.diag(1 / spread)] * 2, np.float32),
        (noise / spread)[:, None].astype(np.float32),
        np.tile([-np.inf, np.inf], (2 * bands, 1)),
        [Linear(1.0, -float(offset)) for offset in shift],
        np.ones(bands),
    )


def in_context(magnitude: np.ndarray, usable: np.ndarray, threshold: float) -> np.ndarray:
    """The magnitude averaged with its usable neighbours, so that faint patches stay and lone noise goes.

    What exceeds twice the threshold is not shared, or strong change would grow by a pixel all round. The result
    is at most the highest one nearby over `CORE`, so that a patch which barely passes anywhere does not pass at all.
    """
    own = np.where(usable, magnitude, np.float32(0))
    shared = np.minimum(own, np.float32(2 * threshold))
    own -= shared
    own += _blur(shared) / (_FULL_WEIGHT if usable.all() else np.maximum(_blur(usable.astype(np.float32)), 1e-6))
    own *= usable
    return np.minimum(own, _highest_nearby(own) / np.float32(CORE))


def _highest_nearby(values: np.ndarray) -> np.ndarray:
    for _ in range(2):
        highest = values.copy(order="K")
        for shift in range(1, _REACH + 1):
            np.maximum(highest[shift:], values[:-shift], out=highest[shift:])
            np.maximum(highest[:-shift], values[shift:], out=highest[:-shift])
        values = highest.T
    return values


def _blur(values: np.ndarray) -> np.ndarray:
    """A Gaussian, not normalized. Shifted slices are several times faster than ndimage's filter."""
    for _ in range(2):
        total = values.copy(order="K")
        for shift in range(1, _REACH + 1):
            part = values * np.float32(np.exp(-0.5 * (shift / SMOOTHING_PX) ** 2))
            total[shift:] += part[:-shift]
            total[:-shift] += part[shift:]
        values = total.T
    return values


_FULL_WEIGHT = _blur(np.ones((2 * HALO + 1, 2 * HALO + 1), np.float32))[HALO, HALO]


def _at_limits(values: np.ndarray) -> np.ndarray:
    return (values == values.min(axis=1, keepdims=True)) | (values == values.max(axis=1, keepdims=True))


def thinned(values: np.ndarray) -> np.ndarray:
    """A seeded choice of as many pixels as a fit needs."""
    count = values.shape[1]
    if count <= _FIT_PIXELS:
        return values
    return values[:, np.sort(np.random.default_rng(0).choice(count, _FIT_PIXELS, replace=False))]
