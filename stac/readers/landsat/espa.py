"""An order from USGS's ESPA service: an XML that lists reflectance bands and their quality layers."""

import re
from collections.abc import Callable
from dataclasses import replace
from xml.etree.ElementTree import Element

import numpy as np

from isolume.core.errors import UnreadableProductError
from isolume.core.linear import Linear
from isolume.core.quality import Quality, flag_where
from isolume.core.radiometry.quantity import Quantity
from isolume.core.radiometry.sensors import Sensor
from isolume.stac.access import Access, file_name
from isolume.stac.access.folders import plain_name, raster_beside
from isolume.stac.access.markup import LARGEST_METADATA, as_number, number_at, parse_xml, text_at
from isolume.stac.formats.rasters import FlagFile, RasterFile
from isolume.stac.readers.description import BandEntry, Description, azimuth, sensor_band, utc
from isolume.stac.readers.landsat.product import landsat_sensor
from isolume.stac.scene.metadata import Metadata

_PRODUCTS = {"sr": Quantity.SURFACE_REFLECTANCE, "toa": Quantity.TOA_REFLECTANCE}
_QUALITY_LAYERS = ("pixel_qa", "cfmask", "fmask", "sr_cloud", "sr_cloud_qa")
_MEANINGS = {"cloud": Quality.CLOUD, "cloud shadow": Quality.SHADOW, "snow": Quality.SNOW}


def describe_espa(href: str, access: Access) -> Description:
    """Its surface reflectance, or else its TOA reflectance: whichever has files."""
    name = file_name(href)
    root = parse_xml(access.read_bytes(href, LARGEST_METADATA), name)
    sensor = landsat_sensor(text_at(root, "satellite"), text_at(root, "instrument"), name)
    layers = {layer.get("name", ""): layer for layer in root.iter("band")}

    def find(layer: Element) -> RasterFile | None:
        found = raster_beside(href, access, text_at(layer, "file_name") or "unnamed")
        return RasterFile(found, access) if found else None

    products = {
        quantity: [
            replace(entry, file=find(layer))
            for key, layer in layers.items()
            if (number := re.fullmatch(rf"{prefix}_b(?:and)?(\d)", key)) and (entry := _entry(layer, sensor, number[1]))
        ]
        for prefix, quantity in _PRODUCTS.items()
    }
    quantity = max(products, key=lambda key: (any(entry.file for entry in products[key]), bool(products[key])))
    if not products[quantity]:
        raise UnreadableProductError(f"{name} lists no reflectance bands, only {', '.join(layers)}. Use the MTL.")

    sun = next(root.iter("solar_angles"), Element(""))
    zenith = as_number(sun.get("zenith"), f"in {name}, the solar zenith")
    metadata = Metadata(
        name=text_at(root, "product_id", "scene_id") or name.rpartition(".")[0],
        quantity=quantity,
        platform=sensor.platform,
        instrument=sensor.instrument,
        datetime=utc(f"{text_at(root, 'acquisition_date')}T{text_at(root, 'scene_center_time') or '12:00'}", name),
        sun_elevation=None if zenith is None else round(90 - zenith, 8),
        sun_azimuth=azimuth(as_number(sun.get("azimuth"), f"in {name}, the solar azimuth")),
        earth_sun_distance=number_at(root, "earth_sun_distance"),
    )
    description = Description("Landsat ESPA", metadata, products[quantity], documents=[href])
    for key in _QUALITY_LAYERS:
        if key in layers and (decode := _decoder(layers[key])) and (file := find(layers[key])):
            flagged = replace(metadata, cloud_mask=f"the product's {key} band")
            return replace(description, metadata=flagged, flags=[FlagFile(file, decode)])
    return description


def _entry(layer: Element, sensor: Sensor, number: str) -> BandEntry | None:
    spec = sensor.band(number)
    if spec is None or spec.esun is None:
        return None
    gain, offset, fill, top = (
        as_number(layer.get(key), f"{key} of {layer.get('name')}")
        for key in ("scale_factor", "add_offset", "fill_value", "saturate_value")
    )
    band = sensor_band(
        sensor,
        spec,
        dtype=layer.get("data_type", "INT16").lower(),
        scale=Linear(gain or 1e-4, offset or 0.0),
        nodata=(-9999.0 if fill is None else fill,),
        saturation=top,
        sources={"scale": "ESPA XML: scale_factor, add_offset" if gain else "the usual ESPA scale"},
    )
    valid = (1, 65535) if band.dtype == "uint16" else (-2000, top or 16000)
    return BandEntry(
        band, None, plain_name(text_at(layer, "file_name") or "unnamed"), default=spec.default, valid=valid
    )


def _decoder(layer: Element) -> Callable[[np.ndarray], np.ndarray] | None:
    """From the layer's own description of its bits or classes, which differ between versions."""

    def meanings(tag: str) -> list[tuple[int, Quality]]:
        named = (
            (entry.get("num", ""), (entry.text or "").strip().lower().replace("_", " ")) for entry in layer.iter(tag)
        )
        return [(int(number), _MEANINGS[text]) for number, text in named if text in _MEANINGS and number.isdecimal()]

    bits, classes = [(bit, flag) for bit, flag in meanings("bit") if bit < 16], meanings("class")

    def decode(stored: np.ndarray) -> np.ndarray:
        stored = stored.astype(np.uint16, copy=False)
        found = [flag_where(stored & (1 << bit) != 0, flag) for bit, flag in bits]
        return np.bitwise_or.reduce(found + [flag_where(stored == value, flag) for value, flag in classes])

    return decode if bits or classes else None
