"""Shapefiles, zipped or loose. GDAL sees only copies of their parts, under our own names."""

import re
import tempfile
import zipfile
from collections.abc import Mapping
from pathlib import Path

import shapely

from isolume.core.errors import Notice, UnreadableProductError
from isolume.stac.access import Access, file_name, is_url
from isolume.stac.formats.tables import decode_text, decode_with_notices
from isolume.stac.formats.vectors.features import Features, parse_crs
from isolume.stac.formats.vectors.geopackage import choose_layer
from isolume.stac.formats.zipped import Zipped

MAGIC = b"\0\0\x27\x0a"
LARGEST_PART = 128 << 20
ALL_PARTS = "Keep its .shp, .shx, .dbf and .prj in one folder, upload them together, or zip them."
_ANY_WINDOWS_CODE_PAGE = b"\x57"
_SEPARATOR = "\n"
_PARTS = ("shp", "shx", "dbf", "prj", "cpg")


def layers_in(archive: zipfile.ZipFile) -> dict[str, str]:
    """The name of each Shapefile, and its path without the ending. The shadow files of macOS are left out."""
    paths = [path[:-4] for path in archive.namelist() if path.lower().endswith(".shp") and "/._" not in f"/{path}"]
    names = [path.rpartition("/")[2] for path in paths]
    return dict(zip(names if len(set(names)) == len(names) else paths, paths, strict=True))


def read_zipped(data: bytes, name: str, layer: str | None, encoding: str | None = None) -> Features:
    archive = Zipped(data, name)
    if not (layers := layers_in(archive.archive)):
        raise UnreadableProductError(f"{name} is a zip with no Shapefile in it.")
    stem = layers[choose_layer(sorted(layers), layer, name)]
    members = {ending: f"{stem}.{ending}" for ending in _PARTS}
    return _read(
        {end: archive.read(path, LARGEST_PART) for end, path in members.items() if path in archive}, name, encoding
    )


def read_loose(data: bytes, href: str, access: Access, encoding: str | None = None) -> Features:
    parts = {"shp": data}
    for ending in _PARTS[1:]:
        for spelt in (ending, ending.upper()):
            try:
                part = re.sub(
                    r"(?i)(\.shp)?(\?|$)" if is_url(href) else r"(?i)(\.shp)?($)", rf".{spelt}\2", href, count=1
                )
                parts[ending] = access.read_bytes(part, LARGEST_PART)
                break
            except UnreadableProductError:
                continue
    return _read(parts, file_name(href), encoding)


def _read(parts: Mapping[str, bytes], name: str, encoding: str | None) -> Features:
    import pyogrio.raw  # slow to import

    if missing := [f".{ending}" for ending in _PARTS[:3] if ending not in parts]:
        raise UnreadableProductError(f"the Shapefile {name} lacks its {' and '.join(missing)}. {ALL_PARTS}")
    if not parts["shp"].startswith(MAGIC):
        raise UnreadableProductError(f"the .shp in {name} is not a Shapefile.")
    # A code page is stated in the .cpg, or in byte 29 of the .dbf. With neither, Latin-1 keeps the bytes.
    is_stated = not encoding and ("cpg" in parts or parts["dbf"][29:30] not in (b"\0", _ANY_WINDOWS_CODE_PAGE))
    with tempfile.TemporaryDirectory() as folder:
        for ending in parts.keys() - {"prj"}:
            Path(folder, f"layer.{ending}").write_bytes(parts[ending])
        try:
            meta, _, wkb, columns = pyogrio.raw.read(f"{folder}/layer.shp", encoding=None if is_stated else "latin1")
            shapes = [] if wkb is None else list(shapely.from_wkb(wkb, on_invalid="fix"))
        except (RuntimeError, ValueError, LookupError, shapely.errors.ShapelyError) as error:
            raise UnreadableProductError(f"{name} is damaged: {str(error).replace(folder, '')}") from None
    table = [[str(field), *column.tolist()] for field, column in zip(meta["fields"], columns, strict=True)]
    notices: tuple[Notice, ...] = ()
    if not is_stated:
        # All the words are decoded together, so that one code page is guessed from them all.
        words = list(
            {cell: None for column in table for cell in column if isinstance(cell, str) and not cell.isascii()}
        )
        joined = "".join(f"{_SEPARATOR}{word.replace(_SEPARATOR, ' ')}" for word in words).encode("latin1", "replace")
        text, notices = decode_with_notices(joined, name, encoding)
        decoded = dict(zip(words, text.split(_SEPARATOR)[1:], strict=False))
        table = [[decoded.get(cell, cell) for cell in column] for column in table]
    properties = [{column[0]: column[index + 1] for column in table} for index in range(len(shapes))]
    crs = parse_crs(decode_text(parts["prj"], name)) if parts.get("prj", b"").strip() else None
    return Features(shapes, properties, crs, notices)
