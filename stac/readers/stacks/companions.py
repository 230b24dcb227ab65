"""What a stack's header, and the XML of a PlanetScope scene or a Landsat ARD tile, add to it."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from xml.etree.ElementTree import Element

from isolume.core.errors import UnreadableProductError
from isolume.core.linear import Linear
from isolume.core.radiometry.quantity import Quantity
from isolume.core.radiometry.sun import earth_sun_distance_au
from isolume.stac.access import Access, file_name
from isolume.stac.access.hrefs import child, parent
from isolume.stac.access.markup import LARGEST_METADATA, as_number, as_text, number_at, parse_xml, text_at
from isolume.stac.readers.clues.names import product_in
from isolume.stac.readers.description import BandEntry, Description, azimuth, utc
from isolume.stac.readers.landsat.mtl import parse_mtl
from isolume.stac.readers.stacks.groups import names_beside, scene_key
from isolume.stac.scene.metadata import Inference

_TIME_TAGS = ("sensing_time", "acquisition_time", "product_start_time")
_ANGLE_TAGS = {
    "mean_sun_zenith_angle": "sun_elevation",
    "sun_elevation": "sun_elevation",
    "mean_sun_azimuth_angle": "sun_azimuth",
    "sun_azimuth": "sun_azimuth",
    "mean_view_zenith_angle": "view_zenith",
    "mean_view_azimuth_angle": "view_azimuth",
}


def is_planet_metadata(start: str) -> bool:
    return bool(re.search(r"<(ps|re):EarthObservation\b", start))


def is_ard_metadata(start: str) -> bool:
    return "<ard_metadata" in start or "LANDSAT_ARD_METADATA_FILE" in start[:400]


def find_metadata(href: str, access: Access) -> str | None:
    """The XML of Planet or of Landsat ARD that lies beside a raster, and is named for the same scene."""
    for name in names_beside(href, access):
        if name.lower().endswith(".xml") and scene_key(name) == scene_key(href):
            start = as_text(access.read_start(found := child(parent(href), name)))
            if is_planet_metadata(start) or is_ard_metadata(start):
                return found
    return None


def with_header(description: Description, tags: Mapping[str, str]) -> Description:
    """Add the time and the angles that HLS and ENVI write in a file's header. What cannot be parsed is passed over."""
    changes: dict[str, object] = {}
    for key in (key for key in _TIME_TAGS if key in tags):
        with suppress(UnreadableProductError):
            changes.setdefault("datetime", utc(re.split("[;,]", tags[key])[0], key))
    for key in (key for key in _ANGLE_TAGS if key in tags):
        with suppress(UnreadableProductError):
            degrees, field = as_number(re.split("[;,]", tags[key])[0], key) or 0.0, _ANGLE_TAGS[key]
            degrees = 90 - degrees if key == "mean_sun_zenith_angle" else degrees
            if field.endswith("azimuth") or abs(degrees) <= 90:
                changes[field] = degrees % 360 if field.endswith("azimuth") else degrees
    return _stating(description, changes)


def _stating(description: Description, stated: Mapping[str, object], *settled: str) -> Description:
    """With what metadata state in place of what was inferred. `settled` are further subjects that they replace."""
    stated = {key: value for key, value in stated.items() if value is not None}
    subjects = {*settled, *stated, *(["angles"] if {"sun_elevation", "sun_azimuth"} <= stated.keys() else [])}
    kept = tuple(each for each in description.metadata.inferences if each.subject not in subjects)
    return replace(description, metadata=replace(description.metadata, **stated, inferences=kept))  # type: ignore[arg-type]


def with_metadata(description: Description, href: str, access: Access) -> Description:
    """Add what the XML at `href` says."""
    data, name = access.read_bytes(href, LARGEST_METADATA), file_name(href)
    description = replace(description, documents=[href, *description.documents])
    if is_planet_metadata(as_text(data[:4096])):
        return _with_planet(description, parse_xml(data, name), name)
    return _with_ard(description, data, name)


