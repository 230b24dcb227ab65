"""`irmad-normalize`."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from isolume.core.change.mad import MadModel, fit_irmad
from isolume.core.errors import AssumptionError
from isolume.core.linear import Linear
from isolume.core.statistics.lines import correlation, reduced_major_axis, rmse
from isolume.processes.alignment import calibrate_all, open_series
from isolume.processes.context import Context, naming
from isolume.processes.declaration import ITEMS, REPORT, Group, Results, process
from isolume.processes.inputs import SeriesInputs, option
from isolume.processes.products import Arrays, Written, scene_product
from isolume.processes.reductions import Sample, sample
from isolume.stac.block import Block
from isolume.stac.grid import Window
from isolume.stac.scene import Scene
from isolume.stac.writing.layer import Layer, MapClass

PIFS = Layer(
    "pifs",
    "Pseudo-invariant features",
    "uint8",
    255,
    role="mask",
    classes={0: MapClass("other", "E8E8E8"), 1: MapClass("invariant", "0072B2")},
)
_FEWEST_PIFS = 30
_WEAKEST_CORRELATION = 0.7


class IrmadNormalizeInputs(SeriesInputs):
    no_change_probability: float = option(
        0.95, title="No-change probability", description="Pixels above it are taken as invariant.", gt=0, lt=1
    )


def fit_lines(
    context: Context, subject: Scene, pair: Sample, invariant: np.ndarray
) -> tuple[dict[str, Linear], dict[str, Any]]:
    """Lines from the second scene of a sample to the first, judged on invariant pixels kept out of the fit."""
    held_out = pair.held_out()
    fitted, judged = invariant & ~held_out, invariant & held_out
    if min(fitted.sum(), 3 * judged.sum()) < _FEWEST_PIFS:
        raise AssumptionError(
            f"only {invariant.sum()} pixels of {subject.metadata.name} are invariant, too few to fit a line. "
            "Lower no_change_probability, use a larger overlap, or correct each scene with dos3."
        )
    lines, bands, failed = {}, {}, []
    for name, target, values in zip(subject.names, *pair.values, strict=True):
        r = correlation(values[fitted], target[fitted])
        lines[name] = reduced_major_axis(values[fitted], target[fitted]) if r >= _WEAKEST_CORRELATION else Linear()
        if r < _WEAKEST_CORRELATION:
            failed.append(f"{name} (r = {r:.2f})")
        bands[name] = {
            **vars(lines[name]),
            "correlation": r,
            "rmse_before": rmse(values[judged], target[judged]),
            "rmse_after": rmse(lines[name](values[judged]), target[judged]),
        }
    if failed:
        context.warn(
            "poor-fit",
            f"In {subject.metadata.name}, the pixels taken as invariant do not lie on a rising line in "
            f"{', '.join(failed)}: most of the ground has changed, as crops do between seasons. Those bands were "
            "not normalized. Use dates of one season, mask the changing ground, or correct each scene with dos3.",
        )
    return lines, bands


@process(
    "irmad-normalize",
    title="IR-MAD normalization",
    group=Group.NORMALIZATION,
    outputs=(ITEMS, REPORT),
    example={"scenes": ["/data/2000-03-17.tif", "/data/2003-02-06.tif"], "reference": 0},
)
def irmad_normalize(inputs: IrmadNormalizeInputs, context: Context) -> Results:
    """Brings scenes to the scale of a reference, by regression on the pixels that IR-MAD finds unchanged.

    After Canty and Nielsen 2008. Scenes are first converted to reflectance if all can be.
    """
    scenes = calibrate_all(open_series(context, inputs))
    reference = scenes[inputs.reference]
    context.expect_passes(2 * len(scenes) - 1)
    items, reports = [], []
    for index, scene in enumerate(scenes):
        model, lines = None, dict.fromkeys(scene.names, Linear())
        report: dict[str, Any] = {"bands": {name: vars(line) for name, line in lines.items()}}
        with naming(f"scenes[{index}]"):
            if index != inputs.reference:
                pair = sample(context, [reference, scene], f"Sampling {scene.metadata.name}")
                first, second = pair.values
                model = fit_irmad(first, second, names=scene.names)
                invariant = model.no_change_probability(first, second) > inputs.no_change_probability
                lines, bands = fit_lines(context, scene, pair, invariant)
                report = {"bands": bands, "pifs": invariant.sum(), "iterations": model.iterations}
            items.append(_write(context, [reference, scene], lines, model, inputs.no_change_probability))
        reports.append({"scene": scene.metadata.name, **report})
    summary = f"Brought {len(scenes) - 1} scene(s) to the scale of {reference.metadata.name}."
    units = dict.fromkeys(("offset", "rmse_before", "rmse_after"), reference.quantity.unit)
    return {
        "items": items,
        "report": {"summary": summary, "reference": inputs.reference, "scenes": reports, "units": units},
    }


def _write(
    context: Context, pair: Sequence[Scene], lines: dict[str, Linear], model: MadModel | None, probability: float
) -> Written:
    reference, scene = pair
    normalized = context.corrected(scene.rescale(lines, reference.quantity))
    normalized = normalized.with_metadata(normalized_to=reference.item_id)
    if model is None:
        return context.write(scene_product(normalized, pair))

    def pifs(window: Window, _: Block) -> Arrays:
        first, second = reference.read(window), scene.read(window)
        invariant = model.no_change_probability(first.values, second.values) > probability
        return {PIFS.key: np.where(first.usable & second.usable, invariant, np.uint8(255))}

    return context.write(scene_product(normalized, pair, [PIFS], pifs))
