"""The rule by which overlapping images are joined: the mean of those that show a pixel best."""

from collections.abc import Sequence

import numpy as np

from isolume.core.arrays import as_float32
from isolume.core.errors import InvalidParameterError
from isolume.core.quality import Quality, flag_where, has_flag


class Mosaic:
    """A mosaic that images are added to one at a time, so that only one is in memory.

    Each image ranks a pixel as empty, as having some bands, as having all bands, or as clear. Only the images of the
    highest rank enter its mean. So cloud counts only where no image is clear.

    Parameters
    ----------
    bands : int
        The number of bands.
    shape : tuple of int
        The rows and columns of the mosaic.
    """

    def __init__(self, bands: int, shape: tuple[int, int]) -> None:
        self._total, self._count = np.zeros((2, bands, *shape), np.float32)
        self._rank = np.zeros(shape, np.uint8)
        self._flags = np.full(shape, Quality.FILL, np.uint8)

    def add(self, values: np.ndarray, flags: np.ndarray, usable: np.ndarray, at: tuple[slice, slice]) -> None:
        """Add one image.

        Parameters
        ----------
        values : ndarray, shape (bands, rows, columns)
            Its pixels, with NaN for no data.
        flags : ndarray of uint8, shape (rows, columns)
            Its `Quality` flags, with `FILL` wherever a band has no data.
        usable : ndarray of bool, shape (rows, columns)
            Its clear pixels.
        at : tuple of two slices
            The rows and columns of the mosaic that it covers.
        """
        valid, best = np.isfinite(values), self._rank[at]
        rank = valid.any(axis=0).astype(np.uint8) + ~has_flag(flags, Quality.FILL) + usable
        better, counted = rank > best, (rank >= best) & (rank > 0)
        for sums, more in ((self._total, np.where(valid, values, 0)), (self._count, valid)):
            np.copyto(sums[:, *at], 0, where=better)
            sums[:, *at] += more * counted
        self._flags[at] = np.where(better, 0, self._flags[at]) | flags * counted
        np.maximum(best, rank, out=best)

    def result(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the mean (bands, rows, columns), with NaN for no data, and the flags of the images in that mean."""
        with np.errstate(invalid="ignore"):
            return self._total / self._count, self._flags


def mosaic_images(
    images: Sequence[np.ndarray],
    flags: Sequence[np.ndarray] | None = None,
    corners: Sequence[tuple[int, int]] | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """Join images on one grid into one, with their mean where they overlap.

    In an overlap, cloud, shadow, snow and saturation count only where no image is clear. The images must be in one
    unit: convert DN of different calibration or sun to reflectance first.

    Parameters
    ----------
    images : sequence of array_like, shape (bands, rows, columns)
        The images, with NaN for no data.
    flags : sequence of ndarray of uint8, shape (rows, columns), optional
        The `Quality` flags of each image. A pixel with any flag is not clear.
    corners : sequence of (int, int), optional
        The row and column of the mosaic at which each image starts. By default all start at (0, 0).

    Returns
    -------
    values : ndarray of float32, shape (bands, rows, columns)
        The mosaic, large enough for every image, with NaN for no data.
    flags : ndarray of uint8, shape (rows, columns)
        The flags of the images that entered each pixel.

    References
    ----------
    Clark and Pellikka, who average the scenes of one pass.

    Examples
    --------
    >>> mosaic_images([[[[1, 1]]], [[[3, 3]]]], corners=[(0, 0), (0, 1)])[0]
    array([[[1., 2., 3.]]], dtype=float32)
    """
    starts, shapes = np.array([(0, 0)] * len(images) if corners is None else corners), list(map(np.shape, images))
    if not shapes or any(len(shape) != 3 or shape[0] != shapes[0][0] for shape in shapes):
        raise InvalidParameterError("give one or more arrays (bands, rows, columns) with the same bands", "images")
    if starts.shape != (len(images), 2) or (starts < 0).any():
        raise InvalidParameterError("give one row and column, counted from 0, for each image", "corners")
    stops = starts + [shape[1:] for shape in shapes]
    mosaic = Mosaic(shapes[0][0], tuple(stops.max(axis=0)))
    for index, image in enumerate(map(as_float32, images)):
        own = flag_where(~np.isfinite(image).all(axis=0), Quality.FILL)
        if flags is not None:
            own |= np.asarray(flags[index], np.uint8)
        rows, cols = map(slice, starts[index], stops[index])
        mosaic.add(image, own, own == 0, (rows, cols))
    return mosaic.result()


def seam_difference(first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, float]:
    """Measure how much two images differ where they overlap, which tells whether a seam will show.

    Parameters
    ----------
    first, second : ndarray, shape (bands, pixels)
        Both images, at pixels that are clear on both.

    Returns
    -------
    difference : ndarray, shape (bands,)
        The mean of the second less that of the first. [unit of the images]
    share : float
        The sum of its sizes over the bands, as a share of the first image's brightness.
    """
    level = first.mean(axis=1, dtype=float)
    difference = second.mean(axis=1, dtype=float) - level
    return difference, float(np.abs(difference).sum() / max(np.abs(level).sum(), 1e-12))
