"""`topo-cosine`, `topo-c`, `topo-scs-c` and `topo-minnaert`."""

from typing import Any

from isolume.core.errors import naming_input
from isolume.core.radiometry.quantity import Quantity
from isolume.core.terrain.corrections import Method
from isolume.processes.framework.declaration import Group, Results, process
from isolume.processes.framework.inputs import option
from isolume.processes.runtime.context import Context
from isolume.processes.terrain.illumination import EXAMPLE
from isolume.processes.terrain.shared.correction import MIN_SLOPE_DEG, Correction, correct_with
from isolume.processes.terrain.shared.relief import ShadedInputs, open_lit_scene, open_relief, refuse_second_correction
from isolume.stac.scene.calibration import to_reflectance_if_known


def _min_slope(default: float) -> Any:
    description = "Gentler ground is left as it was. Clark and Pellikka use 5°; 0 leaves no step at that slope."
    return option(default, title="Least slope to correct", description=description, unit="degree", ge=0, lt=90)


class TopoInputs(ShadedInputs):
    min_slope: float = _min_slope(0.0)


class FittedTopoInputs(TopoInputs):
    fit_slope: float = option(
        MIN_SLOPE_DEG,
        title="Least slope to fit",
        description="Only steeper ground enters the fit, since plains often have another land cover.",
        unit="degree",
        ge=0,
        lt=90,
    )


class TopoCInputs(FittedTopoInputs):
    min_slope: float = _min_slope(MIN_SLOPE_DEG)


def _correct(context: Context, inputs: TopoInputs, method: Method) -> Results:
    context.expect_passes(3)
    scene = open_lit_scene(context, inputs)
    fit_slope = inputs.fit_slope if isinstance(inputs, FittedTopoInputs) else 0.0
    how = Correction(method, fit_slope, inputs.min_slope, inputs.max_incidence, inputs.keep_shadows)
    with naming_input("scene"):
        refuse_second_correction(scene)
        if scene.quantity is Quantity.DN:
            scene = to_reflectance_if_known(scene)
        relief = open_relief(context, inputs.dem, scene, cast_shadows=inputs.cast_shadows)
        corrected, report = correct_with(context, scene, relief, how)
        written = context.write_scene(corrected, also_from=relief.dem.sources)
    return {"item": written, "report": report}


@process("topo-cosine", title="Cosine correction", group=Group.TERRAIN, example=EXAMPLE)
def topo_cosine(inputs: TopoInputs, context: Context) -> Results:
    """Multiplies by cos θz / cos i, as if all light came straight from the sun (Teillet et al. 1982).

    It needs no fit, but overcorrects shady slopes, above all if haze has not been removed.
    """
    return _correct(context, inputs, "cosine")


@process("topo-c", title="C-correction", group=Group.TERRAIN, example=EXAMPLE)
def topo_c(inputs: TopoCInputs, context: Context) -> Results:
    """Removes the shading of slopes, with a constant for skylight fitted to each band (Teillet et al. 1982).

    The one to try first. Calibrated DN become top-of-atmosphere reflectance; anything else keeps its unit.
    """
    return _correct(context, inputs, "c")


@process("topo-scs-c", title="SCS+C correction", group=Group.TERRAIN, example=EXAMPLE)
def topo_scs_c(inputs: FittedTopoInputs, context: Context) -> Results:
    """The C-correction for forest, whose trees stand upright whatever the slope (sun-canopy-sensor geometry)."""
    return _correct(context, inputs, "scs-c")


@process("topo-minnaert", title="Minnaert correction", group=Group.TERRAIN, example=EXAMPLE)
def topo_minnaert(inputs: FittedTopoInputs, context: Context) -> Results:
    """Multiplies by (cos θz / cos i) to a power fitted to each band, for ground that is not Lambertian."""
    return _correct(context, inputs, "minnaert")
