"""What the methods with a choice of threshold share: choosing it, and the checks on their map."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from isolume.core.change.thresholds import fitted_chi_threshold, least_error_threshold, two_means_threshold
from isolume.core.errors import InvalidParameterError
from isolume.processes.change.shared.clouds import warn_of_unflagged_cloud
from isolume.processes.change.shared.inputs import ThresholdInputs
from isolume.processes.change.shared.maps import Measure, write_change_map
from isolume.processes.change.shared.no_change_model import NoChangeModel
from isolume.processes.registration.shared.shifts import check_registration
from isolume.processes.runtime.context import Context
from isolume.processes.runtime.output import Written
from isolume.stac.scene import Scene

_RARE = 1e-6
_NOTICEABLE_SHARE = 0.005


@dataclass(frozen=True)
class Threshold:
    """A magnitude, and how it was arrived at."""

    value: float
    method: str
    reason: str


def threshold_method(inputs: ThresholdInputs) -> str:
    """auto, two-means, value, sigma or probability."""
    given = [name for name in ("sigma", "probability") if getattr(inputs, name) is not None]
    if len(given) + (inputs.threshold != "auto") > 1:
        raise InvalidParameterError("give only one of threshold, sigma and probability", given[-1])
    return given[0] if given else inputs.threshold if isinstance(inputs.threshold, str) else "value"


def choose_threshold(
    inputs: ThresholdInputs,
    ground: NoChangeModel,
    magnitude: np.ndarray,
    noise_level: Callable[[float], float] | None = None,
) -> Threshold:
    """From the sample's magnitudes. `noise_level` gives the one that noise passes at a rate, if theory knows it."""
    method = threshold_method(inputs)
    noise_level = noise_level or partial(fitted_chi_threshold, magnitude[ground.stable])
    if not isinstance(inputs.threshold, str):
        return Threshold(inputs.threshold, method, "As given.")
    if inputs.sigma is not None:
        value = float(magnitude.mean(dtype=float) + inputs.sigma * magnitude.std(dtype=float))
        return Threshold(value, method, f"The mean magnitude plus {inputs.sigma:g} standard deviations.")
    if inputs.probability is not None:
        rate = min(inputs.probability, 1 - inputs.probability)
        return Threshold(
            noise_level(rate), method, f"Normal noise of unchanged ground passes it at a rate of {rate:g}."
        )
    if method == "two-means":
        return Threshold(
            two_means_threshold(magnitude), method, "The split with the least variance in its two classes."
        )

    if not ground.detector.is_anchored:
        return Threshold(two_means_threshold(magnitude), method, "Two means: no ground is stable enough to learn from.")
    value = least_error_threshold(magnitude, ground.changed)
    if not (magnitude > value).any():
        # The sample is not the whole scene, whose noise reaches a little higher.
        return Threshold(
            max(value, noise_level(_RARE)), method, "Above all of the sample, in which no change stood out."
        )
    reason = "It best parts the pixels that left the ordinary variation of the ground from those that did not."
    return Threshold(value, method, reason)


def write_thresholded(
    context: Context,
    inputs: ThresholdInputs,
    images: Sequence[Scene],
    ground: NoChangeModel,
    measure: Measure,
    magnitude: np.ndarray,
    threshold: Threshold,
) -> tuple[Written, dict[str, Any]]:
    """Write the map, and warn of what may be wrong with it. `magnitude` is that of the sample."""
    registration = check_registration(context, images)
    written, report = write_change_map(context, inputs, images, measure, threshold.value)
    ground.warn_if_mostly_changed(context, report["changed_share"])
    warn_of_unflagged_cloud(context, images, ground)
    mapped = magnitude > threshold.value
    if ground.detector.is_anchored:
        ordinary, missed = (mapped & ~ground.changed).mean(), (~mapped & ~ground.stable).mean()
        if threshold.method == "two-means" and ordinary > max(mapped.mean() / 2, _NOTICEABLE_SHARE):
            context.warn(
                "threshold-in-noise",
                f"{ordinary / mapped.mean():.0%} of what is mapped as change lies within the ordinary variation of "
                "the ground: two means has split the unchanged pixels. Use threshold=auto.",
            )
        if threshold.method in ("auto", "two-means") and missed > max(2 * mapped.mean(), _NOTICEABLE_SHARE):
            context.warn(
                "change-missed",
                f"About {missed:.1%} of the ground has clearly changed but stays under this threshold, since this "
                "measure does not set it apart from unchanged ground. Try `detect-change`.",
            )
    chosen = {"threshold_method": threshold.method, "threshold_reason": threshold.reason}
    return written, report | chosen | {"registration": registration}
