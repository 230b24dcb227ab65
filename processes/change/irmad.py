"""`irmad-change`."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import ndimage

from isolume.core.change.mad import MadModel, fit_irmad
from isolume.core.change.thresholds import chi_threshold, two_means_threshold
from isolume.processes.alignment import open_pair
from isolume.processes.change.maps import EXAMPLE, Magnitude, write_change_map
from isolume.processes.context import Context
from isolume.processes.declaration import Group, Results, process
from isolume.processes.inputs import PairInputs, option
from isolume.processes.reductions import sample
from isolume.stac.grid import Window
from isolume.stac.scene import Scene

FALSE_ALARM_RATE = 1e-4


class IrmadChangeInputs(PairInputs):
    threshold: float | None = option(
        None,
        title="Threshold",
        description="The magnitude (the root of χ²) above which a pixel has changed. Automatic by default.",
        gt=0,
    )
    max_iterations: int = option(100, title="Iterations", description="At most. 1 gives plain MAD.", ge=1, le=1000)


def mad_magnitude(pair: Sequence[Scene], model: MadModel, smoothing_px: float = 0.0) -> Magnitude:
    """The root of χ², optionally smoothed by a Gaussian over the usable pixels."""
    halo = int(np.ceil(3 * smoothing_px))

    def magnitude(window: Window) -> tuple[np.ndarray, np.ndarray]:
        grown = window.grown(halo)
        before, after = (scene.read(grown) for scene in pair)
        usable = before.usable & after.usable
        values = np.where(usable, np.sqrt(model.chi_square(before.values, after.values)), 0).astype(np.float32)
        if halo:
            total, weight = (
                ndimage.gaussian_filter(x, smoothing_px, radius=halo) for x in (values, np.float32(usable))
            )
            values = total / np.maximum(weight, 1e-6)
        values[~usable] = np.nan
        return values[window.within(grown)], (before.flags | after.flags)[window.within(grown)]

    return magnitude


def automatic_threshold(magnitudes: np.ndarray, bands: int) -> float:
    """Two means, but never so low that noise alone would pass it."""
    return max(two_means_threshold(magnitudes), chi_threshold(bands, FALSE_ALARM_RATE))


def describe_model(context: Context, model: MadModel, max_iterations: int = 100) -> dict[str, Any]:
    if not model.converged and max_iterations > 1:
        context.warn(
            "not-converged",
            f"IR-MAD had not settled after {model.iterations} iterations: no one kind of ground is stable enough "
            "to anchor it. Use dates of one season, or mask the ground that is known to vary.",
        )
    return {"iterations": model.iterations, "converged": model.converged, "canonical_correlations": model.correlations}


@process("irmad-change", title="IR-MAD change", group=Group.CHANGE, example=EXAMPLE)
def irmad_change(inputs: IrmadChangeInputs, context: Context) -> Results:
    """Maps change by iteratively reweighted multivariate alteration detection (Nielsen 2007).

    No gain or offset of either date affects it, so the scenes need no correction first.
    """
    pair = open_pair(context, inputs)
    before, after = sample(context, pair, "Sampling both dates").values
    model = fit_irmad(before, after, names=pair[0].names, max_iterations=inputs.max_iterations)
    threshold = inputs.threshold or automatic_threshold(np.sqrt(model.chi_square(before, after)), len(before))
    written, report = write_change_map(context, pair, mad_magnitude(pair, model), threshold)
    return {"item": written, "report": report | describe_model(context, model, inputs.max_iterations)}