def _with_ard(description: Description, data: bytes, name: str) -> Description:
    """A tile has the angles of each scene in it; those of the first are used."""
    keys = parse_mtl(data, name)
    elevation, sun_azimuth = keys.number("SUN_ELEVATION"), keys.number("SUN_AZIMUTH")
    if b"<ard_metadata" in data[:4096]:
        sun = next(parse_xml(data, name).iter("solar_angles"), Element(""))
        zenith, sun_azimuth = (as_number(sun.get(key), f"in {name}, the solar {key}") for key in ("zenith", "azimuth"))
        elevation = None if zenith is None else round(90 - zenith, 8)
    day, time = keys.text("DATE_ACQUIRED", "acquisition_date"), keys.text("SCENE_CENTER_TIME", "scene_center_time")
    stated = {
        "datetime": utc(f"{day}T{time or '12:00'}", name) if day else None,
        "sun_elevation": elevation,
        "sun_azimuth": azimuth(sun_azimuth),
        "cloud_cover": keys.number("CLOUD_COVER", "cloud_cover"),
    }
    return replace(_stating(description, stated), format="Landsat ARD")


def _with_planet(description: Description, root: Element, name: str) -> Description:
    when = utc(text_at(root, "acquisitionDateTime", "beginPosition"), name)
    elevation = number_at(root, "illuminationElevationAngle")
    stated = {
        "platform": (text_at(root, "Platform/shortName") or "planetscope").lower(),
        "instrument": (text_at(root, "Instrument/shortName") or "").lower() or None,
        "datetime": when,
        "sun_elevation": elevation,
        "sun_azimuth": azimuth(number_at(root, "illuminationAzimuthAngle")),
        "view_zenith": abs(number_at(root, "incidenceAngle") or 0) or None,
    }
    description = replace(_stating(description, stated), format="PlanetScope")
    image = description.bands[0].file_name
    level = product_in(image).hinted_level
    if description.metadata.quantity.is_reflectance or re.search("(?i)visual|_dn(?![a-z])", image):
        return description
    listed = {int(number_at(each, "bandNumber") or 0): each for each in root.iter("bandSpecificMetadata")}
    if not level and len(listed) != sum(entry.default for entry in description.bands):
        raise UnreadableProductError(f"{name} describes {len(listed)} bands, which is not the number that {image} has.")
    sun = math.sin(math.radians(elevation or 0)) / earth_sun_distance_au(when) ** 2
    bands = [_planet_band(e, listed.get(e.index), level, sun) if e.default else e for e in description.bands]
    description = replace(
        description, metadata=replace(description.metadata, quantity=level or Quantity.DN), bands=bands
    )
    inference = Inference("quantity", f"{level.label} × 10000", "the name of the image") if level else None
    return description.inferring(*filter(None, [inference]))


def _planet_band(entry: BandEntry, stated: Element | None, level: Quantity | None, sun: float) -> BandEntry:
    """`sun` is the sine of the sun's elevation over the square of its distance in AU."""
    band = replace(entry.band, nodata=tuple(dict.fromkeys([*entry.band.nodata, 0.0])))
    if level:
        sources = {"scale": "Planet's specification: reflectance × 10000"}
        return replace(entry, band=replace(band, scale=Linear(1e-4), sources=sources), scaled=True)
    gain, coefficient = (number_at(stated, tag) or 0 for tag in ("radiometricScaleFactor", "reflectanceCoefficient"))
    if gain > 0:
        band = replace(band, radiance=Linear(gain), sources={"radiance": "Planet XML: radiometricScaleFactor"})
    if min(gain, coefficient, sun) <= 0:
        return replace(entry, band=band)
    source = "Planet XML: reflectanceCoefficient"
    band = replace(band, esun=math.pi * gain / (coefficient * sun), sources={**band.sources, "esun": source})
    return replace(entry, band=band, details={"reflectance_gain": (coefficient, source)})
