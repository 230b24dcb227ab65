"""A Landsat product: an MTL and the band files beside it."""

import math
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from isolume.core.errors import MissingBandError, UnreadableProductError
from isolume.core.linear import Linear
from isolume.core.radiometry.quantity import Quantity
from isolume.core.radiometry.sensors import Sensor, SensorBand, find_sensor
from isolume.stac.access import Access, file_name, is_url, resolve_href
from isolume.stac.metadata import Band, Metadata
from isolume.stac.rasters import FileBand, FlagFile, RasterFile, scene_from_files
from isolume.stac.readers.landsat import qa
from isolume.stac.readers.landsat.mtl import Mtl, parse_mtl
from isolume.stac.scene import Scene


def is_mtl(start: bytes) -> bool:
    return b"GROUP" in start and b"METADATA_FILE" in start


def find_mtl(folder: Path) -> Path:
    found = sorted(path for path in folder.iterdir() if path.name.lower().endswith("mtl.txt"))
    if len(found) != 1:
        held = ", ".join(sorted(path.name for path in found or folder.iterdir())[:6]) or "nothing"
        problem = "several Landsat products" if found else "no Landsat metadata file (*_MTL.txt)"
        raise UnreadableProductError(f"{folder} holds {problem}; found {held}. Name one product or raster.")
    return found[0]


def read_landsat(href: str, access: Access) -> Scene:
    mtl = parse_mtl(access.read_bytes(href), file_name(href))
    sensor = find_sensor(mtl.text("SPACECRAFT_ID"), mtl.text("SENSOR_ID"))
    if sensor is None:
        raise UnreadableProductError(
            f"{mtl.name} is from {mtl.text('SPACECRAFT_ID')} {mtl.text('SENSOR_ID')}, not from TM, ETM+ or OLI."
        )
    metadata = _metadata(mtl, sensor)
    # A Level-2 MTL also names the Level-1 files that it was made from.
    own = mtl.without("LEVEL1_PROCESSING")
    default: list[FileBand] = []
    spare: list[FileBand] = []
    missing: dict[str, str] = {}
    for spec in sensor.bands:
        name = own.text(f"FILE_NAME_BAND_{spec.number}", f"BAND{spec.number}_FILE_NAME")
        if name and (file := _beside(href, name, access)):
            (default if spec.default else spare).append(FileBand(_band(mtl, spec, sensor, metadata, file), file))
        elif name:
            missing[spec.name] = name
    if not default:
        night = " It is also a night scene." if (metadata.sun_elevation or 0) < 0 else ""
        raise MissingBandError(
            f"no band file was found beside {mtl.name}; missing are {', '.join(missing.values()) or 'their names'}."
            + night
        )

    flags = []
    name = own.text("FILE_NAME_QUALITY_L1_PIXEL", "FILE_NAME_BAND_QUALITY")
    if name and (file := _beside(href, name, access)):
        decoders = {2: qa.decode_collection_2, 1: qa.decode_collection_1}
        flags.append(FlagFile(file, decoders.get(int(mtl.number("COLLECTION_NUMBER") or 0), qa.decode_pre_collection)))
        metadata = replace(metadata, cloud_mask="the product's QA band")
    return replace(scene_from_files(metadata, default, spare=spare, flags=flags), missing_bands=missing)


def _beside(mtl_href: str, name: str, access: Access) -> RasterFile | None:
    """The file of this name, in any letter case, in the MTL's own folder."""
    name = name.replace("\\", "/").rpartition("/")[2]
    if is_url(mtl_href):
        href = resolve_href(mtl_href, f"./{name}")
        try:
            access.read_start(href, 1)
        except UnreadableProductError:
            return None
        return RasterFile(href, access)
    matches = [path for path in access.path(mtl_href).parent.iterdir() if path.name.lower() == name.lower()]
    return RasterFile(str(matches[0]), access) if matches else None


