"""The bytes of a COG that come before its tiles.

GDAL's COG driver needs the whole image first and encodes it in one thread's order, which was measured
at twice the time of encoding tiles where they are computed. So GDAL only describes the image, on one
pixel, and its tags are copied into directories that point at our tiles.
"""

import struct
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from rasterio.io import MemoryFile

from isolume.stac.georeferencing import allowing_no_georeferencing
from isolume.stac.scene.grid import Grid
from isolume.stac.writing.geokeys import crs_options
from isolume.stac.writing.layer import Layer

TILE = 512
COMPRESSION_CODES = {"deflate": 8, "zstd": 50000}

_SHORT, _LONG, _LONG8 = 3, 4, 16
_TYPE_SIZES = {1: 1, 2: 1, 3: 2, 4: 4, 12: 8, 16: 8}
_FORMATS = {_SHORT: "H", _LONG: "I", _LONG8: "Q"}
# Bits per sample, photometric interpretation, samples per pixel, colour map, sample format, nodata.
_EVERY_LEVEL = (258, 262, 277, 320, 339, 42113)
# The GeoTIFF tags and GDAL's metadata.
_FULL_SIZE_ONLY = (33550, 33922, 34264, 34735, 34736, 34737, 42112)
_LAYOUT = (
    "LAYOUT=IFDS_BEFORE_DATA\nBLOCK_ORDER=ROW_MAJOR\nBLOCK_LEADER=SIZE_AS_UINT4\n"
    "BLOCK_TRAILER=LAST_4_BYTES_REPEATED\nKNOWN_INCOMPATIBLE_EDITION=NO\n "
)
_GHOST = f"GDAL_STRUCTURAL_METADATA_SIZE={len(_LAYOUT):06d} bytes\n{_LAYOUT}".encode()
TILE_FRAME = 8
"""Each tile has its size before it and its last four bytes again after it, as GDAL's layout has it."""

type Tags = dict[int, tuple[int, bytes]]


@dataclass(frozen=True)
class Level:
    """The full image or an overview, with the size of each of its encoded tiles, row by row."""

    height: int
    width: int
    tile_sizes: Sequence[int]


def predictor(layer: Layer) -> int:
    """TIFF's horizontal differencing, which helps integer images but not classes."""
    return 2 if np.dtype(layer.dtype).kind != "f" and not layer.is_categorical else 1


def frame(tile: bytes) -> bytes:
    return struct.pack("<I", len(tile)) + tile + tile[-4:]


def header(
    layer: Layer,
    grid: Grid,
    levels: Sequence[Level],
    compression: str,
    metadata: Mapping[str, str],
    big: bool | None = None,
) -> bytes:
    """The header for framed tiles that follow it, smallest level first. BigTIFF where the size needs it."""
    totals = [sum(level.tile_sizes) + TILE_FRAME * len(level.tile_sizes) for level in levels]
    big = sum(totals) > 4_200_000_000 if big is None else big
    described = _describe(layer, grid, metadata)

    def build(data_start: int) -> bytes:
        directories = []
        for index, level in enumerate(levels):
            sizes = np.array(level.tile_sizes, np.int64)
            starts = data_start + sum(totals[index + 1 :]) + np.cumsum(sizes + TILE_FRAME) - sizes - 4
            kept = _EVERY_LEVEL + (() if index else _FULL_SIZE_ONLY)
            tags = {tag: value for tag, value in described.items() if tag in kept}
            numbers: dict[int, tuple[int, Sequence[int]]] = {
                254: (_LONG, [int(index > 0)]),
                256: (_LONG, [level.width]),
                257: (_LONG, [level.height]),
                259: (_SHORT, [COMPRESSION_CODES[compression]]),
                284: (_SHORT, [1]),
                317: (_SHORT, [predictor(layer)]),
                322: (_SHORT, [TILE]),
                323: (_SHORT, [TILE]),
                324: (_LONG8 if big else _LONG, starts.tolist()),
                325: (_LONG, level.tile_sizes),
            }
            for tag, (kind, values) in numbers.items():
                tags[tag] = kind, struct.pack(f"<{len(values)}{_FORMATS[kind]}", *values)
            directories.append(tags)
        return _serialize(directories, bool(big))

    return build(len(build(0)))


def _describe(layer: Layer, grid: Grid, metadata: Mapping[str, str]) -> Tags:
    """The tags that GDAL writes for this layer."""
    with allowing_no_georeferencing(), MemoryFile() as memory:
        profile = {**crs_options(grid), "transform": grid.transform, "nodata": layer.nodata, "dtype": layer.dtype}
        with memory.open(driver="GTiff", width=1, height=1, count=1, endianness="little", **profile) as dataset:
            dataset.scales, dataset.offsets = [layer.scale.gain], [layer.scale.offset]
            dataset.set_band_description(1, layer.key)
            dataset.update_tags(**metadata)
            if layer.unit:
                dataset.units = [layer.unit]
            if layer.classes:
                dataset.write_colormap(1, {v: (*bytes.fromhex(c.colour), 255) for v, c in layer.classes.items()})
                dataset.update_tags(1, **{f"CLASS_{v}": c.name for v, c in layer.classes.items()})
        data = memory.read()
    (start,) = struct.unpack_from("<I", data, 4)
    tags: Tags = {}
    for entry in range(start + 2, start + 2 + 12 * struct.unpack_from("<H", data, start)[0], 12):
        tag, kind, count, offset = struct.unpack_from("<HHII", data, entry)
        size = _TYPE_SIZES.get(kind, 0) * count
        position = entry + 8 if size <= 4 else offset
        tags[tag] = kind, data[position : position + size]
    return tags


def _serialize(directories: Sequence[Tags], big: bool) -> bytes:
    """All directories first, and then the values that do not fit in their entries."""
    word, count, width = ("Q", "Q", 8) if big else ("I", "H", 4)
    magic = struct.pack("<2sHHH", b"II", 43, 8, 0) if big else struct.pack("<2sH", b"II", 42)
    ghost = _GHOST + b"\0" * (len(_GHOST) % 2)
    sizes = [struct.calcsize(count) + len(tags) * (4 + 2 * width) + width for tags in directories]
    first = len(magic) + width + len(ghost)
    out, values = bytearray(magic + struct.pack(f"<{word}", first) + ghost), bytearray()
    for index, tags in enumerate(directories):
        out += struct.pack(f"<{count}", len(tags))
        for tag, (kind, data) in sorted(tags.items()):
            out += struct.pack(f"<HH{word}", tag, kind, len(data) // _TYPE_SIZES[kind])
            if len(data) <= width:
                out += data.ljust(width, b"\0")
            else:
                out += struct.pack(f"<{word}", first + sum(sizes) + len(values))
                values += data + b"\0" * (len(data) % 2)
        out += struct.pack(f"<{word}", len(out) + width if index + 1 < len(directories) else 0)
    return bytes(out + values)
