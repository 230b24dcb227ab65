"""Matching bright objects with their shadows, on a grid of cells."""

from dataclasses import dataclass

import numpy as np
from scipy import fft, ndimage

_MAX_STEPS = 120
_MAX_CELLS = 150_000
_MIN_MATCHES = 12
_STANDS_OUT = 2.0


def find_offset(bright: np.ndarray, dark: np.ndarray, reach: int) -> np.ndarray | None:
    """The (rows, columns) within `reach` that lay most of `bright` on `dark`, if no other direction comes close."""
    if min(bright.sum(), dark.sum()) < _MIN_MATCHES:
        return None
    reach = min(reach, max(bright.shape))
    shape = [fft.next_fast_len(size + reach + 1, real=True) for size in np.maximum(bright.shape, reach)]
    spectrum = fft.rfft2(dark.astype(np.float32), shape)
    spectrum *= fft.rfft2(bright.astype(np.float32), shape).conj()
    lags = np.arange(-reach, reach + 1)
    matches = np.rint(fft.irfft2(spectrum, shape)[np.ix_(lags, lags)])
    best = np.array(np.unravel_index(matches.argmax(), matches.shape)) - reach
    behind = lags[:, None] * best[0] + lags * best[1] <= 0
    chance = np.median(matches[behind])
    rival = max(_STANDS_OUT * (matches[behind].max() - chance), _MIN_MATCHES)
    return best.astype(float) if matches.max() - chance >= rival else None


@dataclass(frozen=True)
class Matches:
    """For each label, the offset at which its shadow fits best."""

    offsets: np.ndarray
    """(labels, 2)."""
    share: np.ndarray
    """How much of the object then lies on dark ground."""


def match_shadows(
    labels: np.ndarray, count: int, dark: np.ndarray, hidden: np.ndarray, nearest: np.ndarray, farthest: np.ndarray
) -> Matches:
    """Slide each object from one offset to the other, as Fmask does over cloud heights (Zhu and Woodcock 2012)."""
    rows, cols = np.nonzero(labels)
    thin = -(-rows.size // _MAX_CELLS) or 1
    rows, cols = rows[::thin], cols[::thin]
    members = labels[rows, cols]
    sizes = np.bincount(members, minlength=count + 1)
    state = np.pad(np.where(dark, np.uint8(2), ~hidden), 1)
    best = Matches(np.zeros((count + 1, 2), int), np.zeros(count + 1))
    steps = int(min(np.abs(farthest - nearest).max() + 1, _MAX_STEPS))
    for offset in np.rint(np.linspace(nearest, farthest, steps + 1)).astype(int):
        under = state[
            np.clip(rows + offset[0] + 1, 0, state.shape[0] - 1), np.clip(cols + offset[1] + 1, 0, state.shape[1] - 1)
        ]
        _, lit, shaded = np.bincount(members * 3 + under, minlength=3 * (count + 1)).reshape(-1, 3).T
        # Ground that is hidden says nothing, but a sliver of the object is no match.
        share = shaded / np.maximum(lit + shaded, np.maximum(sizes / 2, 1))
        better = share > best.share
        best.offsets[better], best.share[better] = offset, share[better]
    return best


def cast(labels: np.ndarray, chosen: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """Where the `chosen` labels fall when each is moved by its offset."""
    rows, cols = (index.astype(np.int32) for index in np.nonzero(chosen[labels]))
    members = labels[rows, cols]
    rows += offsets[:, 0].astype(np.int32)[members]
    cols += offsets[:, 1].astype(np.int32)[members]
    inside = (rows >= 0) & (rows < labels.shape[0]) & (cols >= 0) & (cols < labels.shape[1])
    fallen = np.zeros(labels.shape, bool)
    fallen[rows[inside], cols[inside]] = True
    return fallen


def moved(mask: np.ndarray, offset: np.ndarray) -> np.ndarray:
    """The mask shifted; what comes in from beyond its edge is true."""
    return ndimage.shift(mask.view(np.uint8), np.rint(offset), order=0, cval=1).view(bool)


def grown(mask: np.ndarray, cells: int) -> np.ndarray:
    return ndimage.maximum_filter(mask, 2 * cells + 1) if mask.any() else mask
