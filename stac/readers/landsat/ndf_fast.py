"""The formats of the tape era, NLAPS NDF and FAST: a text header, and one file of bytes for each band.

GDAL gives the grid and reads the pixels. The calibration is read here, because GDAL gives no date or sun
angles for NDF, takes FAST-L7A's bias for its gain, and renumbers the bands when a file is missing.
"""

import re
from dataclasses import dataclass, replace
from functools import cache

from rasterio.errors import RasterioError

from isolume.core.errors import Notice, UnreadableProductError
from isolume.core.linear import Linear
from isolume.core.radiometry.sensors import Sensor
from isolume.stac.access import Access, file_name
from isolume.stac.access.folders import beside
from isolume.stac.access.markup import as_number, as_text
from isolume.stac.formats.rasters import RasterFile
from isolume.stac.formats.rasters.drivers import open_among
from isolume.stac.readers.description import Description, azimuth, utc
from isolume.stac.readers.landsat.product import landsat_sensor, level_1_entry
from isolume.stac.scene.grid import Grid
from isolume.stac.scene.metadata import Metadata

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[EeDd][-+]?\d+)?"
_THERMAL = {"L": "6_VCID_1", "6L": "6_VCID_1", "61": "6_VCID_1", "H": "6_VCID_2", "6H": "6_VCID_2", "62": "6_VCID_2"}
# Effective band widths in µm, as USGS's MIPS manual lists them. The thermal band's range is per µm already.
_TM_WIDTHS = {
    "landsat-4": {"1": 0.066, "2": 0.081, "3": 0.069, "4": 0.129, "5": 0.216, "6": 1.0, "7": 0.250},
    "landsat-5": {"1": 0.066, "2": 0.082, "3": 0.067, "4": 0.128, "5": 0.217, "6": 1.0, "7": 0.252},
}


@dataclass(frozen=True)
class _Channel:
    """A band as a header lists it."""

    number: str
    file_names: tuple[str, ...]
    radiance: Linear | None
    source: str


def is_ndf(start: str) -> bool:
    return start.lstrip().startswith("NDF_REVISION")


def is_fast(start: str) -> bool:
    return "ACQUISITION DATE =" in start[:100]


def describe_ndf(href: str, access: Access) -> Description:
    name, text = file_name(href), as_text(access.read_bytes(href, 1 << 20)).lstrip()
    keys = {key.strip(): value.strip() for key, _, value in (entry.partition("=") for entry in text.split(";"))}
    if "END_OF_HDR" not in keys:
        raise UnreadableProductError(f"{name} is cut off: it has no END_OF_HDR.")
    layout = [keys.get(key, usual) for key, usual in (("BITS_PER_PIXEL", "8"), ("DATA_FILE_INTERLEAVING", "BSQ"))]
    if layout != ["8", "BSQ"]:
        raise UnreadableProductError(f"{name} describes {layout[0]}-bit {layout[1]} data; only 8-bit BSQ is read.")
    sensor = landsat_sensor(keys.get("SATELLITE"), keys.get("SATELLITE_INSTRUMENT"), name)
    channels = []
    for index in (found[1] for key in keys if (found := re.fullmatch(r"BAND(\d+)_NAME", key))):
        pair = _numbers(keys.get(f"BAND{index}_RADIOMETRIC_GAINS/BIAS", ""))
        radiance = Linear(*pair) if len(pair) == 2 and pair[0] > 0 else None
        file = keys.get(f"BAND{index}_FILENAME") or f"{name.rpartition('.')[0]}.I{index}"
        number = keys[f"BAND{index}_NAME"].upper().rpartition("BAND")[2].strip("_ ")
        if sensor.instrument == "etm+":  # NLAPS numbers the high-gain thermal band 9
            number = {"6": "6L", "9": "6H"}.get(number, number)
        channels.append(_Channel(number, (file,), radiance, "NDF header: RADIOMETRIC_GAINS/BIAS"))
    when = keys.get("ACQUISITION_DATE/TIME", "")
    if old := re.fullmatch(r"(\d\d)(\d\d)(\d\d)/(\d\d)(\d\d)(\d\d)\d*", when):  # revision 1: MMDDYY/hhmmssxx
        when = f"{'19' if old[3] > '71' else '20'}{old[3]}-{old[1]}-{old[2]}T{old[4]}:{old[5]}:{old[6]}"
    metadata = Metadata(
        name=name.rpartition(".")[0] or name,
        datetime=utc(when, name),
        sun_elevation=as_number(keys.get("SUN_ELEVATION"), f"in {name}, SUN_ELEVATION"),
        sun_azimuth=azimuth(as_number(keys.get("SUN_AZIMUTH"), f"in {name}, SUN_AZIMUTH")),
    )
    return _described("NDF", href, access, text, sensor, metadata, channels)


