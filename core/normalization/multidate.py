"""The normalizations that choose PIFs near the major axis of the dates: Du's pair by pair, and MDPS on all at once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from isolume.core.linear import Linear
from isolume.core.normalization.axis import Axis, Cylinder, axis_of_lines, fit_cylinder, major_axis
from isolume.core.normalization.checks import BandFit
from isolume.core.normalization.qd import date_pairs, qd_index
from isolume.core.normalization.ridge import fit_ridges
from isolume.core.normalization.verdict import pair_slopes
from isolume.core.statistics.lines import reduced_major_axis


@dataclass(frozen=True)
class MdpsFit:
    """The result of `fit_mdps`.

    Attributes
    ----------
    dates : mapping of int to list of BandFit
        The line of each band, for each date but the reference.
    cylinders : list of Cylinder
        For each band, the cylinder that holds the PIFs.
    bands : list of dict
        For each band: its `axis`, `radius` and `pif_share`, and `qd_pifs`, the QD index on the fitted PIFs. That is
        near 0 by construction, so judge by `judge_normalization` instead.
    """

    dates: Mapping[int, Sequence[BandFit]]
    cylinders: Sequence[Cylinder]
    bands: Sequence[Mapping[str, Any]]


def fit_mdps(
    values: np.ndarray,
    usable: np.ndarray,
    reference: int = 0,
    *,
    pif_share: float = 0.01,
    radius: float | None = None,
    axis: Literal["plain", "robust"] = "plain",
) -> MdpsFit:
    """Fit all dates by multidimensional PIF selection, which matches mean and deviation near their major axis.

    It takes any number of dates and mixed sensors, and assumes that most ground is stable.

    Parameters
    ----------
    values : ndarray, shape (dates, bands, pixels)
        A sample of every date.
    usable : ndarray of bool, shape (dates, pixels)
        The pixels of each date that may be fitted.
    reference : int, optional
        The index of the date that the others are matched to.
    pif_share : float, optional
        The radius around the axis grows until this share of the pixels is inside.
    radius : float, optional
        A fixed distance from the axis, which is the papers' U, in place of `pif_share`. [unit of the values]
    axis : {"plain", "robust"}, optional
        The plain axis is the paper's first principal component, which change and cloud pull aside. The robust one
        follows each date's ridge against the reference.

    Returns
    -------
    MdpsFit
        The lines, and the cylinders that chose their PIFs.

    References
    ----------
    Paolini et al. (2006), eqs. 9 to 15.
    """
    by_band = values.compress(usable.all(axis=0), axis=-1).swapaxes(0, 1)
    axes = _robust_axes(values, usable, reference, by_band) if axis == "robust" else list(map(major_axis, by_band))
    cylinders, fits, bands = [], [], []
    for band, found in zip(by_band, axes, strict=True):
        cylinders.append(cylinder := _cylinder(band, found, pif_share, radius))
        pifs = band[:, cylinder.holds(band)]
        fits.append([BandFit.through(date, pifs[reference], reduced_major_axis) for date in pifs])
        after = np.array([fit.map(date) for fit, date in zip(fits[-1], pifs, strict=True)])
        share, qd = pifs.shape[1] / band.shape[1], qd_index(pair_slopes(after, np.ones(after.shape, bool)))
        bands.append({"axis": found.direction, "radius": cylinder.radius, "pif_share": share, "qd_pifs": qd})
    dates = {date: list(each) for date, each in enumerate(zip(*fits, strict=True)) if date != reference}
    return MdpsFit(dates, cylinders, bands)


def _cylinder(values: np.ndarray, axis: Axis, share: float, radius: float | None) -> Cylinder:
    return Cylinder(axis, radius) if radius else fit_cylinder(values, axis, share)


def _robust_axes(values: np.ndarray, usable: np.ndarray, reference: int, by_band: np.ndarray) -> list[Axis]:
    """Build each axis pair by pair, because few pixels may be stable on all of many dates at once."""
    lines = [[Linear()] * len(by_band) for _ in values]
    for date in range(len(lines)):
        if date != reference:
            pair = values[[date, reference]].compress(usable[date] & usable[reference], axis=-1)
            lines[date] = [ridge.line for ridge in fit_ridges(*pair)]
    return [
        axis_of_lines(each, float(np.median(band[reference]))) if all(line.gain for line in each) else major_axis(band)
        for band, each in zip(by_band, zip(*lines, strict=True), strict=True)
    ]


@dataclass(frozen=True)
class DuFit:
    """The result of `fit_du`.

    Attributes
    ----------
    dates : mapping of int to list of BandFit
        The line of each band, for every date. The reference's are its `first_lines`.
    strips : mapping of int to list of Cylinder
        For each date but the reference, the strip that holds each band's PIFs against the reference.
    limits : ndarray, shape (dates, 2, bands)
        The lowest and the highest value that a PIF may have.
    shared_pifs : list of int
        For each band, how many pixels are PIFs in every pair of dates.
    """

    dates: Mapping[int, Sequence[BandFit]]
    strips: Mapping[int, Sequence[Cylinder]]
    limits: np.ndarray
    shared_pifs: Sequence[int]


def fit_du(
    values: np.ndarray,
    usable: np.ndarray,
    reference: int = 0,
    *,
    pif_share: float = 0.01,
    radius: float | None = None,
    tail_share: float = 0.01,
    first_lines: Sequence[Sequence[Linear]] | None = None,
) -> DuFit:
    """Fit each date by Du's method, which matches mean and deviation near the major axis of each pair of dates.

    Parameters
    ----------
    values : ndarray, shape (dates, bands, pixels)
        A sample of every date.
    usable : ndarray of bool, shape (dates, pixels)
        The pixels of each date that may be fitted.
    reference : int, optional
        The index of the date that the others are matched to.
    pif_share : float, optional
        The radius around the axis grows until this share of the pixels is inside.
    radius : float, optional
        A fixed distance from the axis, which is the papers' U, in place of `pif_share`. [unit of the values]
    tail_share : float, optional
        This share of the darkest pixels of each band and date is left out as water, and as many of the brightest as
        cloud.
    first_lines : sequence of sequence of Linear, optional
        A line for each date and band, applied before anything else. With `VOGELMANN` for the TM dates, this is the
        Vogelmann–Du method.

    Returns
    -------
    DuFit
        The lines, and the strips that chose their PIFs.

    References
    ----------
    Du et al. (2002); Paolini et al. (2006).
    """
    first = first_lines or [[Linear()] * values.shape[1]] * len(values)
    tails = [tail_share, 1 - tail_share]
    limits = np.array([np.quantile(date[:, clear], tails, axis=1) for date, clear in zip(values, usable, strict=True)])
    within = (values >= limits[:, 0, :, None]) & (values <= limits[:, 1, :, None])
    shared, strips = np.ones(values.shape[1:], bool), {}
    dates = {reference: [BandFit(line) for line in first[reference]]}
    for pair in date_pairs(len(values)):
        date, other = pair[::-1] if pair[0] == reference else pair
        clear, own_strips, bands = usable[date] & usable[other], [], []
        for band in range(values.shape[1]):
            kept = clear & within[date, band] & within[other, band]
            kept = kept if kept.sum() > 2 else clear
            points = np.array([first[each][band](values[each, band, kept]) for each in (date, other)])
            own_strips.append(strip := _cylinder(points, major_axis(points), pif_share, radius))
            pifs = np.zeros_like(kept)
            pifs[kept] = strip.holds(points)
            shared[band] &= pifs
            x, y = values[date, band, pifs], values[other, band, pifs]
            fit = BandFit.through(x, y, reduced_major_axis, radius=strip.radius)
            assert isinstance(fit.map, Linear)
            bands.append(replace(fit, map=fit.map.then(first[other][band])))
        if other == reference:
            dates[date], strips[date] = bands, own_strips
    return DuFit(dict(sorted(dates.items())), strips, limits, shared.sum(axis=1).tolist())
