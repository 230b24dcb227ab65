"""The mean and deviation of each pixel over time, one date at a time."""

import numpy as np


class RunningMoments:
    """Welford's update, whose memory does not grow with the number of dates."""

    def __init__(self, bands: int, shape: tuple[int, int]) -> None:
        self.count = np.zeros(shape, np.int32)
        self.mean, self._squares = np.zeros((2, bands, *shape), np.float32)

    def add(self, values: np.ndarray, where: np.ndarray) -> None:
        """Take in the pixels `where` of one date's (bands, rows, columns)."""
        self.count += where
        share = 1 / np.maximum(self.count, 1).astype(np.float32)
        for band, mean, squares in zip(values, self.mean, self._squares, strict=True):
            step = np.where(where, band - mean, np.float32(0))
            mean += step * share
            squares += step * step * (1 - share)

    @property
    def deviation(self) -> np.ndarray:
        """The sample standard deviation; 0 with fewer than two dates."""
        return np.sqrt(self._squares / np.maximum(self.count - 1, 1).astype(np.float32))
