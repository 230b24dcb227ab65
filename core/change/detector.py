"""The model of unchanged ground behind `detect-change`: IR-MAD, made tolerant of what ground does anyway.

Plain IR-MAD takes its noise from the quietest cover in the scene, so every field and town looks changed. Here a
difference must also be large beside the contrast between covers, and ground that is unusual on both dates is
allowed a difference in proportion. Arrays are (bands, pixels).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from isolume.core.change.darkening import Darkening
from isolume.core.change.mad import MadModel, check_fittable, fit_irmad
from isolume.core.change.neighbourhood import CORE, HALO, SMOOTHING_PX, in_context  # noqa: F401  (released here)
from isolume.core.change.sample import FittingSample, is_lit, thinned, unfit_bands  # noqa: F401  (released here)
from isolume.core.change.thresholds import chi_threshold
from isolume.core.linear import Linear
from isolume.core.statistics.lines import correlation
from isolume.core.statistics.strips import map_strips, squared_length

MIN_VARIATION = 0.25
"""Unchanged ground is allowed to vary by this share of the scene's standard deviation."""
THREE_SIGMA = 0.0027
"""The rate at which a normal variate lies more than three standard deviations from its mean."""
_MIN_STABLE_SHARE = 0.3
_MAX_USUAL_BANDS = 13
_MAX_DRIFT, _EARLY_ITERATIONS = 0.2, 3
"""A fit may move this many standard deviations from its start. If it moves more, an early one is kept."""
_WEAK_CORRELATION, _OPPOSED = 0.6, -0.1


@dataclass(frozen=True)
class Detector:
    """A fitted model of unchanged ground, which measures how far any pixel departs from it.

    Attributes
    ----------
    mad : MadModel
        The IR-MAD fit.
    centre : ndarray, shape (2 × bands, 1)
        The mean of unchanged ground, the earlier date first.
    axes : ndarray, shape (2, bands, bands)
        For each date, the map from centred values to variates of unit variance over all the ground.
    noise : ndarray, shape (bands, 1)
        The standard deviation of each variate's difference on unchanged ground.
    limits : ndarray, shape (2 × bands, 2)
        The lowest and highest value of each band and date, beyond which it may be clipped.
    lines : sequence of Linear
        For each band, the line from the later date to the earlier on unchanged ground.
    correlations : ndarray, shape (bands,)
        The correlation of each band between the dates on unchanged ground.
    darkening : Darkening or None
        The measure of ground that is black on one date only, if there is such ground.
    """

    mad: MadModel
    centre: np.ndarray
    axes: np.ndarray
    noise: np.ndarray
    limits: np.ndarray
    lines: Sequence[Linear]
    correlations: np.ndarray
    darkening: Darkening | None = None

    @property
    def threshold(self) -> float:
        """The magnitude that normal noise passes as rarely as it does three standard deviations."""
        return chi_threshold(len(self.lines), THREE_SIGMA)

    @property
    def is_anchored(self) -> bool:
        """Whether the ground taken as unchanged really looks alike on both dates."""
        return bool(np.median(self.correlations) >= _WEAK_CORRELATION and self.correlations.min() > _OPPOSED)

    def magnitude(self, planes: Sequence[np.ndarray], scales: Sequence[Linear] | None = None) -> np.ndarray:
        """Return each pixel's magnitude of change, in standard deviations of unchanged ground.

        It is √(χ² / max(1, d² / bands)), where d is the lesser of the two dates' distances from the centre. Ground
        that has darkened by a factor of 2.8 reaches the threshold in any case. `planes` are both dates' bands, the
        earlier first, all of one shape. `scales` take their stored numbers to the values that were fitted.
        """
        return map_strips(self._magnitude, planes, scales)[0]

    def is_lit(self, values: np.ndarray) -> np.ndarray:
        """Return which pixels of `values`, both dates stacked as (2 × bands, pixels), have not darkened."""
        return is_lit(self.darkening, values)

    def _magnitude(self, values: np.ndarray) -> list[np.ndarray]:
        bands = len(self.lines)
        darkened = self.darkening.strength(values) if self.darkening else None
        self._unclip(values)
        values -= self.centre
        before, after = self.axes[0] @ values[:bands], self.axes[1] @ values[bands:]
        unusual = np.minimum(squared_length(before), squared_length(after)) / np.float32(bands)
        before -= after
        before /= self.noise
        magnitude = np.sqrt(squared_length(before) / np.maximum(unusual, 1))
        return [magnitude if darkened is None else np.maximum(magnitude, darkened * np.float32(self.threshold))]

    def _unclip(self, values: np.ndarray) -> None:
        """A value at the end of its range only says "at least this": let the other date say how much more."""
        bands = len(self.lines)
        for side, beyond, extreme in ((0, np.less_equal, np.minimum), (1, np.greater_equal, np.maximum)):
            clipped = beyond(values, self.limits[:, side, None])
            for row in np.flatnonzero(clipped.any(axis=1)).tolist():
                line = self.lines[row] if row < bands else self.lines[row - bands].inverse()
                extreme(values[row], line(values[(row + bands) % (2 * bands)]), out=values[row], where=clipped[row])


