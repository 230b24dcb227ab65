"""The area of each class on two dates."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class AreaTable:
    """One entry for each class, in the unit of the transitions."""

    before: np.ndarray
    after: np.ndarray
    lost: np.ndarray
    gained: np.ndarray
    change: np.ndarray
    overall_change_percent: np.ndarray
    """Net change as a share of the whole area, not of the class (Paolini et al. 2006, table 6)."""


def area_table(transitions: np.ndarray) -> AreaTable:
    """From the area that went from each class (rows) to each class (columns)."""
    before, after, kept = transitions.sum(axis=1), transitions.sum(axis=0), np.diag(transitions)
    change = after - before
    return AreaTable(before, after, before - kept, after - kept, change, 100 * change / transitions.sum())
