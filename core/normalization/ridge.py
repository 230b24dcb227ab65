"""The ridge method of Song et al. 2001: the line along the crest of two dates' joint density.

Song drew it by eye. Here, of many lines through two pixels, the one with the most pixels close to it is taken, and
then refitted to those. Distances are |y − line(x)| / √gain, which treats both dates alike and gives no advantage
to a flat or upright line, such as cloud on one date makes.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from isolume.core.linear import Linear
from isolume.core.normalization.rounding import dither, rounding_step
from isolume.core.statistics.lines import instrumented_line, reduced_major_axis

_TRIALS = 200
_TRIAL_PIXELS = 3000
_FITTED_PIXELS = 30_000
_CREST_SHARE = 0.25
"""The share of the pixels whose spread measures the crest's width: so much ground, at least, must be stable."""
_HALF_WIDTH_SIGMAS = 2.5
_ROUNDS = 12
_SIGMAS_A_MEDIAN = 1.4826


@dataclass(frozen=True)
class Ridge:
    """A line from a date to the reference, and the half width of the crest, in the reference's unit."""

    line: Linear
    half_width: float

    def holds(self, values: np.ndarray, target: np.ndarray) -> np.ndarray:
        return np.abs(target - self.line(values)) <= self.half_width


def fit_ridges(values: np.ndarray, target: np.ndarray) -> list[Ridge]:
    """The ridge of each band of (bands, pixels) arrays.

    Each is found in its own band. Its last fits leave out pixels that most bands put off their ridge, and use
    the other bands to tell noise from signal.
    """
    rng = np.random.default_rng(0)
    chosen = rng.permutation(values.shape[1])[:_FITTED_PIXELS]
    x, y = values[:, chosen].astype(float), target[:, chosen].astype(float)
    ridges = [_find(dither(a, rng), dither(b, rng), rng) for a, b in zip(x, y, strict=True)]
    steps = [(rounding_step(a), rounding_step(b)) for a, b in zip(x, y, strict=True)]
    for _ in range(3):
        on = np.array([ridge.holds(a, b) for ridge, a, b in zip(ridges, x, y, strict=True)])
        mostly = on.mean(axis=0) > 0.7
        for band, ridge in enumerate(ridges):
            kept = mostly & on[band]
            if kept.sum() < max(10, on[band].sum() / 10):
                continue
            a, b = x.compress(kept, axis=1), y.compress(kept, axis=1)
            others = np.arange(len(x)) != band
            line = instrumented_line(a[band], b[band], np.vstack([a[others], b[others]]))
            if line.gain > 0:
                rounding = np.hypot(line.gain * steps[band][0], steps[band][1]) / np.sqrt(12)
                sigma = max(float(np.std(b[band] - line(a[band]))), rounding, 1e-6 * b[band].std())
                ridges[band] = Ridge(line, float(min(3 * sigma, 1.5 * ridge.half_width)))
    return ridges


def near_ridges(ridges: Sequence[Ridge], values: np.ndarray, target: np.ndarray) -> np.ndarray:
    """The pixels that are not far off their ridge, by twice its half width, in half of the bands or more."""
    far = np.zeros(values.shape[1:], np.uint16)
    for ridge, x, y in zip(ridges, values, target, strict=True):
        far += ~(np.abs(y - ridge.line(x)) <= 2 * ridge.half_width)
    return far < len(ridges) / 2


def _find(x: np.ndarray, y: np.ndarray, rng: np.random.Generator) -> Ridge:
    whole = reduced_major_axis(x, y)
    first, second = rng.integers(x.size, size=(2, 4 * _TRIALS))
    run, rise = x[first] - x[second], y[first] - y[second]
    rising = np.flatnonzero(run * rise > 0)[:_TRIALS]
    if rising.size < _TRIALS / 4:  # a band is constant, or the dates fall against each other
        return Ridge(whole, _HALF_WIDTH_SIGMAS * float(np.std(y - whole(x))))
    gains = (rise[rising] / run[rising])[:, None]
    across = (y[:_TRIAL_PIXELS] - y[first[rising], None] - gains * (x[:_TRIAL_PIXELS] - x[first[rising], None])) ** 2
    across /= gains
    # The narrowest crest gives the scale. It cannot give the line too: any line through a large lake is as narrow.
    crest = int(_CREST_SHARE * across.shape[1])
    reach = 6 * np.sqrt(np.partition(across, crest, axis=1)[:, crest].min()) + 1e-7 * np.sqrt(x.std() * y.std())
    best = np.argmin(np.minimum(across, reach**2).sum(axis=1))
    gain, through = float(gains[best, 0]), first[rising[best]]
    ridge = Ridge(Linear(gain, float(y[through] - gain * x[through])), float(reach * np.sqrt(gain)))
    for _ in range(_ROUNDS):
        on = ridge.holds(x, y)
        a, b = x[on], y[on]
        if a.size < 3 or (line := reduced_major_axis(a, b)).gain <= 0:
            break
        sigma = _SIGMAS_A_MEDIAN * np.median(np.abs(b - line(a)))
        ridge = Ridge(line, float(max(_HALF_WIDTH_SIGMAS * sigma, 1e-5 * b.std())))
    return ridge
