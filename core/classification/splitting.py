"""Which training pixels are kept back to test on."""

import numpy as np

from isolume.core.statistics.sampling import scramble


def split_pixels(labels: np.ndarray, rows: np.ndarray, cols: np.ndarray, share: float, seed: int = 0) -> np.ndarray:
    """True for `share` of each class's pixels: a proportionate stratified sample (Paolini et al. 2006, §5.2)."""
    held = np.zeros(labels.size, bool)
    order = np.argsort(scramble(rows, cols, seed + 17), kind="stable")
    for label in np.unique(labels):
        members = order[labels[order] == label]
        held[members[: round(share * members.size)]] = True
    return held


def split_sites(labels: np.ndarray, sites: np.ndarray, share: float, seed: int = 0) -> np.ndarray:
    """True for the pixels of `share` of each class's sites: at least one, and never all.

    Neighbouring pixels are alike, so only whole sites tell how well a class is mapped elsewhere.
    """
    held = np.zeros(labels.size, bool)
    for label in np.unique(labels):
        own = np.unique(sites[labels == label])
        count = min(max(round(share * own.size), 1), own.size - 1)
        held |= np.isin(sites, own[np.argsort(scramble(own, own, seed + 17))[:count]])
    return held
