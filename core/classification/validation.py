"""What labelled pixels are used for besides training: testing a classifier, and naming clusters."""

import numpy as np

from isolume.core.classification.splitting import split_pixels, split_sites


def hold_out(
    labels: np.ndarray,
    sites: np.ndarray | None,
    rows: np.ndarray,
    cols: np.ndarray,
    *,
    share: float,
    min_kept: int = 0,
    seed: int = 0,
) -> tuple[np.ndarray, list[int]]:
    """Choose the training pixels to test a classifier on: whole sites where a class can spare one, else single pixels.

    Neighbouring pixels are alike, so a split by pixel, as in Paolini et al. (2006), flatters the classifier.

    Parameters
    ----------
    labels : ndarray of int, shape (pixels,)
        The class of each pixel.
    sites : ndarray of int, shape (pixels,), or None
        The polygon or other site that each pixel comes from. With None, every class is split by pixel.
    rows, cols : ndarray of int, shape (pixels,)
        The places of the pixels, on which the choice depends.
    share : float
        The share of each class to hold out, from 0 to 1.
    min_kept : int
        A class is split by pixel if a split by site would leave it fewer pixels than this to train on.
    seed : int
        Another seed gives another choice.

    Returns
    -------
    held : ndarray of bool, shape (pixels,)
        True for the pixels to test on.
    by_pixel : list of int
        The classes that were split by pixel.
    """
    held, by_pixel = split_pixels(labels, rows, cols, share, seed), []
    for label in np.unique(labels).tolist() if share else ():
        own = labels == label
        by_site = None if sites is None else split_sites(labels[own], sites[own], share, seed)
        if by_site is not None and by_site.any() and np.sum(~by_site) >= min_kept:
            held[own] = by_site
        else:
            by_pixel.append(label)
    return held, by_pixel


def name_clusters(clusters: np.ndarray, labels: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Give each cluster the class that most of its labelled pixels have: the hybrid method of Paolini et al. (2006).

    Parameters
    ----------
    clusters, labels : ndarray of int, shape (pixels,)
        The cluster and the true class of each labelled pixel, both from 0.
    count : int
        The number of clusters.

    Returns
    -------
    classes : ndarray of int, shape (count,)
        The class of each cluster, or -1 if it has no labelled pixel. In a tie it is the lowest.
    purity : ndarray, shape (count,)
        The share of the cluster's labelled pixels that have this class, or NaN if it has none.

    Examples
    --------
    >>> classes, purity = name_clusters(np.array([0, 0, 0, 0, 2]), np.array([1, 1, 1, 0, 0]), 3)
    >>> classes.tolist(), purity.tolist()
    ([1, -1, 0], [0.75, nan, 1.0])
    """
    votes = np.zeros((count, int(labels.max(initial=0)) + 1), int)
    np.add.at(votes, (clusters, labels), 1)
    with np.errstate(invalid="ignore"):
        return np.where(votes.any(axis=1), votes.argmax(axis=1), -1), votes.max(axis=1) / votes.sum(axis=1)
