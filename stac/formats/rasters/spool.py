"""Decoded pixels kept on disk, for files where reading a window again is dear.

A strip spans the image, so every block of a row would decode it anew. JPEG 2000 and remote
files would be decoded or fetched anew in each pass. Memory is too small for a row of blocks of several
scenes, so the pieces go to one temporary file, in which the newest overwrite the oldest.
"""

import shutil
import tempfile
import threading
from collections.abc import Callable, Hashable

import numpy as np

from isolume.stac.access.cache import Scratch
from isolume.stac.scene.grid import Window

_LARGEST = 2 << 30
_PIECE_WIDTH = 512


class Spool:
    """Pieces of bands, by file, band and place. Safe for threads."""

    def __init__(self, capacity: int | None = None) -> None:
        self._capacity = capacity or min(_LARGEST, shutil.disk_usage(tempfile.gettempdir()).free // 8)
        self._scratch = Scratch()
        self._written = 0
        self._pieces: dict[Hashable, tuple[int, np.dtype]] = {}
        self._lock = threading.Lock()
        self._decoding: dict[Hashable, threading.Lock] = {}

    def read(
        self,
        key: Hashable,
        window: Window,
        whole: Window,
        chunk: tuple[int, int],
        decode: Callable[[Window], np.ndarray],
    ) -> np.ndarray:
        """A window of `whole`. `decode` gives (bands, height, width) of a chunk, and is called once for each."""
        out: np.ndarray | None = None
        height, width = chunk
        for row in range(window.row // height * height, window.rows.stop, height):
            for col in range(window.col // width * width, window.cols.stop, width):
                area = Window(row, col, min(height, whole.height - row), min(width, whole.width - col))
                for piece, values in self._pieces_of(key, area, window, decode):
                    if out is None:
                        out = np.empty((len(values), *window.shape), values.dtype)
                    if part := piece.intersection(window):
                        out[:, *part.within(window)] = values[:, *part.within(piece)]
        assert out is not None
        return out

    def _pieces_of(
        self, key: Hashable, area: Window, window: Window, decode: Callable[[Window], np.ndarray]
    ) -> list[tuple[Window, np.ndarray]]:
        pieces = [
            Window(area.row, col, area.height, min(_PIECE_WIDTH, area.cols.stop - col))
            for col in area.cols[::_PIECE_WIDTH]
        ]
        with self._decoding.setdefault((key, area), threading.Lock()):
            kept = [(piece, self._load(key, piece)) for piece in pieces if piece.intersection(window)]
            found = [(piece, values) for piece, values in kept if values is not None]
            if len(found) == len(kept):
                return found
            values = decode(area)
            for piece in pieces:
                self._save(key, piece, np.ascontiguousarray(values[:, *piece.within(area)]))
            return [(area, values)]

    def _load(self, key: Hashable, piece: Window) -> np.ndarray | None:
        with self._lock:
            entry = self._pieces.get((key, piece))
            if entry is None or self._written - entry[0] > self._capacity:
                return None
            position, dtype = entry
            values = np.empty(piece.shape, dtype)  # the type's shape is the bands
            self._scratch.file.seek(position % self._capacity)
            self._scratch.file.readinto(values.data.cast("B"))  # type: ignore[attr-defined]
        return values.reshape(-1, *piece.shape)

    def _save(self, key: Hashable, piece: Window, values: np.ndarray) -> None:
        with self._lock:
            if values.nbytes > self._capacity:
                return
            if (left := self._capacity - self._written % self._capacity) < values.nbytes:
                self._written += left
            position, self._written = self._written, self._written + values.nbytes
            try:
                self._scratch.file.seek(position % self._capacity)
                self._scratch.file.write(values.data.cast("B"))
                self._scratch.file.flush()
            except OSError:  # with a full disk, reading is only slower
                self._capacity = 0
                self._pieces.clear()
                return
            self._pieces[key, piece] = position, np.dtype((values.dtype, (len(values),)))
