"""The area of each class on two dates, and how much of the change between them is speckle."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class AreaTable:
    """What became of each class. Every field has the shape (classes,), and areas are in the unit of the transitions.

    Attributes
    ----------
    before, after : ndarray
        The area of the class on each date.
    lost, gained : ndarray
        The area that left the class, and the area that joined it.
    change : ndarray
        The net change: `after` less `before`.
    overall_change_percent : ndarray
        The net change as a share of the whole area, not of the class. [%]
    """

    before: np.ndarray
    after: np.ndarray
    lost: np.ndarray
    gained: np.ndarray
    change: np.ndarray
    overall_change_percent: np.ndarray


def area_table(transitions: np.ndarray) -> AreaTable:
    """Sum up a transition matrix into the losses and gains of each class, as in table 6 of Paolini et al. (2006).

    Parameters
    ----------
    transitions : ndarray, shape (classes, classes)
        The area that went from each class (rows) to each class (columns), in any unit.

    Returns
    -------
    AreaTable
        The areas of each class.

    Examples
    --------
    >>> area_table(np.array([[60, 15], [5, 20]])).change.tolist()
    [-10, 10]
    """
    before, after, kept = transitions.sum(axis=1), transitions.sum(axis=0), np.diag(transitions)
    change = after - before
    return AreaTable(before, after, before - kept, after - kept, change, 100 * change / transitions.sum())


def lone_pixels(classes: np.ndarray) -> np.ndarray:
    """Find the pixels that share no side with another pixel of their class.

    Real change comes in patches, while the errors of a classifier are often single pixels.

    Parameters
    ----------
    classes : ndarray, shape (rows, columns)
        A map of classes.

    Returns
    -------
    ndarray of bool, shape (rows, columns)
        True where a pixel differs from those above, below, left and right of it.

    Examples
    --------
    >>> lone_pixels(np.array([[1, 1, 2]])).tolist()
    [[False, False, True]]
    """
    lone = np.ones(classes.shape, bool)
    for own, values in ((lone, classes), (lone.T, classes.T)):
        differs = values[1:] != values[:-1]
        own[1:] &= differs
        own[:-1] &= differs
    return lone
