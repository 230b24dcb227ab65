"""A whole scene's flags of cloud, shadow and snow, small enough to hold, to send to workers and to store."""

import base64
import json
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from isolume.core.clouds.physical import add_buffer
from isolume.core.errors import UnreadableProductError
from isolume.core.quality import Quality
from isolume.stac.scene import Pixels, Scene
from isolume.stac.scene.grid import Window

CLOUDS_ASSET = "clouds"
"""The key of the asset in which a virtual item keeps its `CloudCells`."""
WEATHER = Quality.CLOUD | Quality.SHADOW | Quality.SNOW
TILE_CELLS = 300
_NOT_WEATHER = np.uint8(~WEATHER & 0xFF)
_MAX_CELL_PX, _MAX_BUFFER_PX = 4096, 64

type Tiles = dict[tuple[int, int], bytes]
"""Deflated squares of `TILE_CELLS` cells, by their first row and column. A tile with no flags is left out."""


def pack_tiles(flags: np.ndarray, window: Window) -> Tiles:
    """Compress the flags of a window of cells, which must start at the corner of a tile."""
    tiles = {}
    for part in Window(0, 0, *flags.shape).split(TILE_CELLS):
        values = flags[part.row : part.rows.stop, part.col : part.cols.stop]
        if values.any():
            whole = np.pad(values, [(0, TILE_CELLS - size) for size in values.shape])
            tiles[window.row + part.row, window.col + part.col] = zlib.compress(whole.tobytes(), 1)
    return tiles


@dataclass(frozen=True, eq=False)
class CloudCells:
    """Flags for square cells of `cell_px` pixels. Cloud and shadow are widened by `buffer_px` as they are read."""

    tiles: Mapping[tuple[int, int], bytes]
    cell_px: int = 1
    buffer_px: int = 0

    def read(self, window: Window) -> np.ndarray | None:
        """The flags of a window of pixels, or None if it has none."""
        wide, side = window.grown(self.buffer_px), self.cell_px
        rows, cols = np.array(wide.rows) // side, np.array(wide.cols) // side
        area = Window(int(rows[0]), int(cols[0]), int(rows[-1] - rows[0]) + 1, int(cols[-1] - cols[0]) + 1)
        cells = np.zeros(area.shape, np.uint8)
        for row in range(area.row // TILE_CELLS * TILE_CELLS, area.rows.stop, TILE_CELLS):
            for col in range(area.col // TILE_CELLS * TILE_CELLS, area.cols.stop, TILE_CELLS):
                tile = Window(row, col, TILE_CELLS, TILE_CELLS)
                if (row, col) in self.tiles and (shared := tile.intersection(area)):
                    cells[shared.within(area)] = _unpack(self.tiles[row, col])[shared.within(tile)]
        if not cells.any():
            return None
        flags = cells if side == 1 else cells.take(cols - cols[0], axis=1).take(rows - rows[0], axis=0)
        return add_buffer(flags, self.buffer_px)[window.within(wide)]

    def applied_to(self, scene: Scene) -> Scene:
        """The scene with these flags in place of any cloud, shadow and snow that it had."""
        inner = scene.source

        def source(window: Window, names: Sequence[str]) -> Pixels:
            stored, flags = inner(window, names)
            own = self.read(window)
            return stored, flags & _NOT_WEATHER if own is None else flags & _NOT_WEATHER | own

        return replace(scene, source=source)

    def to_json(self) -> str:
        tiles = [[*corner, base64.b64encode(data).decode()] for corner, data in sorted(self.tiles.items())]
        return json.dumps({"cell_px": self.cell_px, "buffer_px": self.buffer_px, "tiles": tiles})

    @staticmethod
    def from_json(text: bytes | str) -> "CloudCells":
        try:
            document = json.loads(text)
            tiles = {(int(row), int(col)): base64.b64decode(data) for row, col, data in document["tiles"]}
            cells = CloudCells(tiles, int(document["cell_px"]), int(document["buffer_px"]))
        except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
            raise _damaged() from None
        if not (1 <= cells.cell_px <= _MAX_CELL_PX and 0 <= cells.buffer_px <= _MAX_BUFFER_PX):
            raise _damaged()
        return cells


def _unpack(data: bytes) -> np.ndarray:
    try:
        return np.frombuffer(zlib.decompressobj().decompress(data, TILE_CELLS**2), np.uint8).reshape(
            TILE_CELLS, TILE_CELLS
        )
    except (zlib.error, ValueError):
        raise _damaged() from None


def _damaged() -> UnreadableProductError:
    return UnreadableProductError(f"the item's asset `{CLOUDS_ASSET}`, which holds its cloud flags, is damaged.")
