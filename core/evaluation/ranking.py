"""Measures that compare corrections, whatever unit each gives its result in."""

import numpy as np


def rank_sums(scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The ranks of (tests, methods), lowest score first, and each method's sum (Song et al. 2001, table 5).

    Ties share their mean rank. NaN comes last.
    """
    scores = np.where(np.isnan(scores), np.inf, scores)
    own, others = scores[:, :, None], scores[:, None, :]
    ranks = (others < own).sum(axis=2) + ((others == own).sum(axis=2) + 1) / 2
    return ranks, ranks.sum(axis=0)


def instability(values: np.ndarray) -> np.ndarray:
    """For each band of (dates, bands, pixels): the RMS difference between dates, over the ground's standard deviation.

    A correction cannot improve it by making all values smaller.
    """
    between_dates = 2 * values.var(axis=0, ddof=1, dtype=float).mean(axis=1)
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.sqrt(between_dates / values.var(axis=2, dtype=float).mean(axis=0))