def _metadata(mtl: Mtl, sensor: Sensor) -> Metadata:
    date = mtl.text("DATE_ACQUIRED", "ACQUISITION_DATE")
    time = mtl.text("SCENE_CENTER_TIME", "SCENE_CENTER_SCAN_TIME") or "12:00:00"
    try:
        when = datetime.fromisoformat(f"{date}T{time.rstrip('Z')}").replace(tzinfo=UTC)
    except ValueError:
        raise UnreadableProductError(f"{mtl.name} has no valid date and time: found {date} {time}.") from None
    azimuth, cloud = mtl.number("SUN_AZIMUTH"), mtl.number("CLOUD_COVER")
    level_2 = (mtl.text("PROCESSING_LEVEL") or "").startswith("L2")
    name = mtl.text("LANDSAT_PRODUCT_ID", "LANDSAT_SCENE_ID") or mtl.name.rpartition("_MTL")[0] or mtl.name
    return Metadata(
        name=f"simulated {name}" if (mtl.text("ORIGIN") or "").startswith("Simulated") else name,
        quantity=Quantity.SURFACE_REFLECTANCE if level_2 else Quantity.DN,
        platform=sensor.platform,
        instrument=sensor.instrument,
        datetime=when,
        sun_elevation=mtl.number("SUN_ELEVATION"),
        sun_azimuth=None if azimuth is None else azimuth % 360,
        earth_sun_distance=mtl.number("EARTH_SUN_DISTANCE"),
        cloud_cover=cloud if cloud is not None and cloud >= 0 else None,
    )


def _band(mtl: Mtl, spec: SensorBand, sensor: Sensor, metadata: Metadata, file: RasterFile) -> Band:
    n, stored = spec.number, file.describe(1, spec.name)
    level_1 = mtl.without("LEVEL2_")
    top = level_1.number(f"QUANTIZE_CAL_MAX_BAND_{n}", f"QCALMAX_BAND{n}")
    # 0 is fill whatever the file's tag says, and a tag of 255 marks saturation, not fill.
    nodata = (0.0, *(value for value in stored.nodata if value != 0 and value != top))
    width = round(spec.range_um[1] - spec.range_um[0], 4)
    band = replace(stored, scale=Linear(), nodata=nodata, wavelength_um=spec.wavelength_um, width_um=width)
    if metadata.quantity is Quantity.SURFACE_REFLECTANCE:
        gain, offset = (mtl.without("LEVEL1_").number(f"REFLECTANCE_{k}_BAND_{n}") for k in ("MULT", "ADD"))
        if gain is None or offset is None:
            raise UnreadableProductError(f"{mtl.name} has no Level-2 REFLECTANCE_MULT and _ADD for band {n}.")
        return replace(band, scale=Linear(gain, offset), sources={"scale": "MTL: Level-2 REFLECTANCE_MULT, _ADD"})

    radiance, radiance_source = _radiance(level_1, n, top)
    esun, esun_source = spec.esun, sensor.esun_source
    brightest, whitest = (level_1.number(f"{k}_MAXIMUM_BAND_{n}") for k in ("RADIANCE", "REFLECTANCE"))
    if brightest and whitest and metadata.earth_sun_distance:
        esun = math.pi * metadata.earth_sun_distance**2 * brightest / whitest
        esun_source = "MTL: RADIANCE_MAXIMUM over REFLECTANCE_MAXIMUM"
    sources = {"radiance": radiance_source, "esun": esun_source}
    return replace(band, saturation=top, radiance=radiance, esun=esun, sources=sources)


def _radiance(mtl: Mtl, n: str, top: float | None) -> tuple[Linear | None, str]:
    """The radiance range is preferred, because older files round RADIANCE_MULT to three decimals."""
    high = mtl.number(f"RADIANCE_MAXIMUM_BAND_{n}", f"LMAX_BAND{n}")
    low = mtl.number(f"RADIANCE_MINIMUM_BAND_{n}", f"LMIN_BAND{n}")
    bottom = mtl.number(f"QUANTIZE_CAL_MIN_BAND_{n}", f"QCALMIN_BAND{n}")
    if high is not None and low is not None and top is not None and bottom is not None and high > low and top > bottom:
        gain = (high - low) / (top - bottom)
        return Linear(gain, low - gain * bottom), "MTL: radiance minimum and maximum"
    mult, add = mtl.number(f"RADIANCE_MULT_BAND_{n}"), mtl.number(f"RADIANCE_ADD_BAND_{n}")
    if mult and add is not None:
        return Linear(mult, add), "MTL: RADIANCE_MULT, RADIANCE_ADD"
    return None, "not in the MTL"
