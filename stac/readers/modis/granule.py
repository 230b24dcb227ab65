"""A MODIS granule in HDF4-EOS, through pyhdf: the GDAL that rasterio brings has no HDF4 driver."""

import re
import struct
import threading
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import Any

import numpy as np
from affine import Affine
from rasterio.crs import CRS

from isolume.core.errors import UnreadableProductError
from isolume.core.radiometry.quantity import Quantity
from isolume.stac.access import Access, file_name
from isolume.stac.formats.rasters import FlagFile
from isolume.stac.formats.rasters.spool import Spool
from isolume.stac.readers.description import BandEntry, Description, azimuth, utc
from isolume.stac.readers.modis import layers
from isolume.stac.scene.grid import Grid, Window
from isolume.stac.scene.metadata import Band, Metadata

SIGNATURE = b"\x0e\x03\x13\x01"
_SINUSOIDAL = "+proj=sinu +R=6371007.181 +units=m"
_LONGEST_SIDE = 4800  # of a tile at 250 m
_TYPES = {20: "int8", 21: "uint8", 22: "int16", 23: "uint16", 24: "int32", 25: "uint32", 5: "float32", 6: "float64"}
_library = threading.Lock()  # HDF4 is not safe for threads


@contextmanager
def _opened(href: str, access: Access) -> Iterator[Any]:
    try:
        from pyhdf.error import HDF4Error
        from pyhdf.SD import SD
    except ImportError:
        raise UnreadableProductError(
            f"{file_name(href)} is HDF4, which needs the modis extra: pip install 'isolume[modis]'."
        ) from None
    path = access.local_file(href)
    with _library:
        try:
            file = SD(path)
            try:
                yield file
            finally:
                file.end()
        except (HDF4Error, ValueError):
            raise UnreadableProductError(
                f"{file_name(href)} is damaged or cut off. Download or copy it again."
            ) from None


@dataclass(frozen=True)
class GranuleLayer:
    """One array of a granule. It is compressed as a whole, so it is decoded once and kept in the spool."""

    href: str
    access: Access
    name: str
    dtype: str
    grid: Grid
    key: str = field(default_factory=lambda: uuid.uuid4().hex)

    def describe(self, index: int, name: str) -> Band:
        return Band(name, self.dtype)

    def read(self, indexes: Sequence[int], window: Window) -> np.ndarray:
        whole = self.grid.window
        return self.access.memo.get("spool", Spool).read(self.key, window, whole, whole.shape, lambda _: self.values())

    def values(self) -> np.ndarray:
        with _opened(self.href, self.access) as file:
            array = file.select(self.name)
            try:
                return array.get()[None]
            finally:
                array.endaccess()


def describe_granule(href: str, access: Access) -> Description:
    name = file_name(href)
    _refuse_external_data(href, access)
    with _opened(href, access) as file:
        attributes, arrays = file.attributes(), file.datasets()
    core, structure = (str(attributes.get(key, "")) for key in ("CoreMetadata.0", "StructMetadata.0"))
    granule_id = _value(core, "LOCALGRANULEID") or name
    sensor = layers.modis_sensor(f"{_value(core, 'SHORTNAME')} {granule_id}")
    corners = [
        re.search(rf"{key}=\(([-+\d.eE]+),([-+\d.eE]+)\)", structure)
        for key in ("UpperLeftPointMtrs", "LowerRightMtrs")
    ]
    if sensor is None or corners[0] is None or corners[1] is None or "SNSOID" not in structure:
        raise UnreadableProductError(
            f"{name} is HDF4, but no sinusoidal tile of MOD09, MYD09, MCD43A4; it has {', '.join(list(arrays)[:8])}."
        )
    west, north, east, south = map(float, (*corners[0].groups(), *corners[1].groups()))

    entries = []
    for key, (_, shape, kind, _) in arrays.items():
        if (
            (entry := layers.modis_entry(sensor, key))
            and len(shape) == 2
            and 0 < min(shape) <= max(shape) <= _LONGEST_SIDE
        ):
            transform = Affine((east - west) / shape[1], 0, west, 0, (south - north) / shape[0], north)
            layer = GranuleLayer(href, access, key, _TYPES[kind], Grid(CRS.from_proj4(_SINUSOIDAL), transform, *shape))
            entries.append(replace(entry, file=layer, file_name=name, typed=False))
    if not any(entry.default for entry in entries):
        raise UnreadableProductError(f"{name} has no reflectance layers, only {', '.join(list(arrays)[:8])}.")
    named = {entry.band.name: entry for entry in entries}
    state = named["state"].file if "state" in named else None
    sun_zenith = _mean_angle(named.get("sun_zenith"))
    metadata = Metadata(
        name=granule_id.removesuffix(".hdf"),
        quantity=Quantity.SURFACE_REFLECTANCE,
        platform=sensor.platform,
        instrument=sensor.instrument,
        datetime=_when(core, granule_id),
        sun_elevation=None if sun_zenith is None else 90 - sun_zenith,
        sun_azimuth=azimuth(_mean_angle(named.get("sun_azimuth"))),
        view_zenith=_mean_angle(named.get("view_zenith")),
        cloud_mask=layers.STATE_MASK if state else layers.COMPOSITE_MASK if "43A4" in granule_id else None,
    )
    flags = [FlagFile(state, layers.decode_state)] if state else []
    return Description("MODIS HDF4", metadata, layers.in_order(entries), flags, [href])


def _value(core: str, key: str) -> str | None:
    found = re.search(rf'OBJECT\s*=\s*{key}\s[^"]{{0,200}}?VALUE\s*=\s*"([^"]*)"', core)
    return found[1] if found else None


def _when(core: str, granule_id: str) -> datetime:
    """The day in the granule's name: MCD43A4 stands for the ninth of the 16 days that its range covers."""
    start, day = _value(core, "RANGEBEGINNINGDATE"), re.search(r"\.A(\d{4})(\d{3})\.", granule_id)
    begins = utc(f"{start}T{_value(core, 'RANGEBEGINNINGTIME') or '12:00'}", granule_id) if start or not day else None
    named = utc(f"{day[1]}-01-01", granule_id) + timedelta(int(day[2]) - 1) if day else None
    if begins is None or (named and named.date() != begins.date()):
        assert named is not None
        return named
    return begins


def _mean_angle(entry: BandEntry | None) -> float | None:
    """Over the tile, as a direction, so that azimuths either side of south do not cancel."""
    if entry is None or not isinstance(entry.file, GranuleLayer):
        return None
    stored = entry.file.values()
    known = stored[stored != entry.band.nodata[0]]
    sample = np.radians(entry.band.scale(known[:: 1 + known.size // 50_000]))
    return round(float(np.angle(np.exp(1j * sample).sum(), deg=True)), 4) if known.size else None


def _refuse_external_data(href: str, access: Access) -> None:
    """An HDF4 element can keep its data in any other file. No MODIS product does that."""
    with access.extent(href).open() as file:
        position, seen = 4, set[int]()
        try:
            while position:
                if position in seen or len(seen) > 10_000:
                    raise struct.error
                seen.add(position)
                count, following = struct.unpack(">HI", file.read_at(position, 6))
                for tag, _, offset, _ in struct.iter_unpack(">HHII", file.read_at(position + 6, 12 * count)):
                    if tag & 0xC000 == 0x4000 and file.read_at(offset, 2) == b"\0\2":
                        raise UnreadableProductError(f"{file_name(href)} keeps data in another file; it is not read.")
                position = following
        except struct.error:
            raise UnreadableProductError(
                f"{file_name(href)} is damaged or cut off. Download or copy it again."
            ) from None
