"""The stored numbers of many layers, kept on disk between computing them and encoding them."""

import tempfile
import threading
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from isolume.stac.scene.grid import Window
from isolume.stac.writing.layer import Layer


class LayerSpool:
    """Takes square blocks that hold every layer, and gives back larger windows of one layer. Safe for threads."""

    def __init__(self, folder: Path, layers: Sequence[Layer], side: int) -> None:
        self._file = tempfile.TemporaryFile(dir=folder)  # noqa: SIM115
        self._layers, self._side, self._lock = layers, side, threading.Lock()
        self._starts: dict[Window, int] = {}
        sizes = np.cumsum([0, *(np.dtype(layer.dtype).itemsize for layer in layers)]).tolist()
        self._bytes_before = {layer.key: size for layer, size in zip(layers, sizes, strict=False)}

    def add(self, block: Window, stored: Mapping[str, np.ndarray]) -> None:
        """Keep one of the blocks of `grid.window.split(side)`."""
        with self._lock:
            self._starts[block] = self._file.seek(0, 2)
            for layer in self._layers:
                self._file.write(np.ascontiguousarray(stored[layer.key], layer.dtype).data)

    def read(self, layer: Layer, window: Window) -> np.ndarray:
        """Return one layer in a window that is made of whole blocks."""
        stored = np.empty(window.shape, layer.dtype)
        for block in window.split(self._side):
            pixels = block.height * block.width
            with self._lock:
                self._file.seek(self._starts[block] + pixels * self._bytes_before[layer.key])
                data = self._file.read(pixels * stored.itemsize)
            stored[block.within(window)] = np.frombuffer(data, layer.dtype).reshape(block.shape)
        return stored

    def close(self) -> None:
        self._file.close()
