"""Which MODIS pixels and dates are fit to show that ground is stable."""

from collections.abc import Sequence

import numpy as np

LAGS = (1, 2, 4, 8)
MIN_TO_COMPARE = 5
_MIN_PAIRS = 30
_NOISE_FLOOR = 0.002**2
_SIGMAS = 4.0
_MIN_RATIO = 1.6
_MIN_SHIFT = 0.04


def is_ideal_state(state: np.ndarray) -> np.ndarray:
    """From MOD09GA's state_1km: no cloud, shadow, thick cirrus, heavy aerosol, fire, snow, cloud nearby or open sea."""
    bits = np.nan_to_num(state, nan=0xFFFF).astype(np.uint16)
    cloudy = np.isin(bits & 3, (1, 2)) | ((bits >> 8) & 3 >= 2)
    flagged = bits & sum(1 << bit for bit in (2, 10, 11, 12, 13, 15)) != 0
    return ~(cloudy | flagged | ((bits >> 6) & 3 == 3) | ((bits >> 3) & 7 >= 6))


def variogram_sums(values: np.ndarray, step: int = 1) -> np.ndarray:
    """(2, bands, lags): half the squared differences, summed, and their number, along each `step`-th row and column.

    `values` is (bands, rows, columns), with NaN for pixels to leave out. Sums of several windows add up.
    """
    sums = np.zeros((2, len(values), len(LAGS)))
    for lines in (values[:, ::step], values[:, :, ::step].swapaxes(1, 2)):
        for index, lag in enumerate(LAGS):
            squares = np.square(lines[..., lag:] - lines[..., :-lag])
            sums[0, :, index] += np.nansum(squares, axis=(1, 2), dtype=float) / 2
            sums[1, :, index] += np.isfinite(squares).sum(axis=(1, 2))
    return sums


def semivariance(sums: np.ndarray) -> np.ndarray:
    """(bands, lags): γ(h) = Σ(z(x) − z(x + h))² / 2N; NaN where there are too few pairs."""
    return np.where(sums[1] >= _MIN_PAIRS, sums[0] / np.maximum(sums[1], 1), np.nan)


def variogram_outliers(variograms: np.ndarray, bands: Sequence[str]) -> dict[int, str]:
    """The dates, of (dates, bands, lags), whose spatial pattern is unlike the others', and how.

    Missed cloud, noise and stripes raise γ; blur and haze lower it. A date is an outlier if, in any band at any lag,
    ln γ is over 4 robust deviations from the median of the dates, and γ is also 1.6 times more or less.
    """
    logs = np.log(variograms + _NOISE_FLOOR).reshape(len(variograms), -1)
    found = {}
    for date, (column, excess) in _outliers(logs, np.log(_MIN_RATIO)).items():
        band, lag = divmod(column, len(LAGS))
        found[date] = f"its semivariance in {bands[band]} at lag {LAGS[lag]} is {np.exp(excess):.2g} times the usual"
    return found


def brightness_outliers(means: np.ndarray, bands: Sequence[str]) -> dict[int, str]:
    """The dates, of (dates, bands), that are shifted as a whole, as by an even veil. A variogram cannot see that."""
    return {
        date: f"its mean reflectance in {bands[band]} is {excess:+.3f} from the usual"
        for date, (band, excess) in _outliers(means, _MIN_SHIFT).items()
    }


def _outliers(table: np.ndarray, least: float) -> dict[int, tuple[int, float]]:
    """For each outlying row, its worst column and its distance from that column's median."""
    columns = np.flatnonzero(np.isfinite(table).sum(axis=0) >= MIN_TO_COMPARE)
    if not columns.size:
        return {}
    excess = np.subtract(table[:, columns], np.nanmedian(table[:, columns], axis=0))
    # The upper quartile, not the median: what over a quarter of the dates share is a season, and dropping those dates
    # would make seasonal ground look invariant.
    spread = np.nanquantile(np.abs(excess), 0.75, axis=0, method="lower") / 1.15
    limits = np.maximum(_SIGMAS * spread, least)
    scores = np.nan_to_num(np.abs(excess) / limits)
    worst = scores.argmax(axis=1)
    return {row: (int(columns[at]), float(excess[row, at])) for row, at in enumerate(worst) if scores[row, at] > 1}
