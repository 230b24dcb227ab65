"""The fit of one band, and the checks that it must pass before it is applied."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any

import numpy as np

from isolume.core.errors import AssumptionError
from isolume.core.linear import Linear
from isolume.core.normalization.agreement import WEAKEST_CORRELATION
from isolume.core.normalization.ranks import Curve
from isolume.core.statistics.lines import correlation
from isolume.core.statistics.quantization import rounding_step

_MIN_CLEAR_PIXELS = 30
_MAX_CHECKED_PIXELS = 30_000
_MIN_PIFS = 20
_NARROWEST_RANGE = 0.25
"""Of the PIFs' spread to the scene's."""
_MIN_LEVELS = 4
_ABSURD_IN_REFLECTANCE = 3
_ABSURD_IN_CONTRAST = 5


class Problem(StrEnum):
    """What can be wrong with a normalization. Each value is also the code of a process's warning."""

    FEW_PIFS = "few-pifs"
    """The line rests on fewer than 20 pixels."""
    NARROW_RANGE = "narrow-range"
    """The PIFs are too alike in brightness to fix a gain."""
    SCATTERED_PIFS = "scattered-pifs"
    """The PIFs do not lie on a line."""
    NEGATIVE_GAIN = "negative-gain"
    """The line falls, so the band is left as it was."""
    ABSURD_GAIN = "absurd-gain"
    """The gain is several times more or less than is plausible, so the band is left as it was."""
    NO_STABLE_GROUND = "no-stable-ground"
    """No ground lies on a line between the dates, so nothing shows that the result is right."""
    LITTLE_STABLE_GROUND = "little-stable-ground"
    """Under 30% of the clear ground is stable."""
    WORSE_THAN_INPUT = "worse-than-input"
    """Stable ground agrees less with the reference than it did before."""
    POOR_FIT = "poor-fit"
    """Stable ground still differs from the reference by a gain or an offset."""


type Problems = dict[Problem, list[str]]
"""For each problem that was found, the bands that have it. Each is a name with a figure, such as `red (r = 0.41)`."""


@dataclass(frozen=True)
class BandFit:
    """The fit of one band of one date, and the pseudo-invariant features (PIFs) that it rests on.

    Attributes
    ----------
    map : Linear or Curve
        From the date's values to the reference's. Call it on the band.
    pifs : int or None
        The number of PIFs, if the method has any.
    points : (ndarray, ndarray) or None
        The PIFs' values on this date and on the reference, if they are the same pixels on both.
    details : dict
        More figures of the method, for a report.
    rejected : bool
        Whether `check_fits` found that the line cannot be right, and replaced it by one that changes nothing.
    """

    map: Linear | Curve
    pifs: int | None = None
    points: tuple[np.ndarray, np.ndarray] | None = None
    details: Mapping[str, Any] = field(default_factory=dict)
    rejected: bool = False

    @classmethod
    def through(
        cls, x: np.ndarray, y: np.ndarray, line: Callable[[np.ndarray, np.ndarray], Linear], **details: Any
    ) -> "BandFit":
        """Fit the function `line` to the PIFs `x` and `y`, and keep `details`. With under two PIFs the gain is 0."""
        return cls(line(x, y) if x.size > 1 else Linear(0.0), x.size, (x, y), details)


def require_clear_pixels(count: int) -> None:
    """Raise an AssumptionError if `count` pixels, clear on the dates compared, are too few to fit and judge a line."""
    if count < _MIN_CLEAR_PIXELS:
        raise AssumptionError(
            f"only {count} pixels are clear on the dates compared: too few PIFs to fit and judge a line. "
            "Use a larger overlap or clearer scenes, or correct each scene with dos3."
        )


def band_labels(names: Sequence[str] | None, count: int) -> Sequence[str]:
    """Return `names`, or `b1`, `b2` and so on for `count` bands that have none."""
    return [f"b{number + 1}" for number in range(count)] if names is None else names


