"""`difference`."""

from functools import partial

import numpy as np

from isolume.core.change.difference import Differencing, fit_differencing
from isolume.core.change.patches import NO_DATA
from isolume.core.change.thresholds import largest_normal_threshold
from isolume.processes.change.shared.maps import EXAMPLE, UNCHANGED, Measure, pixelwise
from isolume.processes.change.shared.operands import ComparedInputs, open_compared
from isolume.processes.change.shared.thresholds import Threshold, choose_threshold, threshold_method, write_thresholded
from isolume.processes.framework.declaration import Group, Results, process
from isolume.processes.runtime.context import Context
from isolume.stac.writing.layer import Layer, MapClass

DIRECTION = Layer(
    "direction",
    "Direction of change",
    "uint8",
    NO_DATA,
    classes={0: UNCHANGED, 1: MapClass("loss", "D55E00"), 2: MapClass("gain", "0072B2")},
)


@process("difference", title="Image difference", group=Group.CHANGE, example={**EXAMPLE, "index": ["ndvi"]})
def difference(inputs: ComparedInputs, context: Context) -> Results:
    """Subtracts `before` from `after`, in bands, ranks or indices, and maps loss and gain.

    A pixel has changed if any band has, and its direction is that of the band that changed most. A number as
    `threshold` is the size of the difference itself. Every other threshold counts standard deviations from the
    usual difference, so that even haze, which only shifts it, does no harm (Song et al. 2001, eq. 2).
    """
    method = threshold_method(inputs)
    compared = open_compared(context, inputs, offset_matters=method == "value")
    names, ground = compared.pair[0].names, compared.ground
    usual = fit_differencing(*(date if method == "sigma" else date[:, ground.stable] for date in ground.sample.values))
    scale = Differencing(np.zeros_like(usual.centre), np.ones_like(usual.spread)) if method == "value" else usual

    def subtract(values: np.ndarray) -> list[np.ndarray]:
        size, direction, signed = scale.measure(values[: len(names)], values[len(names) :])
        return [size, direction, *signed]

    magnitude = subtract(np.vstack(ground.sample.values))[0]
    if inputs.sigma is not None:
        threshold = Threshold(inputs.sigma, method, "Standard deviations on either side of the mean difference.")
    else:
        threshold = choose_threshold(inputs, ground, magnitude, partial(largest_normal_threshold, len(names)))
    # A scene read from a change map has bands with the names of this one's assets.
    keys = [f"{name}-difference" if name in ("change", "magnitude", "direction") else name for name in names]
    layers = [Layer(key, f"{name}, after − before") for key, name in zip(keys, names, strict=True)]
    label = compared.unit if method == "value" else "standard deviations of the difference"
    measure = Measure(pixelwise(compared.pair, subtract, [DIRECTION.key, *keys]), label, layers, DIRECTION)
    written, report = write_thresholded(context, inputs, compared.pair, ground, measure, magnitude, threshold)

    low, high = (scale.centre[:, 0] + sign * threshold.value * scale.spread[:, 0] for sign in (-1, 1))
    fields = ("mean", "standard_deviation", "loss_below", "gain_above")
    rows = zip(names, usual.centre[:, 0], usual.spread[:, 0], low, high, strict=True)
    report["bands"] = {name: dict(zip(fields, numbers, strict=True)) for name, *numbers in rows}
    report["units"] |= dict.fromkeys(fields, compared.unit)
    return {"item": written, "report": report | compared.report}
