"""Relative normalization of whole images in one call: sample, fit, check, judge and apply."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from isolume.core.arrays import as_float32
from isolume.core.errors import AssumptionError, InvalidParameterError
from isolume.core.linear import Linear
from isolume.core.normalization.checks import BandFit, band_labels, check_fits, require_clear_pixels
from isolume.core.normalization.hall import fit_hall
from isolume.core.normalization.irmad import fit_irmad_lines
from isolume.core.normalization.multidate import fit_du, fit_mdps
from isolume.core.normalization.pairwise import (
    fit_histograms,
    fit_pif_lines,
    fit_ridge_lines,
    leaves_too_little_to_judge,
)
from isolume.core.normalization.verdict import VERDICTS, Judgement, hold_out, judge_date, stable_share, verdict_of
from isolume.core.statistics.sampling import is_held_out, sample_positions, series_sample_size, stride_for

_PAIR_BY_PAIR: dict[str, Callable[..., Sequence[BandFit]]] = {
    "ridge": lambda values, target: fit_ridge_lines(values, target)[0],
    "irmad-normalize": lambda values, target, **options: fit_irmad_lines(values, target, **options)[0],
    "hall-rectification": lambda values, target, **options: fit_hall(values, target, **options)[0],
    "histogram-match": fit_histograms,
}
_ALL_AT_ONCE: dict[str, Callable[..., Any]] = {"mdps": fit_mdps, "du-pif": fit_du}
_ON_GIVEN_PIFS = "pif-regression"


@dataclass(frozen=True)
class Normalization:
    """Dates on the scale of their reference, with the fits that put them there and the verdict on each.

    Attributes
    ----------
    values : ndarray of float32, shape (dates, bands, rows, columns)
        The normalized images.
    fits : list of list of BandFit
        The fit of each date and band. Its `map` is a `Linear`, or a `Curve` for histogram matching.
    judgements : mapping of int to Judgement
        The verdict on each date but the reference, by its index.
    """

    values: np.ndarray
    fits: list[list[BandFit]]
    judgements: Mapping[int, Judgement]

    @property
    def verdict(self) -> str:
        """The worst verdict of any date: `passed`, `doubtful` or `failed`."""
        return max((judged.verdict for judged in self.judgements.values()), key=VERDICTS.index)


def normalize(
    dates: Sequence[np.ndarray] | np.ndarray,
    method: str = "ridge",
    *,
    reference: int = 0,
    usable: np.ndarray | None = None,
    pifs: np.ndarray | None = None,
    names: Sequence[str] | None = None,
    **options: Any,
) -> Normalization:
    """Bring two or more dates of one place to the scale of one of them, and judge whether that worked.

    It draws the same seeded sample as the process of the same name, and keeps 30% of it for the verdict. A result that
    cannot be trusted is still returned, so always look at its `verdict`.

    Parameters
    ----------
    dates : array_like, shape (dates, bands, rows, columns)
        Images on one grid, in any unit. NaN and masked values are no data.
    method : str, optional
        One of `ridge`, `irmad-normalize`, `mdps`, `du-pif`, `hall-rectification`, `histogram-match` and
        `pif-regression`. For ranks, see `ordinal_ranks`.
    reference : int, optional
        The index of the date that the others are matched to.
    usable : array_like of bool, shape (dates, rows, columns) or (rows, columns), optional
        The pixels that may be fitted and judged. Leave out cloud, shadow, snow and saturation.
    pifs : array_like of bool, shape (rows, columns), optional
        Ground that is known not to change. `pif-regression` needs it.
    names : sequence of str, optional
        The names of the bands, for the problems that are found.
    **options : dict
        Keywords of the method's own function: `fit_irmad_lines`, `fit_mdps`, `fit_du`, `fit_hall` or `fit_pif_lines`.

    Returns
    -------
    Normalization
        The normalized images, the fits and the verdicts.

    Raises
    ------
    InvalidParameterError
        If the method is unknown, or the arrays do not have these shapes.
    AssumptionError
        If too few pixels are clear, or no band of a date has a line that can be right.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> first = rng.uniform(20, 120, (3, 50, 50))
    >>> second = 0.8 * first + 15 + rng.normal(0, 0.5, first.shape)
    >>> second[:, :10] = 200  # a cloud that nothing flagged
    >>> result = normalize([first, second], "ridge")
    >>> result.verdict, [round(fit.map.gain, 2) for fit in result.fits[1]]
    ('passed', [1.25, 1.25, 1.25])
    """
    images, clear = _checked(dates, usable, reference)
    if method not in (methods := [*_PAIR_BY_PAIR, *_ALL_AT_ONCE, _ON_GIVEN_PIFS]):
        raise InvalidParameterError(f"{method!r} is not one of {', '.join(methods)}", "method")
    if (pifs is not None) != (method == _ON_GIVEN_PIFS) or (pifs is not None and np.shape(pifs) != clear.shape[1:]):
        raise InvalidParameterError(
            f"give a mask of shape {clear.shape[1:]} with {_ON_GIVEN_PIFS}, and only then", "pifs"
        )
    rows, cols = _sample(*clear.shape)
    values, sampled, held_out = images[:, :, rows, cols], clear[:, rows, cols], is_held_out(rows, cols)
    others, labels = [date for date in range(len(images)) if date != reference], band_labels(names, images.shape[1])
    for group in [slice(None)] if method in _ALL_AT_ONCE else [[date, reference] for date in others]:
        require_clear_pixels(int(sampled[group].all(axis=0).sum()))

    def pair(date: int, where: np.ndarray) -> np.ndarray:
        return values[[date, reference]].compress(where[date] & where[reference], axis=-1)

    if pifs is not None:
        fitted = np.array(pifs, bool)
        if leaves_too_little_to_judge(fitted[rows, cols].sum(), sampled[reference].sum()):
            fitted[fitted] = ~is_held_out(*np.nonzero(fitted))
        at_pifs, held_out = (
            np.where(clear[:, None, fitted], images[:, :, fitted], np.nan),
            held_out & ~fitted[rows, cols],
        )
        found = {date: fit_pif_lines(at_pifs[date], at_pifs[reference], **options) for date in others}
    elif method in _ALL_AT_ONCE:
        found = _ALL_AT_ONCE[method](values, sampled & ~held_out, reference, **options).dates
    else:
        found = {date: list(_PAIR_BY_PAIR[method](*pair(date, sampled & ~held_out), **options)) for date in others}

    fits = [list(found.get(date, [BandFit(Linear())] * len(labels))) for date in range(len(images))]
    problems = {}
    for date in others:
        fits[date], problems[date] = check_fits(fits[date], *pair(date, sampled), names=labels)
        if all(fit.rejected for fit in fits[date]):
            causes = "; ".join(f"{problem} in {', '.join(bands)}" for problem, bands in problems[date].items())
            raise AssumptionError(f"no band can be normalized ({causes}). Try another method.", f"dates[{date}]")
    trial = hold_out(values, sampled, reference, held_out, {d: [fit.map for fit in x] for d, x in enumerate(fits)})
    judgements = {}
    for date in others:
        figures, more = judge_date(trial, date, reference, labels, same_unit=True)
        every = problems[date] | more
        judgements[date] = Judgement(verdict_of(every, len(labels)), every, figures, stable_share(trial, date))
    for date, band in np.ndindex(images.shape[:2]):
        images[date, band] = fits[date][band].map(images[date, band])
    return Normalization(images, fits, judgements)


def _checked(dates: Any, usable: np.ndarray | None, reference: int) -> tuple[np.ndarray, np.ndarray]:
    """Return a float32 copy of the dates, and where each is clear."""
    shapes = {np.shape(date) for date in dates}
    if len(dates) < 2 or len(shapes) > 1 or len(min(shapes)) != 3:
        got = f"{len(dates)} of shape {' and '.join(map(str, sorted(shapes)))}"
        raise InvalidParameterError(f"give two or more arrays of one shape (bands, rows, columns); got {got}", "dates")
    if not 0 <= reference < len(dates):
        raise InvalidParameterError(f"there are {len(dates)} dates, counted from 0", "reference")
    images = np.stack([as_float32(date) for date in dates])
    clear = np.isfinite(images).all(axis=1)
    if usable is not None and np.shape(usable) not in (clear.shape, clear.shape[1:]):
        raise InvalidParameterError(f"expected the shape {clear.shape} or {clear.shape[1:]}", "usable")
    return images, clear if usable is None else clear & np.asarray(usable, bool)


def _sample(dates: int, height: int, width: int) -> tuple[np.ndarray, np.ndarray]:
    rows, cols = sample_positions(range(height), range(width), stride_for(height * width, series_sample_size(dates)))
    order = np.lexsort((cols, rows))
    return rows[order], cols[order]
