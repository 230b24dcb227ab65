"""Reading windows of raster files, and putting several files together as one scene's source."""

import threading
import uuid
from collections import OrderedDict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import rasterio
from rasterio.errors import RasterioError
from rasterio.windows import Window as GdalWindow

from isolume.core.errors import UnreadableProductError
from isolume.core.linear import Linear
from isolume.core.quality import Quality
from isolume.stac.access import Access, file_name, is_url
from isolume.stac.grid import Grid, Window
from isolume.stac.metadata import Band, Metadata
from isolume.stac.scene import Pixels, Scene

# No sidecar is looked for, since it could lead outside the allowed places.
_GDAL = {"GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR", "GDAL_PAM_ENABLED": "NO", "GDAL_CACHEMAX": 64 << 20}
_OPEN_FILES_A_THREAD = 64
_threads = threading.local()


@dataclass(frozen=True)
class RasterFile:
    """A GeoTIFF, here or at a URL. Each thread keeps its own handle on it."""

    href: str
    access: Access
    key: str = field(default_factory=lambda: uuid.uuid4().hex)
    """Names the handles, so that a file replaced on disk is not read through an old one."""

    @property
    def dataset(self) -> Any:
        handles: OrderedDict[str, Any] = vars(_threads).setdefault("handles", OrderedDict())
        if self.key not in handles:
            handles[self.key] = self._open()
            if len(handles) > _OPEN_FILES_A_THREAD:
                handles.popitem(last=False)
        handles.move_to_end(self.key)
        return handles[self.key]

    def _open(self) -> Any:
        try:
            with rasterio.Env(**_GDAL):
                if not is_url(self.href):
                    return rasterio.open(self.access.path(self.href), driver="GTiff")
                self.access.read_start(self.href, 1)  # GDAL would swallow the reason for a failure
                return rasterio.open(f"{uuid.uuid4().hex}.tif", driver="GTiff", opener=self._open_remote)
        except RasterioError:
            raise UnreadableProductError(
                f"{file_name(self.href)} is not a readable GeoTIFF: it is damaged, cut off, or another kind of file."
            ) from None

    def _open_remote(self, name: str, mode: str = "rb") -> Any:
        if not name.endswith(".tif"):
            raise FileNotFoundError(name)
        return self.access.open_remote(self.href)

    @property
    def grid(self) -> Grid:
        dataset = self.dataset
        return Grid(dataset.crs or None, dataset.transform, dataset.height, dataset.width)

    def describe(self, index: int, name: str) -> Band:
        """What the file itself says of a band, counted from 1."""
        dataset = self.dataset
        nodata, scale = (dataset.nodatavals[index - 1], Linear(dataset.scales[index - 1], dataset.offsets[index - 1]))
        fill = () if nodata is None or np.isnan(nodata) else (nodata,)
        return Band(name, dataset.dtypes[index - 1], scale, fill, file=self.href if dataset.count == 1 else None)

    def read(self, indexes: Sequence[int], window: Window) -> np.ndarray:
        """(bands, height, width) of a window inside the raster."""
        try:
            with rasterio.Env(**_GDAL):
                area = GdalWindow(window.col, window.row, window.width, window.height)
                return self.dataset.read(list(indexes), window=area)
        except RasterioError:
            raise UnreadableProductError(
                f"{file_name(self.href)} is truncated or damaged: its pixels from row {window.row} cannot be read. "
                "Download or copy it again."
            ) from None


def close_files() -> None:
    """Release the calling thread's handles."""
    vars(_threads).pop("handles", None)


@dataclass(frozen=True)
class FileBand:
    """A band and where it lies."""

    band: Band
    file: RasterFile
    index: int = 1


@dataclass(frozen=True)
class FlagFile:
    """A quality raster, and the function from its numbers to uint8 `Quality` flags."""

    file: RasterFile
    decode: Callable[[np.ndarray], np.ndarray]
    index: int = 1


@dataclass(frozen=True)
class _Files:
    """The source of files that share one grid."""

    grid: Grid
    bands: Mapping[str, FileBand]
    flags: Sequence[FlagFile]

    def __call__(self, window: Window, names: Sequence[str]) -> Pixels:
        inside = window.intersection(self.grid.window)
        if inside == window:
            return self._read(window, names)
        stored = [_blank(self.bands[name].band, window) for name in names]
        flags = np.full(window.shape, Quality.FILL, np.uint8)
        if inside is not None:
            parts, flags[inside.within(window)] = self._read(inside, names)
            for whole, part in zip(stored, parts, strict=True):
                whole[inside.within(window)] = part
        return stored, flags

    def _read(self, window: Window, names: Sequence[str]) -> Pixels:
        by_file: dict[RasterFile, list[str]] = {}
        for name in names:
            by_file.setdefault(self.bands[name].file, []).append(name)
        stored: dict[str, np.ndarray] = {}
        for file, members in by_file.items():
            stored.update(zip(members, file.read([self.bands[m].index for m in members], window), strict=True))
        flags = np.zeros(window.shape, np.uint8)
        for layer in self.flags:
            flags |= layer.decode(layer.file.read([layer.index], window)[0])
        return [stored[name] for name in names], flags


def _blank(band: Band, window: Window) -> np.ndarray:
    """Fill. It is NaN, in a wider type, if the band has no number for fill."""
    if np.dtype(band.dtype).kind != "f":
        limits = np.iinfo(band.dtype)
        for value in band.nodata:
            if limits.min <= value <= limits.max and float(value).is_integer():
                return np.full(window.shape, value, band.dtype)
    return np.full(window.shape, np.nan, np.promote_types(band.dtype, np.float32))


def scene_from_files(
    metadata: Metadata,
    bands: Sequence[FileBand],
    *,
    spare: Sequence[FileBand] = (),
    flags: Sequence[FlagFile] = (),
    grid: Grid | None = None,
) -> Scene:
    """A scene on `grid`, by default that of the first band. Files on other grids are resampled to it."""
    target = grid or bands[0].file.grid
    parts: list[Scene] = []
    by_grid: dict[Grid, dict[str, FileBand]] = {}
    for entry in (*bands, *spare):
        by_grid.setdefault(entry.file.grid, {})[entry.band.name] = entry
    for own, members in by_grid.items():
        described = {name: entry.band for name, entry in members.items()}
        parts.append(Scene(own, metadata, described, _Files(own, members, ())).on_grid(target))
    flag_parts = [
        Scene(layer.file.grid, metadata, {}, _Files(layer.file.grid, {}, [layer])).on_grid(target, "nearest")
        for layer in flags
    ]

    def source(window: Window, names: Sequence[str]) -> Pixels:
        stored: dict[str, np.ndarray] = {}
        combined = np.zeros(window.shape, np.uint8)
        for part in parts:
            if wanted := [name for name in names if name in part.bands]:
                arrays, part_flags = part.source(window, wanted)
                stored.update(zip(wanted, arrays, strict=True))
                combined |= part_flags
        for part in flag_parts:
            combined |= part.source(window, [])[1]
        return [stored[name] for name in names], combined

    known = {name: band for part in parts for name, band in part.bands.items()}
    scene = Scene(target, metadata, known, source)
    return scene.select([entry.band.name for entry in bands])
