"""Stable ground, found with no help from the normalization that it is to judge.

Ground is stable where all bands at once lie on one rising line each between two dates. The search is least
trimmed squares over all bands (Rousseeuw and Van Driessen's concentration steps), from many starts. No gain or
offset of either date changes what it finds. Arrays are (bands, pixels).
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from isolume.core.statistics.lines import trimmed_deviation
from isolume.core.statistics.quantization import dither

MIN_PIXELS = 30
_STARTS = 60
_SEARCHED_PIXELS = 1500
_REFINED_PIXELS = 10_000
_CORE_SHARE = 0.25
_KEPT = 0.975
"""The share of stable pixels that the limit lets in, if their noise is normal."""


@dataclass(frozen=True)
class _Lines:
    """For each band (bands, 1): a line, and the deviation of stable ground from it."""

    gain: np.ndarray
    offset: np.ndarray
    sigma: np.ndarray

    @classmethod
    def through(cls, x: np.ndarray, y: np.ndarray) -> "_Lines":
        gain = (y.std(axis=1, keepdims=True) + 1e-9) / (x.std(axis=1, keepdims=True) + 1e-9)
        residuals = y - gain * x
        return cls(gain, residuals.mean(axis=1, keepdims=True), residuals.std(axis=1, keepdims=True) + 1e-5)

    def distances(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        return np.square((y - self.gain * x - self.offset) / self.sigma).sum(axis=0)

    @property
    def width(self) -> np.ndarray:
        """The deviation in a measure that treats both dates alike."""
        return self.sigma / np.sqrt(self.gain)


def find_stable(values: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Find the ground that did not change between two dates, whatever gain and offset lie between them.

    Ground is stable where all bands at once lie on one rising line each. The search is least trimmed squares, from many
    seeded starts.

    Parameters
    ----------
    values, target : ndarray, shape (bands, pixels)
        The two dates, at pixels that are clear on both.

    Returns
    -------
    ndarray of bool, shape (pixels,)
        The pixels that agree best, or none if there are under 30. `Agreement` tells whether they agree well enough.

    References
    ----------
    Rousseeuw and Van Driessen (2006).
    """
    if values.shape[1] < MIN_PIXELS:
        return np.zeros(values.shape[1], bool)
    rng = np.random.default_rng(1)
    x, y = (np.array([_standard(dither(band, rng)) for band in date]) for date in (values, target))
    order = rng.permutation(x.shape[1])
    lines = _search(x[:, order[:_SEARCHED_PIXELS]], y[:, order[:_SEARCHED_PIXELS]], rng)
    some_x, some_y = x[:, order[:_REFINED_PIXELS]], y[:, order[:_REFINED_PIXELS]]
    limit = special.chdtri(len(x), 1 - _KEPT)
    for _ in range(15):
        kept = lines.distances(some_x, some_y) < limit
        if kept.sum() < 3:
            break
        lines = _Lines.through(some_x.compress(kept, axis=1), some_y.compress(kept, axis=1))
        lines = _Lines(lines.gain, lines.offset, lines.sigma / trimmed_deviation(len(x), _KEPT))
    return lines.distances(x, y) < limit


def _standard(band: np.ndarray) -> np.ndarray:
    return (band - band.mean()) / (band.std() or 1.0)


def _search(x: np.ndarray, y: np.ndarray, rng: np.random.Generator) -> _Lines:
    core, found = max(10, int(_CORE_SHARE * x.shape[1])), []
    for _ in range(_STARTS):
        kept = rng.choice(x.shape[1], 3, replace=False)
        lines = _Lines.through(x[:, kept], y[:, kept])
        lines = _Lines(lines.gain, lines.offset, np.sqrt(lines.gain))
        for _ in range(3):
            found.append(lines)
            kept = np.argpartition(lines.distances(x, y), core)[:core]
            lines = _Lines.through(x[:, kept], y[:, kept])
        found.append(lines)
    # The narrowest core gives the scale. It cannot give the lines too: any line through a large lake is as narrow.
    width = min((lines.width for lines in found[3::4]), key=lambda width: np.log(width).sum())
    width = width / trimmed_deviation(len(x), _CORE_SHARE)
    scaled = [_Lines(lines.gain, lines.offset, width * np.sqrt(lines.gain)) for lines in found]
    limit = special.chdtri(len(x), 1 - _KEPT)
    return min(scaled, key=lambda lines: np.minimum(lines.distances(x, y), limit).sum())
