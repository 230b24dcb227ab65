"""The bands of a reflectance stack that hold something else, such as temperature, an index or elevation."""

import numpy as np

from isolume.core.quality import Quality
from isolume.processes.runtime.output import Arrays, Product, scene_product
from isolume.stac.scene import Scene
from isolume.stac.scene.block import Block
from isolume.stac.scene.grid import Window
from isolume.stac.scene.labels import parse_label
from isolume.stac.scene.metadata import Band
from isolume.stac.writing.layer import Layer


def with_other_bands(scene: Scene) -> Product:
    """The scene's product, with a copy of each such band under its position. They are not bands of the item."""
    others = {name: band for name, band in scene.spare_bands.items() if _is_measurement(band)}
    if not others or not scene.quantity.is_reflectance:
        return scene_product(scene, [scene])
    layers = [Layer(f"b{band.position}", band.label or name, role="metadata") for name, band in others.items()]
    chosen = scene.select(list(others))

    def copies(window: Window, block: Block) -> Arrays:
        copied = np.where(block.flags & np.uint8(Quality.FILL), np.float32("nan"), chosen.read(window).values)
        return {layer.key: values for layer, values in zip(layers, copied, strict=True)}

    return scene_product(scene, [scene], layers, copies)


def _is_measurement(band: Band) -> bool:
    label = parse_label(band.label)
    is_keyed_by_position = f"b{band.position}" in (band.name, band.former_name)
    return is_keyed_by_position and not (label.quality or label.angle) and label.other in (None, "index")
