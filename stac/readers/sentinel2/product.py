"""Sentinel-2 L1C and L2A: a SAFE folder, or one tile's folder, as in a SAFE or as AWS keeps it."""

import re
from dataclasses import replace
from functools import partial
from xml.etree.ElementTree import Element

import numpy as np

from isolume.core.errors import Notice, UnreadableProductError
from isolume.core.linear import Linear
from isolume.core.quality import Quality, flag_where
from isolume.core.radiometry.quantity import Quantity
from isolume.core.radiometry.sensors import Sensor, SensorBand, find_sensor
from isolume.stac.access import Access, file_name
from isolume.stac.access.hrefs import child, parent
from isolume.stac.access.markup import LARGEST_METADATA, as_number, number_at, parse_xml, text_at
from isolume.stac.formats.rasters import FlagFile, RasterFile
from isolume.stac.readers.description import BandEntry, Description, azimuth, sensor_band, utc
from isolume.stac.readers.sentinel2.files import PIXEL_M, document_in, find_layers, subfolders
from isolume.stac.scene.metadata import Metadata

SCL_MASK = "the product's scene classification"
_FIRST_BASELINE_WITH_OFFSET = 4.0
_CLASS_FLAGS = np.zeros(256, np.uint8)
_CLASS_FLAGS[[1, 3, 8, 9, 10, 11]] = Quality.SATURATED, Quality.SHADOW, *[Quality.CLOUD] * 3, Quality.SNOW


def is_product(start: str) -> bool:
    return bool(re.search(r"<(\w+:)?Level-(1C|2A)p?_User_Product\b", start))


def is_tile(start: str) -> bool:
    return bool(re.search(r"<(\w+:)?Level-(1C|2A)p?_Tile_ID\b", start))


def decode_scene_classes(classes: np.ndarray) -> np.ndarray:
    """SCL: 1 saturated or defective, 3 cloud shadow, 8 and 9 cloud, 10 cirrus, 11 snow."""
    return _CLASS_FLAGS.take(classes.astype(np.uint8, copy=False))


def scale_of_baseline(baseline: str | None, quantification: float = 10_000) -> tuple[Linear, str]:
    """Reflectance = (DN + offset) / quantification, with an offset of −1000 from baseline 04.00."""
    offset = -1000 if (as_number(baseline, "the processing baseline") or 0) >= _FIRST_BASELINE_WITH_OFFSET else 0
    return Linear(1 / quantification, offset / quantification), f"derived from the processing baseline, {baseline}"


def unknown_baseline(name: str) -> Notice:
    return Notice(
        "offset-unknown",
        f"The processing baseline of {name} is unknown, so no offset was applied. From baseline 04.00 reflectance "
        "is then 0.1 too high: give offset=-0.1 to `ingest`.",
    )


def msi_entry(sensor: Sensor, spec: SensorBand, scale: Linear, source: str) -> BandEntry:
    band = sensor_band(
        sensor, spec, dtype="uint16", scale=scale, nodata=(0.0,), saturation=65535, sources={"scale": source}
    )
    return BandEntry(
        band, None, "", default=spec.default, valid=(1, 65535), typed=True, pixel_m=PIXEL_M.get(spec.number, 20)
    )


def _read(href: str | None, access: Access) -> Element | None:
    return parse_xml(access.read_bytes(href, LARGEST_METADATA), file_name(href)) if href else None


def describe_product(href: str, access: Access) -> Description:
    product = _read(href, access)
    assert product is not None
    tile = document_in(parent(href), access, is_tile, "MTD_TL.xml", "metadata.xml", "granule_metadata.xml")
    if tile is None:
        if access.is_remote(href):
            paths = [(entry.text or "").split("/") for entry in product.iter() if entry.tag.startswith("IMAGE_FILE")]
            folders = [child(child(parent(href), "GRANULE"), name) for name in {p[1] for p in paths if len(p) > 2}]
        else:
            folders = [
                f for granules in subfolders(parent(href), access, "granule") for f in subfolders(granules, access)
            ]
        tiles = [found for folder in folders if (found := document_in(folder, access, is_tile, "MTD_TL.xml"))]
        if len(tiles) > 1:
            names = ", ".join(file_name(parent(found)) for found in tiles[:4])
            raise UnreadableProductError(
                f"{file_name(href)} has {len(tiles)} tiles: name one folder of GRANULE ({names} …)."
            )
        if not tiles:
            holding = [folder for folder in folders if find_layers(folder, access, product)]
            return _describe(href, product, None, holding[0] if len(holding) == 1 else parent(href), access)
        tile = tiles[0]
    return _describe(href, product, tile, parent(tile), access)


def describe_tile(href: str, access: Access) -> Description:
    folder, names = parent(href), ("MTD_MSIL1C.xml", "MTD_MSIL2A.xml", "product_metadata.xml")
    product = document_in(folder, access, is_product, *names)
    if product is None and file_name(parent(folder)).lower() == "granule":
        product = document_in(parent(parent(folder)), access, is_product, *names)
    return _describe(product, _read(product, access), href, folder, access)


