"""The quadratic difference index of Paolini et al. 2006."""

from collections.abc import Iterable


def qd_index(slopes: Iterable[float]) -> float:
    """Compute the quadratic difference index, QD = Σ (1 − slope)², which is 0 for dates on one scale.

    Parameters
    ----------
    slopes : iterable of float
        The major-axis slope of one band in each pair of dates, as `pair_slopes` gives them.

    Returns
    -------
    float
        The index. Real change raises it too, so measure the slopes on stable ground.

    References
    ----------
    Paolini et al. (2006), eq. 16. The example is from their table 5.

    Examples
    --------
    >>> round(qd_index([1.5124, 0.8158, 0.7936]), 4)
    0.3391
    """
    return float(sum((1 - slope) ** 2 for slope in slopes))


def date_pairs(dates: int) -> list[tuple[int, int]]:
    """List every pair of dates once, each the short way round the cycle of dates.

    Parameters
    ----------
    dates : int
        The number of dates.

    Returns
    -------
    list of (int, int)
        The indices of x and y in each pair. For three dates these are the pairs of Paolini et al. (2006).

    Examples
    --------
    >>> date_pairs(3)
    [(0, 1), (1, 2), (2, 0)]
    """
    steps = range(1, dates // 2 + 1)
    return [(x, (x + step) % dates) for step in steps for x in range(dates if 2 * step < dates else step)]