def check_fits(
    fits: Sequence[BandFit],
    values: np.ndarray,
    target: np.ndarray,
    *,
    names: Sequence[str] | None = None,
    expected_gains: Sequence[float | None] | None = None,
) -> tuple[list[BandFit], Problems]:
    """Find what is wrong with one date's fits, and reject the lines that cannot be right.

    Parameters
    ----------
    fits : sequence of BandFit
        The fit of each band.
    values, target : ndarray, shape (bands, pixels)
        The date and its reference, at pixels that are clear on both.
    names : sequence of str, optional
        The names of the bands, for the problems. By default they are b1, b2 and so on.
    expected_gains : sequence of float or None, optional
        The gain that calibration and the sun's height alone would give each band. A gain is absurd beyond a factor of 3
        from it. Without it, a gain is absurd if it leaves the contrast 5 times too high or too low.

    Returns
    -------
    fits : list of BandFit
        The same fits. A rejected one has `rejected` set, and a map that changes nothing.
    problems : Problems
        What is wrong, which is empty if nothing is.

    Examples
    --------
    >>> values = np.arange(100.0)[None]
    >>> fits, problems = check_fits([BandFit(Linear(-2.0))], values, 2 * values)
    >>> fits[0].rejected, problems[Problem.NEGATIVE_GAIN]
    (True, ['b1 (-2)'])
    """
    checked, every = [], max(1, values.shape[1] // _MAX_CHECKED_PIXELS)
    problems: Problems = {}
    expected_gains = [None] * len(fits) if expected_gains is None else expected_gains
    each = zip(band_labels(names, len(fits)), fits, values[:, ::every], target[:, ::every], expected_gains, strict=True)
    for name, band, x, y, expected in each:
        found = _doubts(band, x, y)
        if isinstance(band.map, Linear) and (faults := _faults(band, x, y, expected)):
            found |= faults
            band = replace(band, map=Linear(), details={**band.details, "rejected_gain": band.map.gain}, rejected=True)
        for problem, figure in found.items():
            problems.setdefault(problem, []).append(f"{name} ({figure})")
        checked.append(band)
    return checked, problems


def _spread(values: np.ndarray) -> float:
    """A standard deviation that cloud does not inflate."""
    low, high = np.percentile(values, [25, 75])
    return float(high - low) / 1.349


def _doubts(band: BandFit, x: np.ndarray, y: np.ndarray) -> dict[Problem, str]:
    found = {}
    if band.pifs is not None and band.pifs < _MIN_PIFS:
        found[Problem.FEW_PIFS] = str(band.pifs)
    if band.pifs is not None and band.pifs < 2:
        return found
    for fitted, whole in zip(band.points or (x, y), (x, y), strict=True):
        low, high = np.percentile(fitted, [1, 99])
        few_levels = high - low <= (_MIN_LEVELS - 1.5) * rounding_step(whole)
        if few_levels or fitted.std() < _NARROWEST_RANGE * _spread(whole):
            found[Problem.NARROW_RANGE] = f"{low:.4g} to {high:.4g}"
    if band.points and 0 < (r := correlation(*band.points)) < WEAKEST_CORRELATION:
        found[Problem.SCATTERED_PIFS] = f"r = {r:.2f}"
    return found


def _faults(band: BandFit, x: np.ndarray, y: np.ndarray, expected: float | None) -> dict[Problem, str]:
    assert isinstance(band.map, Linear)
    gain = band.map.gain
    if band.pifs is not None and band.pifs < 2:
        return {Problem.FEW_PIFS: str(band.pifs)}
    if not gain > 0:
        return {Problem.NEGATIVE_GAIN if gain < 0 else Problem.ABSURD_GAIN: f"{gain:.3g}"}
    if expected is not None:
        factors, limit = [gain / expected], _ABSURD_IN_REFLECTANCE
    else:
        spreads = [(_spread(x), _spread(y)), (float(x.std()), float(y.std()))]
        factors, limit = [gain * own / wanted for own, wanted in spreads if own and wanted], _ABSURD_IN_CONTRAST
    if factors and all(not 1 / limit < factor < limit for factor in factors):
        return {Problem.ABSURD_GAIN: f"{gain:.3g}, where about {gain / factors[0]:.3g} is expected"}
    return {}