def describe_fast(href: str, access: Access) -> Description:
    name, text = file_name(href), access.read_bytes(href, 1 << 20).decode("latin-1").removeprefix("ï»¿")

    def field(pattern: str) -> str | None:
        found = re.search(pattern, text)
        return found[1] if found else None

    satellite = field(r"SATELLITE =\s*(\S*)") or ""
    sensor = landsat_sensor(
        re.sub(r"^L(?=\d)", "landsat", satellite), field(r"(?:SENSOR|INSTRUMENT) =\s*([A-Z+]+)"), name
    )
    present, date = field(r"BANDS PRESENT =([1-8LH]+)"), field(r"ACQUISITION DATE =\s*(\d{8})")
    if not present or not date:
        raise UnreadableProductError(f"{name} is cut off or damaged: it has no BANDS PRESENT or ACQUISITION DATE.")
    in_band = field(r"RAD GAINS/BIASES =([-+\d\s./]+)")
    pairs = _numbers(in_band or field(r"(?:GAINS AND BIASES|BIASES AND GAINS)[A-Z ]*([-+\d\s.DEde]+)") or "")
    listed = [found.strip() for found in re.findall(r"FILENAME =((?:(?!FILENAME)[^\r\n]){0,29})", text)]
    channels = []
    for position, number in enumerate(present):
        first, second = (*pairs[2 * position : 2 * position + 2], 0.0, 0.0)[:2]
        if in_band:
            width = _TM_WIDTHS.get(sensor.platform, {}).get(number)
            radiance = Linear(10 * (first - second) / 255 / width, 10 * second / width) if width else Linear(0)
            source = "FAST header: in-band maximum and minimum radiance, over the band's width"
        else:
            # The bias comes first whatever the label says, unless the signs rule that out.
            radiance = Linear(first, second) if second <= 0 < first else Linear(second, first)
            source = "FAST header: bias and gain"
        files = (*filter(None, listed[position : position + 1]), f"BAND{number}.DAT")
        channels.append(_Channel(number, files, radiance if radiance.gain > 0 else None, source))
    metadata = Metadata(
        name=re.sub(r"_H(RF|PN|TM)$", "", name.upper().rpartition(".")[0]) if listed else f"{sensor.platform} {date}",
        datetime=utc(f"{date[:4]}-{date[4:6]}-{date[6:]}", name),
        sun_elevation=as_number(field(rf"SUN ELEVATION(?: ANGLE)? =\s*({_NUMBER})"), "the sun elevation"),
        sun_azimuth=azimuth(as_number(field(rf"SUN AZIMUTH(?: ANGLE)? =\s*({_NUMBER})"), "the sun azimuth")),
    )
    description = _described("FAST", href, access, text, sensor, metadata, channels)
    if not in_band:
        return description
    message = (
        f"{name} does not state the unit of its radiance range, which was taken as in-band mW cm⁻² sr⁻¹. "
        "If you know better, give radiance_gain and radiance_bias to `ingest`."
    )
    return description.noting(Notice("calibration-assumed", message))


def _numbers(text: str) -> list[float]:
    return [float(number.upper().replace("D", "E")) for number in re.findall(_NUMBER, text)]


def _described(
    driver: str, href: str, access: Access, header: str, sensor: Sensor, metadata: Metadata, channels: list[_Channel]
) -> Description:
    if re.search(r"FILENAME ?=[^;\r\n]*?(\.\.[/\\]|(?<==)\s*[/\\])", header, re.IGNORECASE):
        raise UnreadableProductError(f"{file_name(href)} names a band file outside its own folder.")

    @cache
    def grid() -> Grid:
        def find(name: str) -> bytes:
            return header.encode("latin-1", "replace") if name == "header.h1" else b"\0"  # only the grid is wanted

        try:
            with open_among("header.h1", find, access, driver) as dataset:
                return Grid(dataset.crs or None, dataset.transform, dataset.height, dataset.width)
        except RasterioError:
            raise UnreadableProductError(f"{file_name(href)} is damaged: it gives no size and place.") from None

    bands = []
    for channel in channels:
        if spec := sensor.band(_THERMAL.get(channel.number, channel.number)):
            found = beside(href, access, *channel.file_names)
            entry = level_1_entry(sensor, spec, channel.radiance, channel.source)
            file = RasterFile(found, access, raw=grid()) if found else None
            bands.append(replace(entry, file=file, file_name=channel.file_names[0], default=spec.default, typed=False))
    metadata = replace(metadata, platform=sensor.platform, instrument=sensor.instrument)
    return Description(f"Landsat {driver}", metadata, bands, documents=[href])
