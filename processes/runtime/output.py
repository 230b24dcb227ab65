"""What a process asks to have written, and the pass that writes it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from isolume.core.errors import Notice, NoValidPixelsError
from isolume.core.linear import Linear
from isolume.core.quality import Quality
from isolume.core.statistics.histogram import has_levels
from isolume.processes.loading.aoi import Crop
from isolume.processes.runtime.block_size import block_side
from isolume.processes.runtime.clipping import can_clip, count_clipped, judge_clipping
from isolume.processes.runtime.layer_spool import LayerSpool
from isolume.processes.runtime.workspace import Workspace
from isolume.stac.items.build import Item
from isolume.stac.items.raster_assets import add_raster, add_thumbnail, crs_notices
from isolume.stac.readers.raster import QUANTITY_TAG
from isolume.stac.scene import Scene
from isolume.stac.scene.block import Block, decode
from isolume.stac.scene.grid import Grid, Window
from isolume.stac.scene.metadata import Band, Metadata
from isolume.stac.writing.cog import PATCH, CogWriter, EncodedPatch, encode_patch, level_shapes
from isolume.stac.writing.layer import QUALITY, Layer, band_layer
from isolume.stac.writing.thumbnail import composite_bands
from isolume.stac.writing.tiff import TILE

MAX_LAYERS_AT_ONCE = 32
"""A product with more layers is computed in small blocks into a temporary file, and then encoded layer by layer."""
_MAX_TABLES = 64

type Arrays = Mapping[str, np.ndarray]
type Counts = dict[Any, Any]


@dataclass(frozen=True)
class Product:
    """Rasters on one grid that become one item."""

    grid: Grid
    metadata: Metadata
    layers: Sequence[Layer]
    """The first is the main one: the thumbnail shows it, and it must hold some data."""
    compute: Callable[[Window], Arrays]
    """A block of each layer, by key: floats with NaN for no data, or integers as they are stored."""
    parents: Sequence[Scene]
    tally: Callable[[Window, Arrays], np.ndarray] | None = None
    """Numbers to add up over the stored blocks, for the report."""
    properties: Mapping[str, Any] = field(default_factory=dict)
    scene: Scene | None = None
    """The scene whose bands these are, if they are a scene's."""


@dataclass
class Written:
    """A staged item, and what was counted while writing it."""

    item: Item
    pixels: dict[str, np.ndarray]
    """For each class map, the pixels of each value."""
    areas_km2: dict[str, np.ndarray]
    """Likewise their area; empty with no georeferencing."""
    tally: Any
    report: dict[str, Any] | None = None
    """Set this to give the item a report of its own in place of the job's."""
    notices: tuple[Notice, ...] = ()
    """Warnings that arose in writing it."""


def scene_product(
    scene: Scene,
    parents: Sequence[Scene],
    extra_layers: Sequence[Layer] = (),
    extra: Callable[[Window, Block], Arrays] | None = None,
) -> Product:
    """A scene's bands and quality flags, and any `extra` layers."""
    keeps_floats = scene.metadata.keeps_floats
    layers = [band_layer(band, scene.quantity, keeps_floats=keeps_floats) for band in scene.bands.values()]
    # Where each of very many bands has its own scale, tables would be made again for every block.
    store = _store if len({(band.scale, band.nodata) for band in scene.bands.values()}) <= _MAX_TABLES else _convert

    def compute(window: Window) -> Arrays:
        block = scene.read(window)
        each = zip(block.stored, block.bands, layers, strict=True)
        arrays = {layer.key: store(stored, band, layer) for stored, band, layer in each}
        return {**arrays, QUALITY.key: block.flags, **(extra(window, block) if extra else {})}

    return Product(scene.grid, scene.metadata, [*layers, QUALITY, *extra_layers], compute, parents, scene=scene)


def _convert(stored: np.ndarray, band: Band, layer: Layer) -> np.ndarray:
    return layer.encode(decode(stored, band))


def _store(stored: np.ndarray, band: Band, layer: Layer) -> np.ndarray:
    if not has_levels(stored.dtype):
        return _convert(stored, band, layer)
    table = _look_up_table(stored.dtype.name, band.scale, band.nodata, layer.dtype, layer.nodata, layer.scale)
    return look_up(table, stored)


@lru_cache(maxsize=_MAX_TABLES)
def _look_up_table(
    dtype: str, scale: Linear, nodata: tuple[float, ...], to_dtype: str, to_nodata: float | None, to_scale: Linear
) -> np.ndarray:
    return level_table(Band("", dtype, scale, nodata), Layer("", "", to_dtype, to_nodata, to_scale))


def level_table(band: Band, layer: Layer, convert: Callable[[np.ndarray], np.ndarray] | None = None) -> np.ndarray:
    """What `layer` stores for each bit pattern of an 8- or 16-bit band, after `convert`. Read it with `look_up`."""
    size = np.dtype(band.dtype).itemsize
    values = decode(np.arange(256**size, dtype=f"u{size}").view(band.dtype), band)
    return layer.encode(convert(values) if convert else values)


def look_up(table: np.ndarray, stored: np.ndarray) -> np.ndarray:
    """The entry of a `level_table` for each stored number."""
    return table.take(stored.view(f"u{stored.itemsize}"), mode="wrap")


