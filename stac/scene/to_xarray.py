"""A scene as a lazy xarray dataset, for use from Python."""

from typing import Protocol

import dask
import dask.array
import numpy as np
import xarray

from isolume.core.radiometry.quantity import Quantity
from isolume.stac.scene.block import Block
from isolume.stac.scene.grid import Grid, Window

_CHUNK = 1024


class _Readable(Protocol):
    """The part of a `Scene` that is needed here."""

    @property
    def grid(self) -> Grid: ...
    @property
    def names(self) -> list[str]: ...
    @property
    def quantity(self) -> Quantity: ...
    def read(self, window: Window) -> Block: ...


def to_dataset(scene: _Readable) -> xarray.Dataset:
    """float32 bands with NaN for no data, and `quality`; the CRS is in `spatial_ref`, as rioxarray has it."""
    grid = scene.grid

    def read(window: Window) -> list[np.ndarray]:
        block = scene.read(Window(*window))
        return [*block.values, block.flags]

    rows: dict[int, list[Window]] = {}
    for window in grid.window.split(_CHUNK):
        rows.setdefault(window.row, []).append(window)
    tasks = {window: dask.delayed(read)(tuple(window)) for row in rows.values() for window in row}

    def variable(index: int, dtype: str) -> tuple[tuple[str, str], dask.array.Array]:
        chunks = [[dask.array.from_delayed(tasks[w][index], w.shape, dtype) for w in row] for row in rows.values()]
        return ("y", "x"), dask.array.block(chunks)

    variables = {name: variable(index, "float32") for index, name in enumerate(scene.names)}
    variables["quality"] = variable(len(scene.names), "uint8")
    dataset = xarray.Dataset(variables, attrs={"quantity": scene.quantity.value})
    if grid.transform.b == grid.transform.d == 0:
        dataset.coords["x"] = grid.transform.c + grid.transform.a * (np.arange(grid.width) + 0.5)
        dataset.coords["y"] = grid.transform.f + grid.transform.e * (np.arange(grid.height) + 0.5)
    if grid.crs is not None:
        dataset.coords["spatial_ref"] = xarray.DataArray(0, attrs={"crs_wkt": grid.crs.to_wkt()})
    return dataset
