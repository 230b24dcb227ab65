"""A STAC item, ours or another's, as a Scene."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

import numpy as np

from isolume.core.errors import MissingBandError, Notice, UnreadableProductError
from isolume.core.linear import Linear
from isolume.core.quality import Quality
from isolume.core.radiometry.quantity import Quantity
from isolume.core.radiometry.sensors import NOMINAL_WAVELENGTH_UM, find_sensor, instrument_name, platform_name
from isolume.stac.access import Access, resolve_href
from isolume.stac.clouds import screen_clouds
from isolume.stac.metadata import Band, Metadata
from isolume.stac.rasters import FileBand, FlagFile, RasterFile, scene_from_files
from isolume.stac.scene import Scene

type Document = Mapping[str, Any]


def read_item(item: Document, href: str | None, access: Access) -> Scene:
    """`href` is where the item was found; relative hrefs are seen from there, or else from its self link."""
    if item.get("type") != "Feature" or not isinstance(item.get("assets"), dict):
        raise UnreadableProductError(
            f"expected a STAC item, but got a {item.get('type', 'JSON')} object with no assets."
        )
    try:
        return _read(item, href, access)
    except (KeyError, TypeError, ValueError, AttributeError, IndexError, RecursionError) as error:
        problem = f"it lacks the field {error}" if isinstance(error, KeyError) else str(error)
        raise UnreadableProductError(f"the STAC item {item.get('id')} is malformed: {problem}.") from error


def _read(item: Document, href: str | None, access: Access) -> Scene:
    base = href or next((link["href"] for link in item.get("links", []) if link.get("rel") == "self"), None)
    properties = item.get("properties", {})
    if "isolume:format" in properties and "source" in item["assets"]:
        return _open(resolve_href(base, item["assets"]["source"]["href"]), access)

    metadata = _metadata(item["id"], properties)
    sensor = find_sensor(metadata.platform, metadata.instrument)
    ours = "isolume:format" in properties
    bands: list[FileBand] = []
    spare: list[FileBand] = []
    flags: list[FlagFile] = []
    for key, asset in item["assets"].items():
        file = RasterFile(resolve_href(base, asset["href"]), access)
        if ours and key == "quality":
            flags.append(FlagFile(file, _our_flags))
        elif _is_image(asset):
            described = _band_fields(asset)
            for index, fields in enumerate(described, 1):
                label = fields.get("common_name") or (key if len(described) == 1 else fields.get("name", f"b{index}"))
                spec = sensor.band(label) if sensor else None
                name = key if ours else spec.name if spec else label
                band = _band(file.describe(index, name), fields, asset)
                if spec and not ours:
                    band = replace(band, wavelength_um=spec.wavelength_um, esun=band.esun or spec.esun)
                (bands if ours or not spec or spec.default else spare).append(FileBand(band, file, index))
    if not bands:
        raise MissingBandError(f"the STAC item {item['id']} has no GeoTIFF asset with image data.")
    if not ours and any(entry.band.scale != Linear() for entry in bands):
        metadata = replace(metadata, quantity=_scaled_quantity(item))
    scene = scene_from_files(metadata, bands, spare=spare, flags=flags)
    if ours and "product" in item["assets"]:  # a virtual item, whose flags are still in the product
        product = screen_clouds(_open(resolve_href(base, item["assets"]["product"]["href"]), access))
        return scene.flag(lambda window, _: product.source(window, [])[1])
    return scene


def _open(href: str, access: Access) -> Scene:
    from isolume.stac.readers import open_scene  # which imports this module

    return open_scene(href, access=access)


def _our_flags(stored: np.ndarray) -> np.ndarray:
    """Fill is worked out again from the bands in use."""
    return stored.astype(np.uint8) & np.uint8(~Quality.FILL & 0xFF)


def _is_image(asset: Document) -> bool:
    is_tiff = "tiff" in asset.get("type", "") or asset["href"].lower().endswith((".tif", ".tiff"))
    return is_tiff and bool({"data", "reflectance"} & set(asset.get("roles") or ["data"]))


def _band_fields(asset: Document) -> list[dict[str, Any]]:
    """The fields of each band, without prefixes, from both the 1.0 and the 1.1 style."""
    lists = [asset.get(key) or [] for key in ("eo:bands", "raster:bands", "bands")]
    found = []
    for index in range(max(1, *map(len, lists))):
        layers = [asset, *(entries[index] for entries in lists if index < len(entries))]
        found.append({key.rpartition(":")[2]: value for layer in layers for key, value in layer.items()})
    return found


def _band(band: Band, fields: Document, asset: Document) -> Band:
    """The item's word over the file's, so that a scale is applied once."""
    if "scale" in fields or "offset" in fields:
        band = replace(band, scale=Linear(float(fields.get("scale", 1)), float(fields.get("offset", 0))))
    if isinstance(fields.get("nodata"), int | float):
        band = replace(band, nodata=(*band.nodata, fields["nodata"]))
    calibration = asset.get("isolume:calibration", {})
    gain = calibration.get("radiance_gain")
    return replace(
        band,
        wavelength_um=fields.get("center_wavelength") or NOMINAL_WAVELENGTH_UM.get(band.name),
        width_um=fields.get("full_width_half_max"),
        esun=fields.get("solar_illumination"),
        radiance=Linear(gain, calibration["radiance_bias"]) if gain else None,
        saturation=calibration.get("saturation"),
        sources=calibration.get("sources", {}),
    )


def _scaled_quantity(item: Document) -> Quantity:
    """What a foreign item's scaled values are: radiance by their unit, or else reflectance by its level."""
    units = [str(fields.get("unit", "")) for asset in item["assets"].values() for fields in _band_fields(asset)]
    if any("sr" in unit or "steradian" in unit for unit in units):
        return Quantity.RADIANCE
    words = f"{item['id']} {item.get('collection')} {item['properties'].get('processing:level')}".lower()
    return Quantity.TOA_REFLECTANCE if "l1" in words or "toa" in words else Quantity.SURFACE_REFLECTANCE


def _metadata(item_id: str, properties: Document) -> Metadata:
    def number(key: str) -> float | None:
        return None if properties.get(key) is None else float(properties[key])

    text = properties.get("datetime") or properties.get("start_datetime")
    when = datetime.fromisoformat(text) if text and not properties.get("isolume:datetime_unknown") else None
    azimuth = number("view:sun_azimuth")
    return Metadata(
        name=properties.get("isolume:scene", str(item_id)),
        quantity=Quantity(properties.get("isolume:quantity", "dn")),
        platform=platform_name(properties["platform"]) if properties.get("platform") else None,
        instrument=instrument_name(properties["instruments"][0]) if properties.get("instruments") else None,
        datetime=when and (when.astimezone(UTC) if when.tzinfo else when.replace(tzinfo=UTC)),
        sun_elevation=number("view:sun_elevation"),
        sun_azimuth=None if azimuth is None else azimuth % 360,
        view_zenith=number("view:incidence_angle"),
        view_azimuth=number("view:azimuth"),
        earth_sun_distance=number("isolume:earth_sun_distance"),
        cloud_cover=number("eo:cloud_cover"),
        cloud_mask=properties.get("isolume:cloud_mask"),
        corrections=tuple(properties.get("isolume:corrections", ())),
        normalized_to=properties.get("isolume:normalized_to"),
        notices=tuple(Notice(**entry) for entry in properties.get("isolume:warnings", ())),
    )
