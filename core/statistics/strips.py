"""Per-pixel arithmetic on many bands, in float32 strips that stay in the processor's cache."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from isolume.core.linear import Linear

_STRIP = 32_768


def map_strips(
    function: Callable[[np.ndarray], Sequence[np.ndarray]],
    planes: Sequence[np.ndarray],
    scales: Sequence[Linear] | None = None,
) -> list[np.ndarray]:
    """Apply `function` to every pixel of `planes`, in strips of the shape (planes, pixels) that it may overwrite.

    `scales` are applied to the planes first. Each result has the shape of a plane. Every strip has the same length, and
    the last is padded: BLAS rounds differently for different lengths, and the edges of blocks must not show.
    """
    flat, size = [plane.ravel() for plane in planes], planes[0].size
    values = np.zeros((len(planes), _STRIP), np.float32)
    results: list[np.ndarray] = []
    gains, offsets = np.array([[(x.gain, x.offset)] for x in scales or [Linear()]], np.float32).transpose(2, 0, 1)
    scaled = (gains != 1).any() or offsets.any()
    with np.errstate(over="ignore", invalid="ignore"):  # fill may be any number
        for run in _runs(size, _STRIP) or [slice(0, 0)]:
            count = run.stop - run.start
            for index, plane in enumerate(flat):
                values[index, :count] = plane[run]
            if scaled:
                values *= gains
                values += offsets
            parts = function(values)
            results = results or [np.empty(size, part.dtype) for part in parts]
            for result, part in zip(results, parts, strict=True):
                result[run] = part[:count]
    return [result.reshape(planes[0].shape) for result in results]


def squared_length(vectors: np.ndarray) -> np.ndarray:
    """Return the squared length of each column of a (components, pixels) array."""
    return np.einsum("ij,ij->j", vectors, vectors)


def strips(values: np.ndarray, origin: np.ndarray, size: int) -> Iterator[tuple[slice, np.ndarray]]:
    """Each run of `size` pixels of (features, pixels), less `origin`, over a row of ones for a constant term.

    A strip stays in the processor's cache. The last is padded, since BLAS rounds a ragged end in another way, and
    a pixel's class would then depend on how the image was cut.
    """
    strip = np.ones((len(values) + 1, size), np.float32)
    origin = origin.astype(np.float32)[:, None]
    for part in _runs(values.shape[1], size):
        np.subtract(values[:, part], origin, out=strip[:-1, : part.stop - part.start])
        yield part, strip


def _runs(pixels: int, size: int) -> list[slice]:
    return [slice(start, min(start + size, pixels)) for start in range(0, pixels, size)]
