"""The whole of `detect-change` on two arrays."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from isolume.core.change.anchor import anchor_detector
from isolume.core.change.detector import fit_detector
from isolume.core.change.kinds import Kind
from isolume.core.change.model import ChangeModel, fit_change_model
from isolume.core.change.neighbourhood import HALO, in_context
from isolume.core.change.patches import NO_DATA
from isolume.core.change.reliability import Reliability, assess_reliability, count_magnitudes
from isolume.core.change.sample import thinned, usable_bands
from isolume.core.change.targets import target_kind
from isolume.core.errors import InvalidParameterError

SAMPLE_SIZE = 150_000
"""The most pixels that a model of change is fitted to."""


@dataclass(frozen=True)
class ChangeMap:
    """What changed between two dates. Every map has the shape (rows, cols), and the class maps are uint8.

    Attributes
    ----------
    change : ndarray
        0 for no change, 1 for change and 255 for no data.
    magnitude : ndarray of float32
        In standard deviations of unchanged ground, with NaN for no data.
    kind : ndarray
        The `Kind` of each changed pixel, 0 for no change and 255 for no data.
    severity : ndarray
        1 to 4 for a burn, as in `SEVERITIES`, 0 for all other ground and 255 for no data.
    threshold : float
        The magnitude above which a pixel has changed.
    reliability : Reliability
        How far the map can be trusted, and why.
    model : ChangeModel
        The fitted model. It takes only the bands in `bands`.
    bands : list of int
        The positions of the bands that were used.
    """

    change: np.ndarray
    magnitude: np.ndarray
    kind: np.ndarray
    severity: np.ndarray
    threshold: float
    reliability: Reliability
    model: ChangeModel
    bands: list[int]


def detect_change(
    before: np.ndarray,
    after: np.ndarray,
    names: Sequence[str] | None = None,
    *,
    usable: np.ndarray | None = None,
    target: str = "any",
    is_reflectance: bool = False,
    threshold: float | None = None,
    textbook_start: bool = False,
) -> ChangeMap:
    """Map and name the change between two images that lie on one grid, and say how far the map can be trusted.

    The method is IR-MAD (Nielsen 2007), started from the best-fitting third of the pixels and made tolerant of the
    ordinary variation of ground. The dates need no common scale. Cloud is not looked for: leave it out with `usable`.

    Parameters
    ----------
    before, after : array_like, shape (bands, rows, cols) or (rows, cols)
        The two dates, in any unit. A pixel that is NaN or masked in any band is no data.
    names : sequence of str, optional
        The bands' common names: `blue`, `green`, `red`, `nir`, `swir16`, `swir22`. Without them every change is of
        the kind `other`.
    usable : ndarray of bool, shape (rows, cols), optional
        Where both dates show clear ground.
    target : str
        `any`, or the one kind to map: `burn`, `water-gain`, `water-loss`, `vegetation-loss`, `vegetation-gain` or
        `built`.
    is_reflectance : bool
        Whether both dates are reflectance from 0 to 1. Kinds and severity are then more exact.
    threshold : float, optional
        The magnitude above which a pixel has changed. The default flags about 3 in 1,000 unchanged pixels by chance,
        before their neighbours are weighed. [standard deviations of unchanged ground]
    textbook_start : bool
        Start IR-MAD from all pixels alike, which needs most of the ground to be unchanged.

    Returns
    -------
    ChangeMap
        The maps, and the verdict on them.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> before = np.array([0.05, 0.04, 0.30, 0.08])[:, None, None] * rng.uniform(0.7, 1.3, (4, 60, 60))
    >>> after = 0.9 * before + rng.normal(0.01, 0.001, before.shape)
    >>> after[2:, :15] = np.array([0.10, 0.17])[:, None, None]  # a quarter has burned
    >>> found = detect_change(before, after, ["green", "red", "nir", "swir22"], is_reflectance=True)
    >>> float(found.change.mean()), Kind(found.kind[5, 5]).label
    (0.25, 'burn')
    """
    dates = [np.ma.filled(np.ma.array(date, np.float32, ndmin=3), np.nan) for date in (before, after)]
    if dates[0].shape != dates[1].shape or dates[0].ndim != 3:
        shapes = f"{np.shape(before)} and {np.shape(after)}"
        raise InvalidParameterError(f"both dates must have one shape, (bands, rows, cols); got {shapes}", "after")
    names = [f"b{band + 1}" for band in range(len(dates[0]))] if names is None else list(names)
    if len(names) != len(dates[0]):
        raise InvalidParameterError(f"there are {len(dates[0])} bands and {len(names)} names", "names")
    clear = np.isfinite(dates[0]).all(axis=0) & np.isfinite(dates[1]).all(axis=0)
    if usable is not None:
        if np.shape(usable) != clear.shape:
            raise InvalidParameterError(f"its shape is {np.shape(usable)}, and the images' {clear.shape}", "usable")
        clear &= np.asarray(usable, bool)

    x, y = (thinned(date[:, clear], SAMPLE_SIZE) for date in dates)
    bands = usable_bands(x, y)
    x, y, names = x[bands], y[bands], [names[band] for band in bands]
    kind, scale = target_kind(target, names), 1.0 if is_reflectance else None
    detector = fit_detector(x, y, names, same_scale=is_reflectance, textbook_start=textbook_start)
    if not textbook_start:
        detector = anchor_detector(x, y, names, detector, scale)
    model = fit_change_model(x, y, names, detector, target=kind, reflectance_scale=scale)

    planes = [date[band] for date in dates for band in bands]
    magnitude = in_context(np.pad(model.magnitude(planes), HALO), np.pad(clear, HALO), model.threshold)
    magnitude = np.where(clear, magnitude[HALO:-HALO, HALO:-HALO], np.float32(np.nan))
    threshold = model.threshold if threshold is None else threshold
    changed = magnitude > threshold
    kinds, severity = model.name(changed, planes)
    shares = np.bincount(kinds[clear], minlength=len(Kind) + 1)[1:] / clear.sum()
    counts = count_magnitudes(magnitude, threshold)
    reliability = assess_reliability(x, y, names, model, counts, shares, reflectance_scale=scale)
    change, kinds, severity = (np.where(clear, values, np.uint8(NO_DATA)) for values in (changed, kinds, severity))
    return ChangeMap(change, magnitude, kinds, severity, threshold, reliability, model, bands)
