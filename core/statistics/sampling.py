"""Seeded samples that depend on a pixel's place alone, and so not on how the image is cut into blocks."""

import math

import numpy as np

HELD_OUT_SHARE = 0.3
_MAX_PIXELS_A_DATE, _MAX_VALUES_A_BAND = 250_000, 1_500_000


def scramble(rows: np.ndarray, cols: np.ndarray, seed: int = 0) -> np.ndarray:
    """Return a well-mixed uint64 for each pixel's row and column, by the last step of the SplitMix64 generator."""
    x = (rows.astype(np.uint64) << np.uint64(32)) ^ cols.astype(np.uint64)
    x = x + np.uint64((seed + 1) * 0x9E3779B97F4A7C15 % 2**64)
    x = (x ^ (x >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return x ^ (x >> np.uint64(31))


def uniform_at(rows: np.ndarray, cols: np.ndarray, seed: int = 0) -> np.ndarray:
    """Draw a number for each pixel that depends only on its place and a seed.

    Parameters
    ----------
    rows, cols : ndarray of int
        The pixels' places in the whole image, in one shape.
    seed : int, optional
        Another seed gives independent numbers.

    Returns
    -------
    ndarray
        Numbers spread evenly from 0 to under 1, in that shape.
    """
    return (scramble(rows, cols, seed + 1_000_003) >> np.uint64(11)) / 2.0**53


def is_held_out(rows: np.ndarray, cols: np.ndarray, share: float = HELD_OUT_SHARE) -> np.ndarray:
    """Tell which pixels are kept out of a fit, so that they can judge it. The choice depends only on their places.

    Parameters
    ----------
    rows, cols : ndarray of int
        The pixels' places in the whole image, in one shape.
    share : float, optional
        The share of the pixels to hold out.

    Returns
    -------
    ndarray of bool
        The held-out pixels, in that shape.
    """
    return uniform_at(rows, cols) < share


def series_sample_size(dates: int) -> int:
    """Return how many pixels to draw from each of so many `dates`. More dates get fewer, so that memory is bounded."""
    return min(_MAX_PIXELS_A_DATE, _MAX_VALUES_A_BAND // dates)


def stride_for(pixels: int, size: int) -> int:
    """Choose the stride of `sample_positions` for a sample of a given size.

    Parameters
    ----------
    pixels : int
        The number of pixels in the image.
    size : int
        About the most pixels that the sample may have.

    Returns
    -------
    int
        The side of the cells that each give one pixel. It is 1 if every pixel fits. [pixel]
    """
    return max(1, math.ceil(math.sqrt(pixels / size)))


def sample_positions(rows: range, cols: range, stride: int, seed: int = 0) -> tuple[np.ndarray, np.ndarray]:
    """Draw an even, seeded sample of an image, with one pixel at random in each square cell.

    The sample of a window is that part of the whole image's sample, so it does not depend on how the image is cut.

    Parameters
    ----------
    rows, cols : range
        The window.
    stride : int
        The side of a cell. [pixel]
    seed : int, optional
        Another seed gives another sample.

    Returns
    -------
    rows, cols : ndarray of int, shape (pixels,)
        The places of the sampled pixels in the whole image.

    Examples
    --------
    >>> rows, cols = sample_positions(range(100), range(100), stride=10)
    >>> rows.size
    100
    """
    cell_rows, cell_cols = np.meshgrid(
        np.arange(rows.start // stride, (rows.stop - 1) // stride + 1),
        np.arange(cols.start // stride, (cols.stop - 1) // stride + 1),
        indexing="ij",
    )
    within = (scramble(cell_rows, cell_cols, seed) % np.uint64(stride * stride)).astype(np.int64)
    row, col = cell_rows * stride + within // stride, cell_cols * stride + within % stride
    inside = (row >= rows.start) & (row < rows.stop) & (col >= cols.start) & (col < cols.stop)
    return row[inside], col[inside]
