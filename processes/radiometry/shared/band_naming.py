"""The names that `ingest` gives to the bands of a raster."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from isolume.core.errors import InvalidParameterError
from isolume.core.radiometry.sensors import Sensor
from isolume.processes.loading.band_pairing import is_unnamed
from isolume.processes.loading.opener import Opener
from isolume.processes.loading.quality_layers import with_quality_bands
from isolume.stac.readers.clues.identity import numbered_band
from isolume.stac.scene import Scene
from isolume.stac.scene.labels import parse_label
from isolume.stac.scene.selection import list_bands

_RESERVED = ("quality", "thumbnail", "report", "source", "product", "pifs")


def require_one_for_each_band(scene: Scene, values: Sequence[object] | None, input_name: str) -> None:
    if values is not None and len(values) != len(scene.bands):
        raise InvalidParameterError(
            f"got {len(values)} values for {len(scene.bands)} bands ({', '.join(scene.names)})", input_name
        )


def with_given_names(context: Opener, scene: Scene, sensor: Sensor | None, given: Sequence[str]) -> Scene:
    """The scene with `band_names`, which may list the bands in use or every band of the file."""
    if scene.spare_bands and len(given) == len(scene.bands) + len(scene.spare_bands):
        every = {**scene.bands, **scene.spare_bands}
        scene = scene.select(sorted(every, key=lambda name: every[name].position or np.inf))
    require_one_for_each_band(scene, given, "band_names")
    names = [_meaning(name, sensor) for name in given]
    for name in names:
        if not re.fullmatch(r"[a-z][a-z0-9_-]{0,39}", name) or name in _RESERVED or names.count(name) > 1:
            raise InvalidParameterError(
                f"{name[:60]!r} is repeated, reserved, or not a letter followed by letters and digits", "band_names"
            )
    pairs = zip(scene.bands.items(), names, strict=True)
    if against := [f"{b.label} as {new}" for (old, b), new in pairs if b.label and old != new and old in names]:
        context.warn(
            "bands-against-labels",
            f"band_names goes against the descriptions in {scene.metadata.name}: it takes {', '.join(against)}. "
            "Leave band_names out if the file is right.",
        )
    renamed = _renamed(scene, names)
    return with_quality_bands(context, renamed, sensor)


def _meaning(name: str, sensor: Sensor | None) -> str:
    label = parse_label(name)
    spec = sensor and (sensor.band(name) or (label.number and not label.rest and numbered_band(sensor, label.number)))
    return spec.name if spec else name.lower()


def with_sensor_names(context: Opener, scene: Scene, sensor: Sensor) -> Scene:
    """The scene with the sensor's names for its band numbers; with no descriptions, in the sensor's usual order."""
    labels = [parse_label(band.label) for band in scene.bands.values()]
    numbers = [None if label.name else label.number for label in labels]
    usual = _usual_order(sensor, len(labels))
    is_counted = numbers == [str(place) for place in range(1, len(usual) + 1)]
    if is_unnamed(scene) and (is_counted or not any(label.spelling for label in labels)):
        if len(usual) != len(scene.bands):
            raise InvalidParameterError(
                f"the raster has {len(scene.bands)} bands and {sensor.platform} has {len(usual)} reflective ones "
                f"({', '.join(usual)}): say which these are",
                "band_names",
            )
        context.warn("bands-assumed", f"The bands were taken as {', '.join(usual)}. If not, give band_names.")
        return _renamed(scene, usual)
    if not any(band.position for band in scene.bands.values()):  # a product names its own bands
        return scene
    specs = {name: numbered_band(sensor, n) for name, n in zip(scene.names, numbers, strict=True) if n}
    names = [spec.name if (spec := specs.get(name)) else name for name in scene.names]
    if not all(specs.values()) or len(set(names)) < len(names):
        raise InvalidParameterError(
            f"{scene.metadata.name} has {list_bands(scene.bands)}, which are not different bands of "
            f"{sensor.platform} {sensor.instrument}. Correct the platform, or give band_names.",
            "platform",
        )
    if names != scene.names and not is_unnamed(scene):
        context.warn(
            "bands-against-labels",
            f"{scene.metadata.name} seems to have {list_bands(scene.bands)}, but on {sensor.platform} those are "
            f"{', '.join(names)}. The platform was followed: leave it out if it is wrong.",
        )
    thermal = {spec.name for spec in specs.values() if spec and spec.esun is None and not spec.default}
    return _renamed(scene, names).select([name for name in names if name not in thermal] or names)


def _renamed(scene: Scene, names: Sequence[str]) -> Scene:
    """What was inferred from a band's old name does not hold for the new one."""
    bands = {}
    for (old, band), new in zip(scene.bands.items(), names, strict=True):
        is_guess = band.position is not None and old != new and not re.fullmatch(r"b\d+", old)
        cleared = replace(band, wavelength_um=None, width_um=None, esun=None) if is_guess else band
        bands[old] = replace(cleared, former_name=None)
    scene = replace(scene, bands=bands)
    return scene if list(names) == scene.names else scene.rename(names)


def _usual_order(sensor: Sensor, count: int) -> list[str]:
    """The bands of a stack, in the order of the sensor's own numbers."""
    usual = [band for band in sensor.bands if band.default]
    if sensor.instrument == "modis":
        usual.sort(key=lambda band: band.number)
    if sensor.instrument == "msi" and count in (12, 13):  # L2A lacks the cirrus band
        usual = [band for band in sensor.bands if count == 13 or band.name != "cirrus"]
    return [band.name for band in usual]