@dataclass(frozen=True)
class _WindowTask:
    """Computes one window of the output. It holds no job, so it can run on another machine."""

    product: Product
    crop: Crop
    block_size: int
    compression: str

    def stored(self, part: Window) -> tuple[Arrays, Counts]:
        """Every layer's stored numbers in a window of the cropped grid, and what was counted in them."""
        window = part.shifted(self.crop.window.row, self.crop.window.col)
        stored = self._compute(window)
        return stored, self._count(window, stored)

    def encoded(self, patch: Window) -> tuple[dict[str, EncodedPatch], Counts]:
        """Likewise, as finished tiles."""
        stored, counts = self.stored(patch)
        levels = len(level_shapes(self.product.grid.crop(self.crop.window)))
        layers = self.product.layers
        return {x.key: encode_patch(stored[x.key], patch, x, levels, self.compression) for x in layers}, counts

    def _compute(self, window: Window) -> Arrays:
        outside = self.crop.outside(window)
        if outside is None and self.block_size >= max(window.shape):  # the usual case needs no copy
            arrays = self.product.compute(window)
            return {layer.key: layer.encode(arrays[layer.key]) for layer in self.product.layers}
        stored = {layer.key: np.empty(window.shape, layer.dtype) for layer in self.product.layers}
        for block in window.split(self.block_size):
            arrays = self.product.compute(block)
            for layer in self.product.layers:
                stored[layer.key][block.within(window)] = layer.encode(arrays[layer.key])
        if outside is not None:
            for layer in self.product.layers:
                stored[layer.key][outside] = Quality.FILL if layer.bit_flags else layer.nodata or 0
        return stored

    def _count(self, window: Window, stored: Arrays) -> Counts:
        main = self.product.layers[0]
        counts: Counts = {"valid": int(not main.is_nodata(stored[main.key]).all())}
        for layer in self.product.layers:
            if can_clip(layer):
                counts["clipped", layer.key] = count_clipped(layer, stored)
            if layer.classes:
                values, size = stored[layer.key].ravel(), 256 ** stored[layer.key].itemsize
                counts["pixels", layer.key] = pixels = np.bincount(values, minlength=size)
                areas = self.product.grid.pixel_areas_m2(window)
                if isinstance(areas, np.ndarray):
                    counts["km2", layer.key] = np.bincount(values, areas.ravel(), size) / 1e6
                elif areas is not None:
                    counts["km2", layer.key] = pixels * areas / 1e6
        if self.product.tally:
            counts["tally"] = self.product.tally(window, stored)
        return counts


def write_rasters(
    job: Workspace, product: Product, item: Item, crop: Crop, compression: str, block_size: int | None = None
) -> Written:
    """Write the layers and a thumbnail into the item's staging folder, and add them to its assets."""
    grid, folder = product.grid.crop(crop.window), job.folder(item["id"])
    task = _WindowTask(product, crop, block_size or job.settings.block_size, compression)
    shown = [layer for layer in product.layers if layer.role == product.layers[0].role]
    pictured = {shown[0].key, *composite_bands([layer.key for layer in shown])}
    overviews: dict[str, np.ndarray] = {}
    totals: Counts = {}

    def one_pass[T](function: Callable[[Window], tuple[T, Counts]], side: int) -> Iterator[tuple[Window, T]]:
        # Small blocks go tile by tile, so that a tile of the input is not decoded again for each row of them.
        windows = [block for tile in grid.window.split(max(side, TILE)) for block in tile.split(side)]
        results = job.progress.track(
            job.engine.map(function, windows), len(windows), f"Writing {product.metadata.name}"
        )
        for index, (result, counts) in enumerate(results):
            totals.update({key: totals.get(key, 0) + count for key, count in counts.items()})
            yield windows[index], result

    def new_writer(layer: Layer) -> closing[CogWriter]:
        return closing(CogWriter(folder / f"{layer.key}.tif", layer, grid, compression))

    def finish(writer: CogWriter) -> str:
        if writer.layer.key in pictured:
            overviews[writer.layer.key] = writer.smallest
        return writer.finish({QUANTITY_TAG: product.metadata.quantity.value} if writer.layer.band else {})

    def from_spool(layer: Layer) -> str:
        with new_writer(layer) as writer:
            for patch in grid.window.split(PATCH):
                writer.add(encode_patch(spool.read(layer, patch), patch, layer, len(writer.shapes), compression))
            return finish(writer)

    with ExitStack() as stack:
        if len(product.layers) <= MAX_LAYERS_AT_ONCE:
            writers = {layer.key: stack.enter_context(new_writer(layer)) for layer in product.layers}
            for _, encoded in one_pass(task.encoded, PATCH):
                for key, patch in encoded.items():
                    writers[key].add(patch)
            notices = _judge(product, crop, totals)
            checksums = list(job.engine.threads.map(finish, writers.values()))
        else:
            side = block_side(len(product.layers))
            spool = stack.enter_context(closing(LayerSpool(folder, product.layers, side)))
            for block, stored in one_pass(task.stored, side):
                spool.add(block, stored)
            notices = _judge(product, crop, totals)
            checksums = list(job.engine.threads.map(from_spool, product.layers))

    for layer, checksum in zip(product.layers, checksums, strict=True):
        add_raster(item, folder, layer, grid, checksum)
    add_thumbnail(item, folder, shown, overviews)
    notices += crs_notices(product.metadata.name, grid)
    return Written(item, _by_layer(totals, "pixels"), _by_layer(totals, "km2"), totals.get("tally"), notices=notices)


def _by_layer(totals: Counts, kind: str) -> dict[str, np.ndarray]:
    return {key[1]: count for key, count in totals.items() if key[0] == kind}


def _judge(product: Product, crop: Crop, totals: Counts) -> tuple[Notice, ...]:
    """Refuse a product that is empty or mostly clipped, and return the warnings about any other."""
    if not totals["valid"]:
        where = " inside the aoi" if crop != Crop(product.grid.window) else ""
        raise NoValidPixelsError(f"{product.metadata.name} has no valid pixels{where}: all are nodata.")
    return judge_clipping(product.metadata, product.layers, _by_layer(totals, "clipped"))
