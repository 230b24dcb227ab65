"""Whether a normalization worked, judged on stable pixels that its fit did not use."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from isolume.core.errors import Notice
from isolume.core.normalization.agreement import Agreement
from isolume.core.normalization.qd import date_pairs, qd_index
from isolume.core.normalization.stable import MIN_PIXELS, find_stable
from isolume.core.statistics.lines import orthogonal_line
from isolume.processes.normalization.shared.fits import DateFit, Problems
from isolume.processes.normalization.shared.sample import Survey

_JUDGED_PIXELS = 25_000
_LITTLE_STABLE = 0.3
_OTHER_SEASON = "Use dates of one season, mask the changing ground, or correct each scene with dos3."
_MESSAGES = {
    "few-pifs": "Too few PIFs were found in {bands} for a line to be trusted. Use more PIFs or a larger overlap, or "
    "try {other}.",
    "narrow-range": "The PIFs span too narrow a range of values in {bands} to fix a gain. They must include dark and "
    "bright ground: use a larger area, or try {other}.",
    "scattered-pifs": "The PIFs scatter too widely in {bands} for a line: they are not invariant. Try {other}.",
    "negative-gain": "The gain is negative in {bands}: the pixels taken as PIFs fall where the reference rises, as "
    "crops do between seasons. Those bands were not normalized. Try {other}, or correct each scene with dos3.",
    "absurd-gain": "The gain is absurd in {bands}: the PIFs are cloud, changed ground or all alike. Those bands were "
    "not normalized. Try {other}, or correct each scene with dos3.",
    "no-stable-ground": "No stable ground was found in {bands}, so nothing shows that the result is right: most of "
    "the ground has changed, or is all alike, or the scenes do not line up. " + _OTHER_SEASON,
    "little-stable-ground": "Only {bands} of the clear ground is stable, where relative normalization assumes that "
    "most is: crops, season or unflagged cloud have changed the rest. " + _OTHER_SEASON,
    "worse-than-input": "Stable ground agrees less with the reference than it did before in {bands}: change or "
    "unflagged cloud has driven the fit. Try {other}.",
    "poor-fit": "Stable ground still differs from the reference in {bands}: change or unflagged cloud has biased the "
    "fit. Try {other}.",
}
_FATAL = {"negative-gain", "absurd-gain", "worse-than-input"}


@dataclass(frozen=True)
class HeldOutPixels:
    """The pixels kept for judging: (dates, bands, pixels) before and after, and (dates, pixels) masks."""

    before: np.ndarray
    after: np.ndarray
    usable: np.ndarray
    stable: np.ndarray
    """Stable against the reference."""

    @classmethod
    def of(cls, survey: Survey, reference: int, pool: np.ndarray, fits: Mapping[int, DateFit]) -> "HeldOutPixels":
        """Stable ground is sought in the input alone, so it is the same whatever method is judged."""
        chosen = np.flatnonzero(pool & survey.usable[reference])
        chosen = chosen[:: max(1, math.ceil(chosen.size / _JUDGED_PIXELS))]
        before, usable = survey.values.take(chosen, axis=-1), survey.usable[:, chosen]
        after, stable = before.copy(), usable.copy()
        for date, clear in enumerate(usable):
            if date != reference:
                stable[date, clear] = find_stable(before[date][:, clear], before[reference][:, clear])
            for index, band in enumerate(fits[date].bands if date in fits else ()):
                after[date, index] = band.map(before[date, index])
        return cls(before, after, usable, stable)


def pair_slopes(values: np.ndarray, among: np.ndarray) -> list[float]:
    """The major-axis slope of one band (dates, pixels) in each pair of dates, where `among` holds on both."""
    shared = ((x, y, among[x] & among[y]) for x, y in date_pairs(len(values)))
    return [orthogonal_line(values[x, on], values[y, on]).gain if on.sum() > 2 else math.nan for x, y, on in shared]


def series_qd(trial: HeldOutPixels, band: int) -> dict[str, float]:
    """QD over all pairs of dates."""
    return {
        f"qd{where}_{when}": qd_index(pair_slopes(values[:, band], among))
        for where, among in (("", trial.stable), ("_all_pixels", trial.usable))
        for when, values in (("before", trial.before), ("after", trial.after))
    }


def judge_date(
    trial: HeldOutPixels, date: int, reference: int, names: Sequence[str], *, same_unit: bool
) -> tuple[list[dict[str, Any]], Problems]:
    """Each band's figures against the reference, and what is wrong. `same_unit`: whether the RMSEs compare."""
    stable, bands = trial.stable[date], []
    problems: Problems = {}
    for index, name in enumerate(names):
        before, after = (
            Agreement.of(values[date, index, stable], values[reference, index, stable])
            for values in (trial.before, trial.after)
        )
        figures = {"stable_correlation": before.correlation}
        for when, found in (("before", before), ("after", after)):
            figures |= {f"slope_{when}": found.slope, f"rmse_{when}": found.rmse, f"qd_{when}": qd_index([found.slope])}
        bands.append(figures)
        if stable.sum() < MIN_PIXELS:
            code, figure = "no-stable-ground", f"{stable.sum()} pixels"
        elif not before.is_line:
            code, figure = "no-stable-ground", f"r = {before.correlation:.2f}"
        elif same_unit and after.is_worse_than(before):
            code, figure = "worse-than-input", f"RMSE {before.rmse:.3g} to {after.rmse:.3g}"
        elif not after.is_line or after.is_mismatched:
            code, figure = "poor-fit", f"slope {after.slope:.3f}, bias {after.bias:.3g}"
        else:
            continue
        problems.setdefault(code, []).append(f"{name} ({figure})")
    if "no-stable-ground" not in problems and (share := stable_share(trial, date)) < _LITTLE_STABLE:
        problems["little-stable-ground"] = [f"{share:.0%}"]
    return bands, problems


def stable_share(trial: HeldOutPixels, date: int) -> float:
    return float(trial.stable[date].sum() / max(1, trial.usable[date].sum()))


def verdict_of(problems: Problems, bands: int) -> str:
    """`failed` if the result is known to be wrong, or most of it cannot be judged; else `doubtful` or `passed`."""
    if _FATAL & {*problems} or len(problems.get("no-stable-ground", ())) > bands / 2:
        return "failed"
    return "doubtful" if problems else "passed"


def notices_of(problems: Problems, scene_name: str, other: str) -> list[Notice]:
    """`other` names the methods to try."""
    return [
        Notice(code, f"{scene_name}: {message.format(bands=', '.join(problems[code]), other=other)}")
        for code, message in _MESSAGES.items()
        if code in problems
    ]
