"""A sample of both dates, and which of it is unchanged. Every method's automatic choices start from this."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from isolume.core.change.detector import Detector, fit_detector, plain_detector, unfit_bands
from isolume.core.change.thresholds import chi_threshold, discoveries
from isolume.core.errors import AssumptionError, NoValidPixelsError
from isolume.core.linear import Linear
from isolume.core.statistics.lines import rmse
from isolume.processes.runtime.context import Context
from isolume.processes.runtime.reductions import Sample

SAMPLE_SIZE = 150_000
_SURELY_CHANGED = 1e-5
_FALSE_DISCOVERIES = 0.005
_TOO_MUCH_CHANGE = 0.4
_MIN_PIXELS = 20


@dataclass(frozen=True)
class NoChangeModel:
    """The detector's view of a sample."""

    names: Sequence[str]
    """Of all the sample's bands."""
    sample: Sample
    kept: list[int]
    """The bands that the detector uses."""
    detector: Detector

    @cached_property
    def magnitude(self) -> np.ndarray:
        return self.detector.magnitude([values[band] for values in self.sample.values for band in self.kept])

    @cached_property
    def changed(self) -> np.ndarray:
        """The less has changed, the stricter this is, so that noise alone gives nothing."""
        return discoveries(self.magnitude, len(self.kept), _FALSE_DISCOVERIES)

    @cached_property
    def stable(self) -> np.ndarray:
        """All that may be unchanged. The limit is wide, so that the tails of the noise are not cut off."""
        return self.magnitude <= max(chi_threshold(len(self.kept), _SURELY_CHANGED), np.quantile(self.magnitude, 0.1))

    @cached_property
    def lines(self) -> dict[str, Linear]:
        """From the later date to the earlier, matching the mean and deviation of stable ground."""
        fitted = self.stable & ~self.sample.held_out()
        fitted = fitted if fitted.any() else self.stable
        lines = {}
        for name, x, y in zip(
            self.names, *(values[:, fitted].astype(float) for values in self.sample.values), strict=True
        ):
            gain = float(x.std() / y.std()) if x.std() > 0 and y.std() > 0 else 1.0
            lines[name] = Linear(gain, float(x.mean() - gain * y.mean()))
        return lines

    def describe_lines(self) -> dict[str, Any]:
        """For a report: each band's line, judged on stable pixels that were kept out of its fit."""
        judged = self.stable & self.sample.held_out()
        judged = judged if judged.any() else self.stable
        correlations = dict(zip(self.kept, self.detector.correlations, strict=True))
        return {
            name: {
                **vars(self.lines[name]),
                "correlation": correlations.get(band),
                "rmse_before": rmse(after[judged], before[judged]),
                "rmse_after": rmse(self.lines[name](after[judged]), before[judged]),
                "sources": dict.fromkeys(("gain", "offset"), "fitted on unchanged ground, from after to before"),
            }
            for band, (name, before, after) in enumerate(zip(self.names, *self.sample.values, strict=True))
        }

    def warn_if_mostly_changed(self, context: Context, changed_share: float) -> None:
        advice = (
            "The map cannot be trusted: it shows only what departs from the commonest change. Use dates of one "
            "season, `mask` the ground that is known to vary, or compare classes with `post-classification`."
        )
        if not self.detector.is_anchored:
            pairs = zip(self.kept, self.detector.correlations, strict=True)
            listed = ", ".join(f"{self.names[band]} {r:.2f}" for band, r in pairs)
            context.warn(
                "mostly-changed",
                f"Even the most stable ground looks unlike itself on the two dates (correlations: {listed}). Most of "
                "it has changed, as crops and leaves do between seasons; or the scenes are mostly noise, or do not "
                f"line up. {advice}",
            )
        elif changed_share > _TOO_MUCH_CHANGE:
            context.warn(
                "mostly-changed",
                f"{changed_share:.0%} of the ground is mapped as changed, and the method needs most of it to be "
                f"stable: changed and unchanged may be mixed up. {advice}",
            )


def fit_no_change_model(names: Sequence[str], both: Sample) -> NoChangeModel:
    if both.rows.size < _MIN_PIXELS:
        raise NoValidPixelsError(
            f"only {both.rows.size} pixels are clear on both dates. Use scenes that overlap more or have less cloud."
        )
    dropped = unfit_bands(*both.values)
    kept = [band for band in range(len(names)) if band not in dropped]
    if not kept:
        raise AssumptionError("every band is constant on one of the dates, so there is nothing to compare.")
    before, after = (values[kept] for values in both.values)
    return NoChangeModel(names, both, kept, fit_detector(before, after, [names[band] for band in kept]))


def survey_any(names: Sequence[str], both: Sample) -> NoChangeModel:
    """For plain subtraction, which must also work where no model can be fitted."""
    try:
        return fit_no_change_model(names, both)
    except (AssumptionError, NoValidPixelsError):
        return NoChangeModel(names, both, list(range(len(names))), plain_detector(*both.values))


def subset(both: Sample, chosen: np.ndarray) -> Sample:
    return Sample([values[:, chosen] for values in both.values], both.rows[chosen], both.cols[chosen], both.coverage)
