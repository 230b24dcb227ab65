"""Ordinal conversion (Nelson et al. 2005), and histogram matching, which goes through the same ranks."""

from dataclasses import dataclass

import numpy as np

_MAX_KNOTS = 4096


@dataclass(frozen=True)
class Curve:
    """A rising map: straight between its knots, and of slope `outer_gain` beyond them."""

    x: np.ndarray
    y: np.ndarray
    outer_gain: float = 0.0

    def __call__(self, values: np.ndarray) -> np.ndarray:
        beyond = values - np.clip(values, self.x[0], self.x[-1])
        return (np.interp(values, self.x, self.y) + self.outer_gain * beyond).astype(np.float32)


def average_ranks(counts: np.ndarray, below: int = 0) -> np.ndarray:
    """The rank, from 1, of each of a rising run of values that `counts` pixels have; ties share their average.

    `below` pixels come before the run. A value that no pixel has falls half way between its neighbours.
    """
    return below + np.cumsum(counts, dtype=np.int64) - (counts - 1) / 2


def rank_curve(values: np.ndarray) -> Curve:
    """From a value to its average rank among `values`, divided by their number."""
    levels, counts = np.unique(values, return_counts=True)
    return Curve(levels, average_ranks(counts) / values.size)


def matching_curve(values: np.ndarray, target: np.ndarray) -> Curve:
    """The map that gives `values` the distribution of as many `target` values.

    Tied values go to the mean of the target values that hold the same ranks, so the mean is matched exactly.
    """
    ordered, wanted = np.sort(values).astype(float), np.sort(target).astype(float)
    starts = np.flatnonzero(np.diff(ordered, prepend=-np.inf))
    if starts.size > _MAX_KNOTS:
        # Knots crowd towards both ends, where a value's rank says least about its neighbours'.
        spaced = (1 - np.cos(np.linspace(0, np.pi, _MAX_KNOTS))) / 2
        starts = starts[np.unique(np.rint(spaced * (starts.size - 1)).astype(int))]
    counts = np.diff(starts, append=ordered.size)
    x, y = (np.add.reduceat(each, starts) / counts for each in (ordered, wanted))
    return Curve(x, y, float(wanted.std() / ordered.std()) if starts.size > 1 else 0.0)
