"""`du-pif` and `vogelmann-du`."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from isolume.core.errors import WrongQuantityError, naming_input
from isolume.core.linear import Linear
from isolume.core.normalization.axis import Cylinder, fit_cylinder, major_axis
from isolume.core.normalization.qd import date_pairs
from isolume.core.statistics.lines import reduced_major_axis
from isolume.processes.framework.declaration import Results
from isolume.processes.framework.inputs import option
from isolume.processes.normalization.shared.cylinders import CylinderInputs, inside
from isolume.processes.normalization.shared.fits import BandFit, DateFit, DateFits, PifRule
from isolume.processes.normalization.shared.pipeline import fitting_pixels, judge_and_write, normalization, open_dates
from isolume.processes.normalization.shared.sample import Survey, take_survey
from isolume.processes.radiometry.cross_calibration import sensor_scale, vogelmann_lines
from isolume.processes.runtime.context import Context
from isolume.stac.scene import Scene
from isolume.stac.scene.block import Block, decode
from isolume.stac.scene.grid import Window

_INSTEAD = "mdps with axis=robust, or irmad-normalize"


class DuInputs(CylinderInputs):
    tail_share: float = option(
        0.01,
        title="Share of each tail",
        description="The paper's thresholds against water and cloud: this share of the darkest pixels of each band "
        "and date is left out, and as many of the brightest.",
        ge=0,
        le=0.25,
    )


def _rule(
    dates: tuple[int, int], strips: Sequence[Cylinder], lines: Sequence[Sequence[Linear]], limits: np.ndarray
) -> PifRule:
    def select(window: Window, blocks: Sequence[Block]) -> np.ndarray:
        found = np.zeros(window.height * window.width, bool)
        for band, strip in enumerate(strips):
            near = inside(strip, band, blocks, [lines[date][band] for date in dates])
            for date, block in zip(dates, blocks, strict=True):
                values = decode(block.stored[band].ravel().take(near), block.bands[band])
                near = near[(values >= limits[date, 0, band]) & (values <= limits[date, 1, band])]
            found[near] = True
        return found.reshape(window.shape)

    return PifRule(dates, select)


def _solve(inputs: DuInputs, survey: Survey, first: Sequence[Sequence[Linear]]) -> DateFits:
    """`first` has a line for each date and band, which is applied before anything else."""
    reference, values, names = inputs.reference, survey.values, survey.scenes[0].names
    tails = [inputs.tail_share, 1 - inputs.tail_share]
    limits = np.array(
        [np.quantile(date[:, fitting_pixels(survey, [index])], tails, axis=1) for index, date in enumerate(values)]
    )
    within = (values >= limits[:, 0, :, None]) & (values <= limits[:, 1, :, None])
    shared, fits = np.ones(values.shape[1:], bool), {}
    for pair in date_pairs(len(values)):
        date, other = pair[::-1] if pair[0] == reference else pair
        clear, strips, bands = fitting_pixels(survey, pair), [], []
        for band in range(len(names)):
            kept = clear & within[date, band] & within[other, band]
            kept = kept if kept.sum() > 2 else clear
            points = np.array([first[each][band](values[each, band, kept]) for each in (date, other)])
            axis = major_axis(points)
            strip = Cylinder(axis, inputs.radius) if inputs.radius else fit_cylinder(points, axis, inputs.pif_share)
            pifs = np.zeros_like(kept)
            pifs[kept] = strip.holds(points)
            shared[band] &= pifs
            strips.append(strip)
            x, y = values[date, band, pifs], values[other, band, pifs]
            fit = BandFit.through(x, y, reduced_major_axis, radius=strip.radius)
            assert isinstance(fit.map, Linear)
            bands.append(BandFit(fit.map.then(first[other][band]), fit.pifs, fit.points, fit.details))
        if other == reference:
            fits[date] = DateFit(bands, _rule((date, other), strips, first, limits))
    fits[reference] = DateFit([BandFit(line) for line in first[reference]])
    return DateFits(dict(sorted(fits.items())), [{"shared_pifs": int(count)} for count in shared.sum(axis=1)])


def _run(context: Context, inputs: DuInputs, scenes: Sequence[Scene], first: Sequence[Sequence[Linear]]) -> Results:
    survey = take_survey(context, scenes)
    solution = _solve(inputs, survey, first)
    bands: dict[str, Any] = dict(zip(scenes[0].names, solution.bands, strict=True))
    if len(scenes) > 2 and (none := [name for name, band in bands.items() if not band["shared_pifs"]]):
        context.warn(
            "no-shared-pifs",
            f"The pairs of dates have no PIF in common in {', '.join(none)}, so each date was matched on different "
            "ground, as Paolini et al. found with mixed sensors. mdps chooses PIFs on all dates at once.",
        )
    return judge_and_write(context, inputs, survey, solution, instead=_INSTEAD)


@normalization("du-pif", "Du's PIF normalization")
def du_pif(inputs: DuInputs, context: Context) -> Results:
    """Matches mean and deviation over the pixels near the major axis of each pair of dates (Du et al. 2002).

    The report says how many PIFs all pairs share.
    """
    scenes = open_dates(context, inputs)
    return _run(context, inputs, scenes, [[Linear()] * len(scene.bands) for scene in scenes])


@normalization("vogelmann-du", "Vogelmann–Du normalization")
def vogelmann_du(inputs: DuInputs, context: Context) -> Results:
    """Converts TM DN to ETM+ DN with Vogelmann's lines, and then runs du-pif (Paolini et al. 2006)."""
    if inputs.calibrate:
        raise WrongQuantityError("Vogelmann's lines are for DN. Leave this out, or use du-pif.", "calibrate")
    scenes, first = open_dates(context, inputs), []
    for index, scene in enumerate(scenes):
        with naming_input(f"scenes[{index}]"):
            lines = vogelmann_lines(context, scene) if sensor_scale(scene) == "tm" else {}
        first.append([lines.get(name, Linear()) for name in scene.names])
    if not any(sensor_scale(scene) == "tm" for scene in scenes):
        context.warn(
            "nothing-cross-calibrated",
            "No scene is known to be from TM, so this is the same as du-pif. If one is, give platform to `ingest`.",
        )
    return _run(context, inputs, scenes, first)
