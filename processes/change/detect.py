"""`detect-change`: two scenes in, a change map out."""

from isolume.core.change.mad import fit_irmad, redundant_bands
from isolume.core.errors import AssumptionError
from isolume.processes.alignment import calibrate_all, open_pair
from isolume.processes.change.irmad import automatic_threshold, describe_model, mad_magnitude
from isolume.processes.change.maps import EXAMPLE, sample_magnitude, write_change_map
from isolume.processes.context import Context
from isolume.processes.declaration import Group, Results, process
from isolume.processes.inputs import PairInputs
from isolume.processes.normalization.irmad import fit_lines
from isolume.processes.reductions import Sample, sample

_SMOOTHING_PX = 0.6


@process("detect-change", title="Detect change", group=Group.SHORT_WAY, example=EXAMPLE)
def detect_change(inputs: PairInputs, context: Context) -> Results:
    """Maps what changed between two scenes, with nothing to set.

    It calibrates where it can, brings both to one grid, masks cloud, normalizes, and detects with IR-MAD.
    """
    pair = calibrate_all(open_pair(context, inputs))
    context.expect_passes(3)
    both = sample(context, pair, "Sampling both dates")
    names = pair[0].names
    dropped = sorted({band for values in both.values for band in redundant_bands(values)})
    kept = [band for band in range(len(names)) if band not in dropped]
    if not kept:
        raise AssumptionError("every band is constant on one of the dates, so there is nothing to compare.")
    if dropped:
        listed = ", ".join(names[band] for band in dropped)
        context.warn("redundant-bands", f"Left out as constant, or as duplicates of other bands: {listed}.")
        pair = [scene.select([names[band] for band in kept]) for scene in pair]
        both = Sample([values[kept] for values in both.values], both.rows, both.cols, both.coverage)

    before, after = both.values
    model = fit_irmad(before, after, names=pair[0].names)
    _, bands = fit_lines(context, pair[1], both, model.no_change_probability(before, after) > 0.5)
    magnitude = mad_magnitude(pair, model, _SMOOTHING_PX)
    threshold = automatic_threshold(sample_magnitude(context, pair[0], magnitude), len(before))
    written, report = write_change_map(context, pair, magnitude, threshold)
    for scene in (scene for scene in pair if scene.metadata.cloud_mask is None):
        context.warn(
            "no-cloud-mask",
            f"{scene.metadata.name} has no cloud flags and no calibration to find cloud with, so any cloud in it is "
            "mapped as change. Describe it with `ingest`, or give `mask`.",
        )
    report |= {"quantity": pair[0].quantity.value, "bands": bands, **describe_model(context, model)}
    return {"item": written, "report": report}
