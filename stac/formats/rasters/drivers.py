"""Which GDAL driver opens a file, and how, so that it reads nothing else.

GDAL is told the one driver, and looks for no sidecar: any of those could lead outside the allowed places.
"""

import io
import os
import re
import threading
import uuid
from collections.abc import Callable
from typing import Any

import rasterio

from isolume.core.errors import AccessDeniedError, UnreadableProductError
from isolume.stac.access import Access, file_name
from isolume.stac.access.byte_ranges import SeekableFile
from isolume.stac.access.folders import beside

GDAL_OPTIONS = {
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
    "GDAL_PAM_ENABLED": "NO",
    "GDAL_CACHEMAX": 64 << 20,
    "GDAL_GEOREF_SOURCES": "INTERNAL",
    # xarray writes the axes x and y without the attributes that CF asks for.
    "GDAL_NETCDF_IGNORE_XY_AXIS_NAME_CHECKS": "YES",
}
FORMATS = "GeoTIFF, VRT, JPEG 2000, netCDF, ENVI, ESRI BIL, ERDAS Imagine, CEOS, ASCII grid, SRTM HGT, PNG or JPEG"
WITH_HEADER = ("ENVI", "EHdr")
_HDF5 = b"\x89HDF\r\n\x1a\n"
_SIGNATURES = {
    "GTiff": (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"),
    "JP2OpenJPEG": (b"\0\0\0\x0cjP  ", b"\xff\x4f\xff\x51"),
    "netCDF": (b"CDF\x01", b"CDF\x02", _HDF5),
    "HFA": (b"EHFA_HEADER_TAG",),
    "PNG": (b"\x89PNG",),
    "JPEG": (b"\xff\xd8\xff",),
    "AAIGrid": (b"ncols", b"NCOLS"),
}

failures = threading.local()
"""`error` is why this thread's last read failed: GDAL would swallow the reason."""


def driver_by_content(start: bytes) -> str | None:
    if start[4:8] == b"\x3f\xc0\x12\x12":  # the descriptor record of an imagery file
        return "CEOS" if b"IMGY" in start[:80].upper() or re.search(rb"BSQ|BIL", start[:400]) else None
    if re.match(rb"(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*)?<VRTDataset", start):
        return "VRT"
    return next((driver for driver, magic in _SIGNATURES.items() if start.startswith(magic)), None)


def find_driver(href: str, access: Access) -> str | None:
    if driver := driver_by_content(access.read_start(href)):
        return driver
    name = file_name(href).lower()
    if name.endswith(".hgt"):
        return "SRTMHGT"
    if not name.endswith((".hdr", ".xml", ".prj", ".txt", ".json", ".sta", ".stx")) and (
        header := header_of(href, access)
    ):
        text = access.read_start(header).lstrip(b"\xef\xbb\xbf").upper()
        return "ENVI" if text.startswith(b"ENVI") else "EHdr" if b"NROWS" in text else None
    return None


def header_of(href: str, access: Access) -> str | None:
    name = file_name(href)
    return beside(href, access, f"{name}.hdr", f"{os.path.splitext(name)[0]}.hdr")


def open_dataset(href: str, access: Access, driver: str, variable: str | None = None) -> Any:
    if driver == "VRT":
        raise AccessDeniedError(f"{file_name(href)} is a VRT, which can point at any file. Open it as a RasterFile.")
    if driver == "HFA" or (driver == "netCDF" and access.read_start(href, 8) == _HDF5):
        _require_trust(href, access)
    if driver in ("netCDF", "HFA"):
        path = access.local_file(href)
        return rasterio.open(f'NETCDF:"{path}":{variable}' if variable else path, driver=driver)
    if driver == "CEOS" or (driver in ("GTiff", "JP2OpenJPEG") and not access.is_remote(href)):
        extent = access.extent(href)
        path = (
            extent.path
            if access.is_plain(href) and not access.is_remote(href)
            else f"/vsisubfile/{extent.offset}_{extent.size},{extent.path}"
        )
        return rasterio.open(path, driver=driver)

    name = file_name(href) if driver == "SRTMHGT" else "image.bil" if driver == "EHdr" else "image.dat"
    files: dict[str, bytes | str] = {name: href}
    if driver in WITH_HEADER and (header := header_of(href, access)):
        files["image.hdr"] = access.read_bytes(header, 1 << 20).lstrip(b"\xef\xbb\xbf")
    return open_among(name, files.get, access, driver)


def open_among(name: str, find: Callable[[str], bytes | str | None], access: Access, driver: str) -> Any:
    """Open `name` in a folder that holds only what `find` gives for a name: bytes, or an href."""

    def opener(path: str, mode: str = "rb") -> Any:
        found = find(path.rpartition("/")[2]) if mode.startswith("r") else None
        if found is None:
            raise FileNotFoundError(path)
        return io.BytesIO(found) if isinstance(found, bytes) else _Quiet(access.open(found))

    options = {"GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR" if driver == "GTiff" else "TRUE"}
    with rasterio.Env(**GDAL_OPTIONS | options):
        return rasterio.open(f"{uuid.uuid4().hex}/{name}", driver=driver, opener=opener)


class _Quiet(SeekableFile):
    """An exception cannot pass through GDAL, so it is kept for the caller, and GDAL sees a short read."""

    def __init__(self, file: SeekableFile) -> None:
        super().__init__(file.size)
        self._file = file

    def read_at(self, start: int, length: int) -> bytes:
        try:
            return b"" if getattr(failures, "error", None) else self._file.read_at(start, length)
        except Exception as error:
            failures.error = error
            return b""


def _require_trust(href: str, access: Access) -> None:
    if access.paths is not None and os.environ.get("ISOLUME_TRUST_FILES", "").lower() not in ("1", "true", "yes"):
        raise AccessDeniedError(
            f"{file_name(href)} is netCDF-4 or ERDAS Imagine, which can point at other files, so this server does not "
            "open it. Convert it to GeoTIFF or classic netCDF. The operator can permit it with ISOLUME_TRUST_FILES=1."
        )


def not_a_raster(href: str, access: Access) -> UnreadableProductError:
    start, name = access.read_start(href), file_name(href)
    if re.search(rb"<!doctype html|<html", start, re.IGNORECASE):
        return UnreadableProductError(f"{name} is a web page, not data: its download probably needs a login.")
    return UnreadableProductError(f"{name} is not a readable raster: it is damaged, cut off, or another kind of file.")
