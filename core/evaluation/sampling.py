"""Stratified random samples of a map, from which its accuracy and the true areas can be estimated."""

import numpy as np

from isolume.core.statistics.sampling import uniform_at


def allocate_samples(total: int, weights: np.ndarray, minimum: int, pixels: np.ndarray) -> np.ndarray:
    """Share out a sample among strata in proportion to their weights, with a floor for the small ones.

    Olofsson et al. (2014) advise 50 to 100 samples in each rare class, and the rest in proportion to area.

    Parameters
    ----------
    total : int
        The size of the sample.
    weights : ndarray, shape (strata,)
        Positive weights: the areas of the strata, or ones for an equal share.
    minimum : int
        The fewest samples in a stratum. If `total` does not allow it, the strata get equal shares.
    pixels : ndarray of int, shape (strata,)
        The pixels of each stratum. No stratum gets more samples than that.

    Returns
    -------
    ndarray of int, shape (strata,)
        The samples of each stratum. They add up to `total`, or to all the pixels if those are fewer.

    Examples
    --------
    >>> pixels = np.array([1000, 33_000, 66_000])
    >>> allocate_samples(500, pixels, 50, pixels).tolist()
    [50, 150, 300]
    """
    total, floors = min(total, int(pixels.sum())), np.minimum(minimum, pixels)
    if floors.sum() > total:
        weights, floors = np.ones(pixels.size), np.zeros(pixels.size)
    # Find, by halving, the samples for each unit of weight at which the shares add up to the total.
    low, high = 0.0, float(np.max(pixels / weights))
    for _ in range(100):
        middle = (low + high) / 2
        low, high = (middle, high) if np.clip(middle * weights, floors, pixels).sum() < total else (low, middle)
    shares = np.clip(high * weights, floors, pixels).round(6)
    counts = shares.astype(int)
    counts[np.argsort(counts - shares, kind="stable")[: total - counts.sum()]] += 1
    return counts


def random_order(rows: np.ndarray, cols: np.ndarray, seed: int = 0, areas: np.ndarray | float = 1.0) -> np.ndarray:
    """Give each pixel a random key, such that the pixels with the lowest keys are a random sample of the ground.

    A key depends only on the pixel's place and the seed. So a sample is the same however the map is cut into blocks,
    and a larger sample holds every pixel of a smaller one. Large pixels come first more often, in proportion to their
    area (Efraimidis and Spirakis 2006).

    Parameters
    ----------
    rows, cols : ndarray of int
        The places of the pixels in the whole map. The two are broadcast together.
    seed : int
        Another seed gives another sample.
    areas : ndarray or float
        The ground area of each pixel, in any unit, where they differ.

    Returns
    -------
    ndarray of float
        The key of each pixel.
    """
    return -np.log1p(-uniform_at(rows, cols, seed)) / areas


def first_of_each_stratum(strata: np.ndarray, keys: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Choose the pixels with the lowest keys in each stratum.

    Choosing in each block, and then again among all that were chosen, gives the same as choosing in the whole map.

    Parameters
    ----------
    strata : ndarray of int, shape (pixels,)
        The stratum of each pixel, as an index of `counts`. A pixel of -1 is never chosen.
    keys : ndarray, shape (pixels,)
        The keys from `random_order`.
    counts : ndarray of int, shape (strata,)
        How many to choose in each stratum. One that has fewer gives them all.

    Returns
    -------
    ndarray of int
        The indices of the chosen pixels, in rising order.

    Examples
    --------
    >>> first_of_each_stratum(np.array([0, 0, 1, 1, -1]), np.array([5, 2, 7, 9, 1]), np.array([1, 2])).tolist()
    [1, 2, 3]
    """
    order = np.argsort(strata, kind="stable")
    groups = np.split(order, np.searchsorted(strata[order], np.arange(counts.size)))[1:]
    chosen = [
        members if members.size <= count else members[np.argpartition(keys[members], count)[:count]]
        for members, count in zip(groups, counts, strict=True)
    ]
    return np.sort(np.concatenate(chosen))