def fit_detector(
    before: np.ndarray,
    after: np.ndarray,
    names: Sequence[str] | None = None,
    *,
    same_scale: bool = False,
    textbook_start: bool = False,
    is_brightness: bool = True,
) -> Detector:
    """Fit the model of unchanged ground to a sample, of which about a third or more must be unchanged.

    Parameters
    ----------
    before, after : ndarray, shape (bands, pixels)
        The same clear pixels on two dates, in any unit, without the bands that `unfit_bands` finds.
    names : sequence of str, optional
        The bands' common names, such as `nir`. They help to find flooded ground.
    same_scale : bool
        Whether both dates are in one unit, such as reflectance, so that gains near 1 are likely.
    textbook_start : bool
        Start IR-MAD from all pixels alike (Nielsen 2007), which needs most of the ground to be unchanged. By default
        it starts from the best of `find_starts`, and leaves out ground that is black on one date only.
    is_brightness : bool
        Whether low values mean dark ground. Give False for indices and ranks.

    Returns
    -------
    Detector
        The fitted model.
    """
    check_fittable(thinned(before), thinned(after), names)
    sample = FittingSample.of(before, after, names, find_darkened=is_brightness and not textbook_start)
    if textbook_start:
        return _fit(sample, None, False)
    return _fit(sample, sample.starts(same_scale)[0].pixels, same_scale)


def fit_rivals(
    before: np.ndarray,
    after: np.ndarray,
    names: Sequence[str] | None = None,
    *,
    same_scale: bool = False,
    max_extra_misfit: float = np.inf,
) -> list[Detector]:
    """Fit the detector from each distinct start, to see whether the starts agree.

    Parameters
    ----------
    before, after : ndarray, shape (bands, pixels)
        As for `fit_detector`.
    names : sequence of str, optional
        The bands' common names.
    same_scale : bool
        Whether both dates are in one unit.
    max_extra_misfit : float
        Starts whose `Start.misfit` exceeds the best one's by more than this are left out.

    Returns
    -------
    list of Detector
        One for each start, the best first.
    """
    check_fittable(before, after, names)
    sample = FittingSample.of(before, after, names)
    starts = sample.starts(same_scale)
    return [_fit(sample, x.pixels, same_scale) for x in starts if x.misfit <= starts[0].misfit + max_extra_misfit]


def fit_from_stable_ground(
    before: np.ndarray, after: np.ndarray, *, names: Sequence[str] | None = None, max_iterations: int = 100
) -> MadModel:
    """Fit plain IR-MAD from the detector's start, so that it bears far more change than `fit_irmad` alone.

    Parameters
    ----------
    before, after : ndarray, shape (bands, pixels)
        The same clear pixels on two dates, in any unit.
    names : sequence of str, optional
        The bands' common names.
    max_iterations : int
        The most iterations to run.

    Returns
    -------
    MadModel
        The variates, scaled to the noise of unchanged ground, with none of the detector's tolerance.
    """
    check_fittable(before, after, names)
    sample = FittingSample.of(before, after, names)
    x, y = np.vsplit(sample.values, 2)
    return fit_irmad(x, y, names=names, max_iterations=max_iterations, start=sample.starts(False)[0].pixels)


def _fit(sample: FittingSample, start: np.ndarray | None, same_scale: bool) -> Detector:
    inside, (x, y) = sample.values, np.vsplit(sample.values, 2)
    bands = len(x)
    # The threshold grows with the bands, while a change lies along a few variates and must still be able to reach it.
    many_bands = chi_threshold(min(bands, _MAX_USUAL_BANDS), THREE_SIGMA) / chi_threshold(bands, THREE_SIGMA)
    fit = partial(
        fit_irmad,
        x,
        y,
        tolerance=1e-3,
        least_variation=MIN_VARIATION * many_bands,
        start=start,
        min_stable_share=0 if start is None else sample.share_of(_MIN_STABLE_SHARE),
        same_scale=same_scale,
    )
    mad = fit()
    if start is not None and np.linalg.norm(mad.variates(x[:, start], y[:, start]).mean(axis=1)) > _MAX_DRIFT:
        # Where faint change borders on the noise, each iteration takes in more of it, until the fit lies between both.
        mad = replace(fit(max_iterations=_EARLY_ITERATIONS), converged=mad.converged)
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
    centre = centre[:, None].astype(np.float32)
    return Detector(mad, centre, axes, noise, sample.limits, lines, correlations, sample.darkening)


def plain_detector(before: np.ndarray, after: np.ndarray) -> Detector:
    """Make a detector for a sample too small or too uniform to fit. It judges each difference against the median one.

    Parameters
    ----------
    before, after : ndarray, shape (bands, pixels)
        The same clear pixels on two dates, in one unit.

    Returns
    -------
    Detector
        A model with gains of 1.
    """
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
