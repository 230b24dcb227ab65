"""`vogelmann-dos3`."""

from dataclasses import replace

from isolume.core.normalization.cross_calibration import paolini_dos3
from isolume.processes.atmosphere.dark_objects import DarkObjectInputs
from isolume.processes.atmosphere.dos import subtract_dark_objects
from isolume.processes.context import Context, naming
from isolume.processes.declaration import Group, Results, process
from isolume.processes.preparation.cross_calibration import as_etm_band, sensor_scale, vogelmann_lines


@process("vogelmann-dos3", title="Vogelmann–DOS3", group=Group.DARK_OBJECT, example={"scene": "/data/scene"})
def vogelmann_dos3(inputs: DarkObjectInputs, context: Context) -> Results:
    """Treats a TM scene as ETM+ through Vogelmann's lines, and subtracts its dark objects (Paolini et al. 2006).

    Their DOS3 has Rayleigh loss on the sun's path only, and no skylight. Other sensors keep their own calibration.
    For several dates, give it as the method of normalize-series.
    """
    scene, lines = context.open_scene(inputs.scene, "scene"), {}
    if sensor_scale(scene) == "tm":
        with naming("scene"):
            lines = vogelmann_lines(context, scene)
        # The lines go into the calibration, so that dark values stay in the scene's own DN.
        bands = {name: as_etm_band(scene.bands[name], line) for name, line in lines.items()}
        scene = replace(scene, bands=bands, spare_bands={})
    results = subtract_dark_objects(context, inputs, scene, paolini_dos3)
    for name, line in lines.items():
        results["report"]["bands"][name] |= {"cross_calibration": line}
    return results
