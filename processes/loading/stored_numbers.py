"""Taking back the scale that was inferred for a plain raster."""

from dataclasses import replace

from isolume.core.linear import Linear
from isolume.core.radiometry.quantity import Quantity
from isolume.stac.readers.clues.scale import INFERRED
from isolume.stac.scene import Scene


def without_inferred_scale(scene: Scene) -> Scene:
    """The scene as its file has it: DN, unless the scale was stated."""
    inferred = [name for name, band in scene.bands.items() if band.sources.get("scale", "").startswith(INFERRED)]
    if not any(each.subject == "quantity" for each in scene.metadata.inferences) or not any(
        band.position for band in scene.bands.values()
    ):
        return scene
    bands = dict(scene.bands)
    for name in inferred:
        sources = {key: text for key, text in bands[name].sources.items() if key != "scale"}
        bands[name] = replace(bands[name], scale=Linear(), sources=sources)
    kept = tuple(each for each in scene.metadata.inferences if each.subject != "quantity")
    return replace(scene, bands=bands).with_metadata(
        quantity=Quantity.DN, quantity_assumed=False, keeps_floats=False, inferences=kept
    )
