"""`coregister`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from isolume.core.errors import InvalidParameterError, naming_input
from isolume.core.registration.resample import HALO, translate, translate_flags
from isolume.core.registration.shift import Shift
from isolume.processes.framework.declaration import ITEMS, REPORT, Group, Results, process
from isolume.processes.framework.inputs import SeriesInputs
from isolume.processes.framework.plots import points_plot
from isolume.processes.loading.alignment import align
from isolume.processes.registration.shared.shifts import TOLERANCE_PX, Registration, measure_registration
from isolume.processes.runtime.context import Context
from isolume.processes.runtime.output import scene_product
from isolume.stac.scene import Pixels, Scene
from isolume.stac.scene.block import Block, is_fill
from isolume.stac.scene.grid import Window

_UNITS = {"rows": "pixel, downward", "cols": "pixel, rightward", "pixels": "pixel", "metres": "m"}


@process(
    "coregister",
    title="Co-register",
    group=Group.PREPARATION,
    example={"scenes": ["/data/2001", "/data/2011"]},
    outputs=(ITEMS, REPORT),
)
def coregister(inputs: SeriesInputs, context: Context) -> Results:
    """Measures how far each scene lies from the reference, to a fraction of a pixel, and moves it onto the reference.

    The shift is one translation for the whole scene, found by phase correlation in up to 25 windows and applied
    by cubic convolution. It cannot mend rotation or the displacement of relief: the report warns of those.
    """
    references = context.scene_references(inputs.scenes)
    if len(references) < 2:
        raise InvalidParameterError(f"give two or more scenes; got {len(references)}", "scenes")
    if inputs.reference >= len(references):
        raise InvalidParameterError(f"there are {len(references)} scenes, counted from 0", "reference")
    scenes = [context.open_scene(reference, f"scenes[{index}]") for index, reference in enumerate(references)]
    base = scenes[inputs.reference]
    context.expect_passes(len(scenes))

    items, entries, points = [], [], {}
    for index, scene in enumerate(scenes):
        entry: dict[str, Any] = {"name": scene.metadata.name, "reference": index == inputs.reference}
        with naming_input(f"scenes[{index}]"):
            if index != inputs.reference:
                pair = align(context, [base, scene])
                found = measure_registration(context, pair, across=5, side=256)
                scene = scene.on_grid(pair[0].grid)
                _warn_of_doubts(context, scene, found)
                entry |= {"shift": found.describe(scene.grid), "applied": found.shift.reliable}
                points[f"{index}: {scene.metadata.name}"] = [(shift.cols, shift.rows) for shift in found.matched]
                if found.shift.reliable:
                    scene = shifted(scene, found.shift)
                    after = measure_registration(context, [pair[0], shifted(pair[1], found.shift)])
                    entry["residual_pixels"] = after.shift.length if after.matched else None
            items.append(context.write(scene_product(scene, [scene, base])))
        entries.append(entry)
    moved = [entry["shift"]["pixels"] for entry in entries if entry.get("applied")]
    amount = f", by up to {max(moved):.2f} pixels" if moved else ""
    report = {
        "summary": f"Moved {len(moved)} of {len(scenes) - 1} scenes onto {base.metadata.name}{amount}.",
        "scenes": entries,
        "convention": "What is at (r, c) in the reference was at (r + rows, c + cols) in the scene.",
        "units": _UNITS,
        "plots": [points_plot("Shift in each window", ("Columns (pixels)", "Rows (pixels)"), points, {})],
    }
    return {"items": items, "report": report}


def _warn_of_doubts(context: Context, scene: Scene, found: Registration) -> None:
    name, scatter = scene.metadata.name, found.scatter_px
    if scatter is None:
        context.warn(
            "shift-unknown",
            f"{name} was not moved: no window of it matches the reference. The two may share too little clear, "
            "textured ground, or lie more than 80 pixels apart. Try other `bands`, or another reference.",
        )
    elif not found.shift.reliable or scatter > TOLERANCE_PX / 2:
        context.warn(
            "shift-varies",
            f"The shift of {name} differs from place to place, typically by {scatter:.2f} pixels"
            f"{'' if found.shift.reliable else ', so it was not moved'}. It may be rotated, or not orthorectified; "
            "one translation cannot mend that.",
        )


def shifted(scene: Scene, shift: Shift) -> Scene:
    """The scene moved back by its shift. Its stored numbers keep their calibration."""
    whole, rest = shift.split()
    inner, known = scene.source, dict(scene.bands)

    def source(window: Window, names: Sequence[str]) -> Pixels:
        stored, flags = inner(window.shifted(*whole).grown(HALO), names)
        block = Block([known[name] for name in names], stored, flags, scene.excluded)
        values = (np.where(is_fill(s, b), np.float32("nan"), s) for s, b in zip(stored, block.bands, strict=True))
        return [translate(band, *rest) for band in values], translate_flags(block.flags, *rest)

    bands = {
        name: replace(band, dtype="float32", nodata=(), saturation=None, file=None) for name, band in known.items()
    }
    return replace(scene, source=source, bands=bands, spare_bands={})
