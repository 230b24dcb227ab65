"""Shapefiles, zipped or loose. GDAL sees only copies of their parts, under our own names."""

import io
import re
import tempfile
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path

import shapely

from isolume.core.errors import LimitExceededError, Notice, UnreadableProductError
from isolume.stac.access import Access, file_name
from isolume.stac.formats.tables import decode_text, decode_with_notices
from isolume.stac.formats.vectors.features import Features, parse_crs
from isolume.stac.formats.vectors.geopackage import choose_layer

MAGIC = b"\0\0\x27\x0a"
LARGEST_PART = 128 << 20
_PARTS = ("shp", "shx", "dbf", "prj", "cpg")


def layers_in(archive: zipfile.ZipFile) -> dict[str, str]:
    """The name of each Shapefile, and its path without the ending. The shadow files of macOS are left out."""
    paths = [path[:-4] for path in archive.namelist() if path.lower().endswith(".shp") and "/._" not in f"/{path}"]
    names = [path.rpartition("/")[2] for path in paths]
    return dict(zip(names if len(set(names)) == len(names) else paths, paths, strict=True))


def read_zipped(data: bytes, name: str, layer: str | None) -> Features:
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if not (layers := layers_in(archive)):
            raise UnreadableProductError(
                f"{name} is a zip with no Shapefile in it. If it is a workbook, save it as CSV."
            )
        stem = layers[choose_layer(sorted(layers), layer, name)].lower()
        members = {entry.filename.lower(): entry for entry in archive.infolist()}
        parts = {}
        for ending in _PARTS:
            if entry := members.get(f"{stem}.{ending}"):
                if entry.file_size > LARGEST_PART:
                    raise LimitExceededError(f"{entry.filename} in {name} is larger than {LARGEST_PART:,} bytes.")
                if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise UnreadableProductError(f"{name} is compressed in an unusual way. Zip it again with deflate.")
                with archive.open(entry) as file:
                    parts[ending] = file.read(entry.file_size)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise UnreadableProductError(f"{name} is not a readable zip: {error}.") from None
    return _read(parts, name)


def read_loose(data: bytes, href: str, access: Access) -> Features:
    parts = {"shp": data}
    for ending in _PARTS[1:]:
        for spelt in (ending, ending.upper()):
            try:
                parts[ending] = access.read_bytes(re.sub(r"(?i)(\.shp)?(\?|$)", rf".{spelt}\2", href, count=1))
                break
            except UnreadableProductError:
                continue
    return _read(parts, file_name(href))


def _read(parts: Mapping[str, bytes], name: str) -> Features:
    import pyogrio.raw  # slow to import

    if missing := [f".{ending}" for ending in _PARTS[:3] if ending not in parts]:
        raise UnreadableProductError(f"the Shapefile {name} lacks its {' and '.join(missing)}. Zip all its files.")
    if not parts["shp"].startswith(MAGIC):
        raise UnreadableProductError(f"the .shp in {name} is not a Shapefile.")
    # A code page is stated in the .cpg, or in byte 29 of the .dbf. With neither, Latin-1 keeps the bytes.
    is_stated = "cpg" in parts or parts["dbf"][29:30] != b"\0"
    with tempfile.TemporaryDirectory() as folder:
        for ending in parts.keys() - {"prj"}:
            Path(folder, f"layer.{ending}").write_bytes(parts[ending])
        try:
            meta, _, wkb, columns = pyogrio.raw.read(f"{folder}/layer.shp", encoding=None if is_stated else "latin1")
            shapes = list(shapely.from_wkb(wkb, on_invalid="fix"))
        except (RuntimeError, ValueError, LookupError, shapely.errors.ShapelyError) as error:
            raise UnreadableProductError(f"{name} is damaged: {str(error).replace(folder, '')}") from None
    values = {str(field): column.tolist() for field, column in zip(meta["fields"], columns, strict=True)}
    notices: list[Notice] = []
    for column in () if is_stated else values.values():
        for index, value in enumerate(column):
            if isinstance(value, str) and not value.isascii():
                column[index], guessed = decode_with_notices(value.encode("latin1"), name)
                notices += guessed
    properties = [{field: column[index] for field, column in values.items()} for index in range(len(shapes))]
    crs = parse_crs(decode_text(parts["prj"], name)) if parts.get("prj") else None
    return Features(shapes, properties, crs, tuple(notices[:1]))
