"""Which training pixels are kept back to test on."""

import numpy as np

from isolume.core.statistics.sampling import scramble


def split_pixels(labels: np.ndarray, rows: np.ndarray, cols: np.ndarray, share: float, seed: int = 0) -> np.ndarray:
    """Choose training pixels to keep back for a test, as the same share of every class.

    Parameters
    ----------
    labels : ndarray of int, shape (pixels,)
        The class of each pixel.
    rows, cols : ndarray of int, shape (pixels,)
        The pixels' places, which decide the choice together with the seed.
    share : float
        The share to keep back.
    seed : int, optional
        Another seed gives another choice.

    Returns
    -------
    ndarray of bool, shape (pixels,)
        The pixels that are kept back.

    References
    ----------
    Paolini et al. (2006), section 5.2.
    """
    held = np.zeros(labels.size, bool)
    order = np.argsort(scramble(rows, cols, seed + 17), kind="stable")
    for label in np.unique(labels):
        members = order[labels[order] == label]
        held[members[: round(share * members.size)]] = True
    return held


def split_sites(labels: np.ndarray, sites: np.ndarray, share: float, seed: int = 0) -> np.ndarray:
    """Choose whole training sites to keep back for a test.

    Neighbouring pixels are alike, so only whole sites tell how well a class is mapped elsewhere.

    Parameters
    ----------
    labels : ndarray of int, shape (pixels,)
        The class of each pixel.
    sites : ndarray of int, shape (pixels,)
        The number of the polygon or patch that each pixel lies in.
    share : float
        The share of each class's sites to keep back. It is at least one site, and never all of them.
    seed : int, optional
        Another seed gives another choice.

    Returns
    -------
    ndarray of bool, shape (pixels,)
        The pixels that are kept back.
    """
    held = np.zeros(labels.size, bool)
    for label in np.unique(labels):
        own = np.unique(sites[labels == label])
        count = min(max(round(share * own.size), 1), own.size - 1)
        held |= np.isin(sites, own[np.argsort(scramble(own, own, seed + 17))[:count]])
    return held
