"""The quadratic difference index of Paolini et al. 2006."""

from collections.abc import Iterable


def qd_index(slopes: Iterable[float]) -> float:
    """QD = Σ (1 − slope)² over the major-axis slopes of one band in each pair of dates (eq. 16). 0 is perfect."""
    return float(sum((1 - slope) ** 2 for slope in slopes))


def date_pairs(dates: int) -> list[tuple[int, int]]:
    """Every pair of dates once, as (x, y), each the short way round the cycle of dates.

    For three dates these are the paper's 1→2, 2→3, 3→1.
    """
    steps = range(1, dates // 2 + 1)
    return [(x, (x + step) % dates) for step in steps for x in range(dates if 2 * step < dates else step)]
