"""Change as a matter of classes: between two class maps, or among the classes of two dates stacked."""

import numpy as np

from isolume.core.change.mad import fit_irmad, redundant_bands
from isolume.core.change.patches import NO_DATA
from isolume.core.change.thresholds import chi_threshold, two_means_threshold
from isolume.core.errors import AssumptionError

_FALSE_ALARM_RATE = 1e-4


def compare_classes(before: np.ndarray, after: np.ndarray, is_known: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Compare two class maps pixel by pixel: the post-classification change detection of Paolini et al. (2006).

    Parameters
    ----------
    before, after : ndarray of int
        Each pixel's class on the two dates, as an index of `is_known`, or -1 for no data. They are broadcast together.
    is_known : ndarray of bool, shape (classes,)
        False for a class, such as "unclassified", that does not say what is on the ground.

    Returns
    -------
    transitions : ndarray of int
        Each pixel's place in the transition matrix, counted from 1 along its rows. It is 0 for no data.
    change : ndarray of uint8
        1 where the class changed, 0 where it did not, and 255 where it is not known on both dates.

    Examples
    --------
    >>> transitions, change = compare_classes(np.array([0, 0, 1]), np.array([0, 1, -1]), np.array([True, True]))
    >>> transitions.tolist(), change.tolist()
    ([1, 2, 0], [0, 1, 255])
    """
    known = np.append(is_known, False)
    transitions = np.where((before >= 0) & (after >= 0), before.astype(np.intp) * len(is_known) + after + 1, 0)
    return transitions, np.where(known[before] & known[after], before != after, NO_DATA).astype(np.uint8)


def changed_classes(before: np.ndarray, after: np.ndarray, labels: np.ndarray, classes: int) -> np.ndarray:
    """Tell which classes of a two-date classification are change: those in which most pixels have changed.

    A pixel has changed if IR-MAD (Nielsen 2007) sets it apart both from noise and from the bulk of the pixels.

    Parameters
    ----------
    before, after : ndarray, shape (bands, pixels)
        The same sample of pixels on both dates, in any units. Constant and duplicate bands are left out.
    labels : ndarray of int, shape (pixels,)
        The class of each pixel, from 0. Pixels with a label of `classes` or more belong to no class.
    classes : int
        The number of classes.

    Returns
    -------
    ndarray of bool, shape (classes,)
        True for the classes that are change.
    """
    left_out = [*redundant_bands(before), *redundant_bands(after)]
    bands = len(before)
    before, after = (np.delete(values, left_out, axis=0) for values in (before, after))
    if not len(before):
        raise AssumptionError("no band varies on both dates, so they cannot be compared.")
    magnitude = np.sqrt(fit_irmad(before, after).chi_square(before, after))
    changed = magnitude > max(two_means_threshold(magnitude), chi_threshold(bands, _FALSE_ALARM_RATE))
    return (2 * np.bincount(labels, changed, classes) > np.bincount(labels, minlength=classes))[:classes]
