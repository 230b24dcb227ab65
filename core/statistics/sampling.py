"""Seeded samples that depend on a pixel's place alone, and so not on how the image is cut into blocks."""

import math

import numpy as np

HELD_OUT_SHARE = 0.3


def scramble(rows: np.ndarray, cols: np.ndarray, seed: int = 0) -> np.ndarray:
    """A well-mixed uint64 for each place (SplitMix64's finalizer)."""
    x = (rows.astype(np.uint64) << np.uint64(32)) ^ cols.astype(np.uint64)
    x = x + np.uint64((seed + 1) * 0x9E3779B97F4A7C15 % 2**64)
    x = (x ^ (x >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return x ^ (x >> np.uint64(31))


def uniform_at(rows: np.ndarray, cols: np.ndarray, seed: int = 0) -> np.ndarray:
    """A number in [0, 1) for each place: for splits into fitted and held-out pixels."""
    return (scramble(rows, cols, seed + 1_000_003) >> np.uint64(11)) / 2.0**53


def is_held_out(rows: np.ndarray, cols: np.ndarray, share: float = HELD_OUT_SHARE) -> np.ndarray:
    """Whether each pixel belongs to the seeded `share` that is kept out of a fit, so that it can judge that fit."""
    return uniform_at(rows, cols) < share


def stride_for(pixels: int, size: int) -> int:
    """The side of the smallest cell such that one pixel in each gives at most about `size`."""
    return max(1, math.ceil(math.sqrt(pixels / size)))


def sample_positions(rows: range, cols: range, stride: int, seed: int = 0) -> tuple[np.ndarray, np.ndarray]:
    """Those pixels of a window that are in the image's sample: one at random in each stride² cell."""
    cell_rows, cell_cols = np.meshgrid(
        np.arange(rows.start // stride, (rows.stop - 1) // stride + 1),
        np.arange(cols.start // stride, (cols.stop - 1) // stride + 1),
        indexing="ij",
    )
    within = (scramble(cell_rows, cell_cols, seed) % np.uint64(stride * stride)).astype(np.int64)
    row, col = cell_rows * stride + within // stride, cell_cols * stride + within % stride
    inside = (row >= rows.start) & (row < rows.stop) & (col >= cols.start) & (col < cols.stop)
    return row[inside], col[inside]
