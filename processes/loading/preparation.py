"""What every process does to an image that it has opened: flag its clouds, choose its bands, and mask it."""

from isolume.core.errors import MissingBandError, naming_input
from isolume.processes.framework.inputs import ReadingInputs
from isolume.processes.loading.clouds import flag_clouds
from isolume.processes.loading.masks import apply_mask
from isolume.processes.loading.opener import Opener
from isolume.stac.scene import Scene
from isolume.stac.scene.calibration import refuse_night

_MAIN_BANDS = ("blue", "green", "red", "nir", "swir16", "swir22")


def prepare_scene(
    context: Opener, scene: Scene, options: ReadingInputs, input_name: str, *, needs_daylight: bool
) -> Scene:
    """The scene with cloud flags, and with the `bands` and `mask` inputs applied."""
    context.note(*scene.metadata.notices)
    with naming_input(input_name):
        if needs_daylight:
            refuse_night(scene)
        scene = flag_clouds(context, scene, options)
        scene = scene.select(list(dict.fromkeys(options.bands))) if options.bands else _complete(context, scene)
    if options.mask is None:
        return scene
    with naming_input("mask"):
        return apply_mask(context, scene, options.mask)


def _complete(context: Opener, scene: Scene) -> Scene:
    """One main band missing looks like a broken download; several, like a choice."""
    missing = {name: file for name, file in scene.missing_bands.items() if name in _MAIN_BANDS}
    if len(missing) == 1:
        [(name, file)] = missing.items()
        raise MissingBandError(
            f"the file of band {name}, {file}, is missing from {scene.metadata.name}. Restore it, or go on "
            f"without it with bands={','.join(scene.names)}."
        )
    if missing:
        context.warn(
            "bands-missing",
            f"{scene.metadata.name} lacks the files {', '.join(missing.values())}; "
            f"only {', '.join(scene.names)} were used.",
        )
    return scene
