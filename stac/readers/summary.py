"""A description as a JSON document, for `isolume inspect` and for the items of sources."""

from dataclasses import asdict
from typing import Any

from isolume.core.errors import InputError, Notice
from isolume.core.linear import Linear
from isolume.core.radiometry.quantity import Quantity
from isolume.core.radiometry.sun import earth_sun_distance_au
from isolume.stac.access import is_url
from isolume.stac.readers.description import BandEntry, Description
from isolume.stac.readers.opening import open_description
from isolume.stac.scene import Scene
from isolume.stac.scene.fill import fill_inference, without_undeclared_fill
from isolume.stac.scene.metadata import Band, Metadata

LOW_SUN_DEG = 15.0


def inspect(description: Description) -> dict[str, Any]:
    """What was understood. Files on this machine are opened too; whatever is wrong with them is a warning."""
    scene, notices, fill = None, [], []
    if description.present and not any(
        e.file and is_url(e.file.href) and e.file.href not in description.documents for e in description.present
    ):
        try:
            scene = open_description(description)
            if (number := without_undeclared_fill(scene)[1]) is not None:
                fill.append(fill_inference(number))
        except InputError as error:
            notices.append(Notice("pixels-unreadable", f"The pixels cannot be opened: {error.message}"))
    if missing := [entry.file_name for entry in description.bands if entry.file is None and entry.default]:
        notices.append(Notice("bands-missing", f"These files were not found: {', '.join(dict.fromkeys(missing))}."))
    metadata = scene.metadata if scene else description.metadata
    when = metadata.datetime
    return {
        "name": metadata.name,
        "format": description.format,
        "platform": metadata.platform,
        "instrument": metadata.instrument,
        "datetime": when and when.isoformat().replace("+00:00", "Z"),
        "sun_elevation": metadata.sun_elevation,
        "sun_azimuth": metadata.sun_azimuth,
        "view_zenith": metadata.view_zenith,
        "earth_sun_distance": metadata.earth_sun_distance or (when and earth_sun_distance_au(when)),
        "cloud_cover": metadata.cloud_cover,
        "cloud_mask": metadata.cloud_mask,
        "quantity": metadata.quantity.value,
        "grid": scene and _grid(scene),
        "bands": describe_bands(description, scene),
        "inferences": [asdict(inference) for inference in (*metadata.inferences, *fill)],
        "warnings": [asdict(notice) for notice in (*metadata.notices, *_sun_notices(metadata), *notices)],
    }


def _grid(scene: Scene) -> dict[str, Any]:
    grid = scene.grid
    crs = grid.crs and (":".join(code) if (code := grid.crs.to_authority()) else grid.crs.to_proj4())
    return {"crs": crs, "width": grid.width, "height": grid.height, "transform": list(grid.transform[:6])}


def _sun_notices(metadata: Metadata) -> list[Notice]:
    elevation = metadata.sun_elevation
    if elevation is None or elevation >= LOW_SUN_DEG:
        return []
    if elevation <= 0:
        return [
            Notice(
                "night-scene",
                f"This is a night scene: the sun elevation is {elevation:.1f}°, so it has no reflectance.",
            )
        ]
    return [Notice("low-sun", f"The sun is only {elevation:.1f}° high, so reflectance will be uncertain.")]


def describe_bands(description: Description, scene: Scene | None) -> dict[str, dict[str, Any]]:
    """The calibration of each band, with the source of each number."""
    opened = {**scene.bands, **scene.spare_bands} if scene else {}
    quantity = description.metadata.quantity
    return {
        e.band.name: _band(opened.get(e.band.name, e.band), e, quantity) for e in description.bands if not e.is_quality
    }


def _band(band: Band, entry: BandEntry, quantity: Quantity) -> dict[str, Any]:
    numbers: dict[str, tuple[float, str]] = {}
    if band.radiance:
        source = band.sources.get("radiance", "the item")
        numbers |= {"radiance_gain": (band.radiance.gain, source), "radiance_bias": (band.radiance.offset, source)}
    if band.esun:
        numbers["esun"] = band.esun, band.sources.get("esun", "the item")
    if band.scale != Linear() or quantity is not Quantity.DN:
        source = band.sources.get("scale", "the item")
        numbers |= {"scale": (band.scale.gain, source), "offset": (band.scale.offset, source)}
    numbers |= entry.details
    return {
        **{key: value for key, (value, _) in numbers.items()},
        "sources": {key: source for key, (_, source) in numbers.items()},
        "label": band.label or None,
        "wavelength_um": band.wavelength_um,
        "nodata": [value for value in band.nodata if abs(value) != float("inf")],
        "saturation": band.saturation,
        "file": entry.file_name,
        "file_band": entry.index,
        "found": entry.file is not None,
        "default": entry.default,
    }
