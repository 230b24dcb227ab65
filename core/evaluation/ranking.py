"""Measures that compare corrections, whatever unit each gives its result in."""

import numpy as np


def rank_sums(scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Rank some methods in each of several tests, and add up each method's ranks, as in table 5 of Song et al. (2001).

    Parameters
    ----------
    scores : ndarray, shape (tests, methods)
        The lowest score of a test is the best. NaN counts as the worst.

    Returns
    -------
    ranks : ndarray, shape (tests, methods)
        The ranks, from 1. Equal scores share their mean rank.
    sums : ndarray, shape (methods,)
        The sum of each method's ranks. The lowest wins.

    Examples
    --------
    >>> rank_sums(np.array([[0.1, 0.3, 0.2], [5.0, 5.0, 9.0]]))[1].tolist()
    [2.5, 4.5, 5.0]
    """
    scores = np.where(np.isnan(scores), np.inf, scores)
    own, others = scores[:, :, None], scores[:, None, :]
    ranks = (others < own).sum(axis=2) + ((others == own).sum(axis=2) + 1) / 2
    return ranks, ranks.sum(axis=0)


def instability(values: np.ndarray) -> np.ndarray:
    """Measure how much unchanged ground differs between dates, against how much it differs from place to place.

    It is the root mean square difference between two dates, over all pairs of dates, divided by the standard deviation
    of the ground within a date. A correction cannot improve it by making all values smaller. The measure is
    isolume's own.

    Parameters
    ----------
    values : ndarray, shape (dates, bands, pixels)
        The same stable pixels on two or more dates, in any one unit.

    Returns
    -------
    ndarray, shape (bands,)
        0 where the dates agree exactly. [standard deviations of the ground]

    Examples
    --------
    >>> instability(np.array([[[-2, 2]], [[-1, 3]]])).tolist()
    [0.5]
    """
    between_dates = 2 * values.var(axis=0, ddof=1, dtype=float).mean(axis=1)
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.sqrt(between_dates / values.var(axis=2, dtype=float).mean(axis=0))
