"""Pixels in strips of one size."""

from collections.abc import Iterator

import numpy as np


def strips(values: np.ndarray, origin: np.ndarray, size: int) -> Iterator[tuple[slice, np.ndarray]]:
    """Each run of `size` pixels of (features, pixels), less `origin`, over a row of ones for a constant term.

    A strip stays in the processor's cache. The last is padded, since BLAS rounds a ragged end in another way, and
    a pixel's class would then depend on how the image was cut.
    """
    strip = np.ones((len(values) + 1, size), np.float32)
    origin = origin.astype(np.float32)[:, None]
    for start in range(0, values.shape[1], size):
        part = slice(start, min(start + size, values.shape[1]))
        np.subtract(values[:, part], origin, out=strip[:-1, : part.stop - start])
        yield part, strip