def _describe(
    product_href: str | None, product: Element | None, tile_href: str | None, folder: str, access: Access
) -> Description:
    tile, document = _read(tile_href, access), file_name(str(tile_href or product_href))
    tile_id = text_at(tile, "TILE_ID", "TILE_ID_2A") or ""
    platform = text_at(product, "SPACECRAFT_NAME") or tile_id[:3]
    sensor = find_sensor(platform, "msi") or find_sensor("sentinel-2")
    assert sensor is not None
    level_2 = any(root is not None and "Level-2A" in root.tag for root in (product, tile))
    in_id = re.search(r"_N(\d\d\.\d\d)", tile_id)
    baseline = text_at(product, "PROCESSING_BASELINE") or (in_id[1] if in_id else None)
    metadata = _metadata(product, tile, sensor, document)
    metadata = replace(metadata, quantity=Quantity.SURFACE_REFLECTANCE if level_2 else Quantity.TOA_REFLECTANCE)

    layers, bands = find_layers(folder, access, product), []
    for band_id, spec in enumerate(sensor.bands):
        if not (level_2 and spec.name == "cirrus"):
            key = f"B{spec.number:0>2}"
            file = RasterFile(layers[key], access) if key in layers else None
            entry = _entry(product, sensor, spec, str(band_id), baseline)
            bands.append(replace(entry, file=file, file_name=file_name(file.href) if file else f"{key}.jp2"))
    flags = []
    if "SCL" in layers:
        flags = [FlagFile(RasterFile(layers["SCL"], access), decode_scene_classes)]
        metadata = replace(metadata, cloud_mask=SCL_MASK)
    elif "CLASSI" in layers:
        mask, kinds = RasterFile(layers["CLASSI"], access), (Quality.CLOUD, Quality.CLOUD, Quality.SNOW)
        flags = [FlagFile(mask, partial(_where_set, flag), index) for index, flag in enumerate(kinds, 1)]
        metadata = replace(metadata, cloud_mask="the product's cloud mask")

    notices = [] if baseline else [unknown_baseline(metadata.name)]
    if tile is None:
        message = f"{metadata.name} lacks its tile's metadata (MTD_TL.xml), so the sun and view angles are unknown."
        notices.append(Notice("angles-unknown", message))
    documents = [href for href in (product_href, tile_href) if href]
    return Description(f"Sentinel-2 {'L2A' if level_2 else 'L1C'}", metadata, bands, flags, documents).noting(*notices)


def _where_set(flag: Quality, mask: np.ndarray) -> np.ndarray:
    return flag_where(mask != 0, flag)


def _metadata(product: Element | None, tile: Element | None, sensor: Sensor, document: str) -> Metadata:
    zenith, factor = number_at(tile, "Mean_Sun_Angle/ZENITH_ANGLE"), number_at(product, "U")
    views = [
        (float(text_at(view, "ZENITH_ANGLE") or "nan"), np.radians(float(text_at(view, "AZIMUTH_ANGLE") or "nan")))
        for view in ([] if tile is None else tile.iter("Mean_Viewing_Incidence_Angle"))
    ]
    seen = np.array([view for view in views if np.isfinite(view).all()])
    name = text_at(product, "PRODUCT_URI", "PRODUCT_URI_2A") or text_at(tile, "TILE_ID", "TILE_ID_2A") or document
    return Metadata(
        name=name.removesuffix(".SAFE"),
        platform=sensor.platform,
        instrument=sensor.instrument,
        datetime=utc(text_at(tile, "SENSING_TIME") or text_at(product, "PRODUCT_START_TIME"), document),
        sun_elevation=None if zenith is None else 90 - zenith,
        sun_azimuth=azimuth(number_at(tile, "Mean_Sun_Angle/AZIMUTH_ANGLE")),
        view_zenith=float(seen[:, 0].mean()) if seen.size else None,
        view_azimuth=azimuth(float(np.angle(np.exp(1j * seen[:, 1]).sum(), deg=True))) if seen.size else None,
        earth_sun_distance=factor**-0.5 if factor and factor > 0 else None,
        cloud_cover=number_at(tile, "CLOUDY_PIXEL_PERCENTAGE"),
    )


def product_scale(product: Element | None, band_id: str, baseline: str | None) -> tuple[Linear, str]:
    """A band's scale by the product's metadata, or else by its baseline. `band_id` counts from 0."""
    tags = ("BOA_QUANTIFICATION_VALUE", "L2A_BOA_QUANTIFICATION_VALUE", "QUANTIFICATION_VALUE")
    quantification = number_at(product, *tags) or 10_000
    for tag in ("BOA_ADD_OFFSET", "RADIO_ADD_OFFSET"):
        if (offset := number_at(product, f"{tag}[@band_id='{band_id}']")) is not None:
            return Linear(1 / quantification, offset / quantification), f"product metadata: quantification, {tag}"
    scale, source = scale_of_baseline(baseline, quantification)
    return scale, source if product is None else f"product metadata: quantification; the offset {source}"


def _entry(product: Element | None, sensor: Sensor, spec: SensorBand, band_id: str, baseline: str | None) -> BandEntry:
    entry = msi_entry(sensor, spec, *product_scale(product, band_id, baseline))
    band = entry.band
    if esun := number_at(product, f"SOLAR_IRRADIANCE[@bandId='{band_id}']"):
        band = replace(band, esun=esun, sources={**band.sources, "esun": "product metadata: SOLAR_IRRADIANCE"})
    if centre := number_at(product, f"Spectral_Information[@bandId='{band_id}']/Wavelength/CENTRAL"):
        band = replace(band, wavelength_um=round(centre / 1000, 5))
    return replace(entry, band=band)
