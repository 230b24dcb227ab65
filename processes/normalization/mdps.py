"""`mdps`."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np

from isolume.core.linear import Linear
from isolume.core.normalization.axis import Axis, Cylinder, axis_of_lines, fit_cylinder, major_axis
from isolume.core.normalization.qd import qd_index
from isolume.core.normalization.ridge import fit_ridges
from isolume.core.statistics.lines import reduced_major_axis
from isolume.processes.framework.declaration import Results
from isolume.processes.framework.inputs import option
from isolume.processes.normalization.shared.cylinders import CylinderInputs, inside
from isolume.processes.normalization.shared.fits import BandFit, DateFit, DateFits, PifRule
from isolume.processes.normalization.shared.pipeline import fitting_pixels, judge_and_write, normalization, open_dates
from isolume.processes.normalization.shared.sample import Survey, take_survey
from isolume.processes.normalization.shared.verdict import pair_slopes
from isolume.processes.runtime.context import Context
from isolume.stac.scene.block import Block
from isolume.stac.scene.grid import Window


class MdpsInputs(CylinderInputs):
    axis: Literal["plain", "robust"] = option(
        "plain",
        title="Axis",
        description="plain is the paper's first principal component, which change and unflagged cloud pull aside. "
        "robust follows each date's ridge against the reference.",
    )


def _robust_axes(survey: Survey, reference: int, values: np.ndarray) -> list[Axis]:
    """Built pair by pair: with many dates, few pixels may be stable on all of them at once."""
    lines = [[Linear()] * values.shape[1] for _ in survey.scenes]
    for date in range(len(lines)):
        if date != reference:
            pair = survey.pair(date, reference, fitting_pixels(survey, [date, reference]))
            lines[date] = [ridge.line for ridge in fit_ridges(*pair)]
    return [
        axis_of_lines(each, float(np.median(values[reference, band])))
        if all(line.gain for line in each)
        else major_axis(values[:, band])
        for band, each in enumerate(zip(*lines, strict=True))
    ]


def _rule(cylinders: Sequence[Cylinder], dates: int) -> PifRule:
    def select(window: Window, blocks: Sequence[Block]) -> np.ndarray:
        found = np.zeros(window.height * window.width, bool)
        for band, cylinder in enumerate(cylinders):
            found[inside(cylinder, band, blocks)] = True
        return found.reshape(window.shape)

    return PifRule(range(dates), select)


def _solve(inputs: MdpsInputs, survey: Survey) -> DateFits:
    values, reference = survey.values.compress(fitting_pixels(survey), axis=-1), inputs.reference
    by_band = values.swapaxes(0, 1)
    axes = _robust_axes(survey, reference, values) if inputs.axis == "robust" else list(map(major_axis, by_band))
    cylinders, fits = [], []
    bands: list[dict[str, Any]] = []
    for band, axis in zip(by_band, axes, strict=True):
        cylinders.append(Cylinder(axis, inputs.radius) if inputs.radius else fit_cylinder(band, axis, inputs.pif_share))
        pifs = band[:, cylinders[-1].holds(band)]
        fits.append([BandFit.through(date, pifs[reference], reduced_major_axis) for date in pifs])
        after = np.array([fit.map(date) for fit, date in zip(fits[-1], pifs, strict=True)])
        bands.append(
            {
                "axis": axis.direction,
                "radius": cylinders[-1].radius,
                "pif_share": pifs.shape[1] / band.shape[1],
                "qd_pifs": qd_index(pair_slopes(after, np.ones(after.shape, bool))),
            }
        )
    rule = _rule(cylinders, len(values))
    dates = {date: DateFit(each, rule) for date, each in enumerate(zip(*fits, strict=True)) if date != reference}
    return DateFits(dates, bands)


@normalization("mdps", "Multidimensional PIF selection")
def mdps(inputs: MdpsInputs, context: Context) -> Results:
    """Matches mean and deviation over the pixels near the major axis of all dates at once (Paolini et al. 2006).

    It takes any number of dates and mixed sensors, and assumes that most ground is stable. Where much has
    changed, use axis=robust.
    """
    survey = take_survey(context, open_dates(context, inputs))
    instead = "irmad-normalize" if inputs.axis == "robust" else "mdps with axis=robust, or irmad-normalize"
    return judge_and_write(context, inputs, survey, _solve(inputs, survey), instead=instead)
