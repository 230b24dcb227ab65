"""Finding the way from clouds to their shadows, and refusing to when the image does not show one."""

import math

import numpy as np
from scipy import fft, ndimage

MIN_MATCHED_CELLS = 12
"""Fewer cells of shadow than this prove nothing."""
_MAX_REACH_CELLS = 400
_MAX_TILES, _TILE_CELLS = 4, 512
_SURROUND_CELLS = 4
_MIN_MATCHED_SHARE = 0.1
# A sensor that looks 10° off nadir turns the shadow's direction by this much under a high sun.
_MAX_TURN_DEG = 20.0
_MARGINS = {False: (1.5, 1.25), True: (1.1, 0.5)}
"""By how much the best shift must beat its rivals: by whether the objects are surely cloud, then with a known sun."""


def find_shadow_offset(
    bright: np.ndarray,
    dark: np.ndarray,
    hidden: np.ndarray,
    reach: float,
    direction: tuple[float, float] | None = None,
    *,
    surely_cloud: bool = False,
) -> np.ndarray | None:
    """Find the shift that lays bright objects on dark patches of their own shape.

    A shift scores by the dark cells under the objects, less those just around them, so a lake or a dark forest that
    is merely large scores little. Some shift always scores best. It counts as evidence of shadows only if it explains
    a tenth of the objects' area, matches 24 more cells than it is long, and scores half as much again as any
    shift in another direction. Less is asked of a shift that points away from the sun.

    Parameters
    ----------
    bright, dark : ndarray of bool, shape (rows, columns)
        The cells that may be cloud, and those that may be shadow.
    hidden : ndarray of bool, shape (rows, columns)
        The cells that could not show a shadow: fill, cloud and water.
    reach : float
        The longest shift to try. [cells]
    direction : (float, float), optional
        Any vector, down and across, that points the way shadows must fall.
    surely_cloud : bool
        Whether the objects are known to be cloud. They then have shadows somewhere, and the best shift need hardly
        stand out.

    Returns
    -------
    ndarray of shape (2,), or None
        The rows and columns from a cloud to its shadow, or None if there is no such evidence. [cells]

    Examples
    --------
    >>> bright, dark = np.zeros((2, 60, 60), bool)
    >>> bright[30:38, 40:46] = dark[20:28, 25:31] = True
    >>> find_shadow_offset(bright, dark, bright, 30).tolist()
    [-10.0, -15.0]
    >>> dark[45:53, 10:16] = True  # as good a match in another direction
    >>> find_shadow_offset(bright, dark, bright, 30) is None
    True
    """
    dark = dark & ~hidden
    if min(np.count_nonzero(bright), np.count_nonzero(dark)) < MIN_MATCHED_CELLS:
        return None
    reach = int(min(max(reach, _SURROUND_CELLS), _MAX_REACH_CELLS, max(bright.shape)))
    scores, outline_cells = _score_shifts(bright, dark, hidden, reach)
    lags = np.mgrid[-reach : reach + 1, -reach : reach + 1]
    allowed = scores if direction is None else np.where(_points_along(lags, direction), scores, 0)
    peak = np.unravel_index(allowed.argmax(), scores.shape)
    offset, best = np.array(peak, float) - reach, allowed[peak]
    # The farther a match is sought, the larger are those that chance provides.
    by_chance = (2 * MIN_MATCHED_CELLS + math.hypot(*offset)) / (1 if direction is None else 3)
    if best < max(MIN_MATCHED_CELLS, by_chance, _MIN_MATCHED_SHARE * outline_cells):
        return None
    margin = _MARGINS[surely_cloud][direction is not None]
    rivals, _ = ndimage.label(scores > best / margin)
    # Clouds at other heights match in the same direction, and the flanks of the best match are no rivals either.
    own = (rivals == rivals[peak]) & (scores <= 1.25 * best) | _points_along(lags, offset)
    return offset if own[rivals > 0].all() else None


def _points_along(lags: np.ndarray, direction: tuple[float, float] | np.ndarray) -> np.ndarray:
    along = lags[0] * direction[0] + lags[1] * direction[1]
    return along > math.cos(math.radians(_MAX_TURN_DEG)) * math.hypot(*direction) * np.hypot(*lags)


def _score_shifts(bright: np.ndarray, dark: np.ndarray, hidden: np.ndarray, reach: int) -> tuple[np.ndarray, int]:
    """The score of every shift, and how many bright cells lie near enough to an edge to be sure to take part.

    Only the tiles with the most cloud edge are used, so the cost does not grow with the image.
    """
    corners = [(r, c) for r in range(0, bright.shape[0], _TILE_CELLS) for c in range(0, bright.shape[1], _TILE_CELLS)]
    tiles = [np.s_[row : row + _TILE_CELLS, col : col + _TILE_CELLS] for row, col in corners]
    tiles.sort(key=lambda tile: -np.count_nonzero(bright[tile][1:] != bright[tile][:-1]))
    scores, outline_cells = np.zeros((2 * reach + 1, 2 * reach + 1), np.float32), 0
    for tile in tiles[:_MAX_TILES]:
        area = tuple(slice(max(part.start - reach, 0), part.stop + reach) for part in tile)
        objects, seen = np.zeros(bright[area].shape, bool), ~hidden[area]
        own = tuple(slice(t.start - a.start, t.stop - a.start) for t, a in zip(tile, area, strict=True))
        objects[own] = bright[tile]
        if not objects.any() or not seen.any():
            continue
        surround = ndimage.maximum_filter(objects, 2 * _SURROUND_CELLS + 1) & ~ndimage.maximum_filter(bright[area], 3)
        weight = np.float32(min(1.0, objects.sum() / max(surround.sum(), 1)))
        darkness = (dark[area] - np.float32(dark[area].sum() / seen.sum())) * seen
        shape = [fft.next_fast_len(max(size, reach) + reach + 1, real=True) for size in objects.shape]
        spectrum, lags = fft.rfft2(darkness, shape), np.arange(-reach, reach + 1)
        under, around = (
            fft.irfft2(spectrum * fft.rfft2(kernel.astype(np.float32), shape).conj(), shape)[np.ix_(lags, lags)]
            for kernel in (objects, surround)
        )
        scores += under - weight * np.maximum(around, 0)  # lit surroundings alone are no shadow
        outline_cells += int(np.count_nonzero(objects & ~ndimage.minimum_filter(objects, 2 * _SURROUND_CELLS + 1)))
    return scores, outline_cells
