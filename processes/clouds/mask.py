"""`cloud-mask`."""

from dataclasses import replace
from typing import Any

import numpy as np

from isolume.core.errors import InputError, InvalidParameterError, MissingBandError, naming_input
from isolume.core.quality import Quality, has_flag
from isolume.core.radiometry.quantity import Quantity
from isolume.core.terrain.water import is_water
from isolume.processes.framework.declaration import Group, Results, process
from isolume.processes.framework.inputs import CLOUD_METHODS, CloudMethod, ReadingInputs, SceneInputs, option
from isolume.processes.framework.plots import bars_plot
from isolume.processes.loading.cloud_bands import CloudBands, assumed_cloud_bands, known_cloud_bands
from isolume.processes.loading.clouds import find_clouds_in
from isolume.processes.loading.preparation import prepare_scene
from isolume.processes.runtime.context import Context
from isolume.processes.runtime.output import Arrays, Product
from isolume.stac.scene import Scene
from isolume.stac.scene.cloud_flags import method_of
from isolume.stac.scene.grid import Window
from isolume.stac.writing.layer import QUALITY, Layer, MapClass

_NO_DATA = 255
_CLASSES = {
    0: MapClass("clear", "4D7C4A"),
    1: MapClass("cloud", "F5F5F5"),
    2: MapClass("shadow", "2B2B3A"),
    3: MapClass("snow", "56B4E9"),
}
_MASK = Layer("mask", "Cloud, shadow and snow", "uint8", _NO_DATA, classes=_CLASSES)
_WATER_CLASSES = {0: MapClass("land", "E8E2D0"), 1: MapClass("water", "0072B2")}
_WATER = Layer(
    "water", "Open water under a clear sky", "uint8", _NO_DATA, role="classification", classes=_WATER_CLASSES
)


class CloudMaskInputs(SceneInputs):
    method: CloudMethod = option("auto", title="Method", description=CLOUD_METHODS)


@process("cloud-mask", title="Cloud mask", group=Group.PREPARATION, example={"scene": "/data/LT50410271997153PAC02"})
def cloud_mask(inputs: CloudMaskInputs, context: Context) -> Results:
    """Flags cloud, cloud shadow and snow in one scene, maps open water, and reports the share of each.

    Every other process finds the same flags by itself, and takes this choice of method as `cloud_method`. Use this to
    look at them, or to screen an archive. Here, `bands` also limits the bands in which cloud is sought.
    """
    if len(asked := {inputs.method, inputs.cloud_method} - {"auto"}) > 1:
        raise InvalidParameterError(
            f"it is {inputs.method}, but cloud_method is {inputs.cloud_method}: give one", "method"
        )
    context.expect_passes(1)
    with naming_input("scene"):
        scene, bands, details = _flagged(
            context, context.open_raster(inputs.scene, "scene"), min(asked, default="auto"), inputs
        )
    scene = prepare_scene(
        context, scene, ReadingInputs(bands=inputs.bands, mask=inputs.mask), "scene", needs_daylight=False
    )
    wet = bands and bands.only(("red", "nir"))

    def compute(window: Window) -> Arrays:
        flags = scene.read(window).flags
        cases = [
            has_flag(flags, x) for x in (Quality.FILL | Quality.MASKED, Quality.CLOUD, Quality.SHADOW, Quality.SNOW)
        ]
        arrays = {_MASK.key: np.select(cases, np.array([_NO_DATA, 1, 2, 3], np.uint8), np.uint8(0)), QUALITY.key: flags}
        if wet:
            water = is_water(**wet.reflectance(wet.scene.read(window)), reflectance=True)
            arrays[_WATER.key] = np.where(arrays[_MASK.key] == 0, water, np.uint8(_NO_DATA))
        return arrays

    layers = [_MASK, QUALITY, *([_WATER] if wet else [])]
    with naming_input("scene"):
        written = context.write(
            Product(scene.grid, replace(scene.metadata, quantity=Quantity.MAP), layers, compute, [scene])
        )
    pixels = {entry.name: int(written.pixels[_MASK.key][value]) for value, entry in _CLASSES.items()}
    shares = {name: count / sum(pixels.values()) for name, count in pixels.items()}
    report = {
        "summary": f"Of {scene.metadata.name}, {shares['cloud']:.1%} is cloud, {shares['shadow']:.1%} shadow and "
        f"{shares['snow']:.1%} snow, by {scene.metadata.cloud_mask}.",
        "method": method_of(scene),
        "flags_from": scene.metadata.cloud_mask,
        **{f"{name}_share": share for name, share in shares.items()},
        "water_share": written.pixels[_WATER.key][1] / sum(pixels.values()) if wet else None,
        "pixels": pixels,
        **details,
        "plots": [
            bars_plot(
                "The sky", "% of pixels", {k: 100 * x for k, x in shares.items()}, [c.colour for c in _CLASSES.values()]
            )
        ],
    }
    return {"item": written, "report": report}


def _flagged(
    context: Context, scene: Scene, method: str, inputs: CloudMaskInputs
) -> tuple[Scene, CloudBands | None, dict[str, Any]]:
    """The scene with its flags, its reflectance if that is known, and what the report says of the choice."""
    present = method_of(scene)
    if method == "product" and present != "product":
        raise MissingBandError(f"{scene.metadata.name} has no QA band to take flags from. Use method=physical.")
    is_ours_again = present in ("physical", "network") and method in ("auto", present) and not inputs.bands
    if is_ours_again or (present == "product" and method in ("auto", "product")):
        why = "The item holds these flags already." if is_ours_again else "The product has flags of its own."
        try:
            return scene, known_cloud_bands(scene), {"choices": {"method": why}}
        except InputError:
            return scene, None, {"choices": {"method": why}}

    choices = {"method": "As given."}
    if method == "auto":
        method = "physical"
        choices["method"] = (
            "The product has no flags. The network is many times slower, so it runs only when asked for."
        )
    chosen = replace(scene.select(list(dict.fromkeys(inputs.bands))), spare_bands={}) if inputs.bands else scene
    bands = assumed_cloud_bands(context, chosen)
    if not {"swir16", "swir22"} & set(bands.names):
        choices["snow"] = "With no shortwave infrared band, snow cannot be told from cloud, and is flagged as cloud."
    scene, found = find_clouds_in(context, scene, bands, method)
    return scene, bands, {"choices": choices, **found.details}
