"""A plain raster: pixels and a grid, and little else."""

import re
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np

from isolume.core.errors import Notice, UnreadableProductError
from isolume.core.quality import Quality, flag_where
from isolume.core.radiometry.quantity import Quantity
from isolume.core.radiometry.sensors import NOMINAL_WAVELENGTH_UM, find_sensor
from isolume.stac.access import Access, file_name
from isolume.stac.formats.rasters import FileBand, FlagFile, RasterFile, scene_from_files
from isolume.stac.formats.rasters.drivers import WITH_HEADER, header_of
from isolume.stac.readers.description import BandEntry, Description, sensor_band
from isolume.stac.readers.modis import layers
from isolume.stac.scene import Pixels, Scene
from isolume.stac.scene.block import is_fill
from isolume.stac.scene.grid import Window
from isolume.stac.scene.metadata import Band, Metadata

QUANTITY_TAG = "ISOLUME_QUANTITY"
_ALIASES = {"nir08": "nir", "near infrared": "nir", "swir1": "swir16", "swir2": "swir22"}
_RED_EDGE = ("rededge1", "rededge2", "rededge3", "swir12")


def describe_raster(href: str, access: Access) -> Description:
    """Bands are `b1`, `b2` …, unless the file describes them by common names, or as Sentinel-2's or MODIS's."""
    file = RasterFile(href, access)
    dataset, driver = file.rasterio_dataset, file.location[1]
    stem = file_name(href).rpartition(".")[0] or file_name(href)
    places = [(file, index) for index in dataset.indexes] or _variables(file)
    alpha = places.pop() if len(places) > 1 and places[-1][0].is_alpha(places[-1][1]) else None
    labels = [(part.variable or part.label(index)).lower() for part, index in places]

    entries = []
    for (part, index), name in zip(places, _common_names(labels), strict=True):
        band = part.describe(index, name)
        # The top of an 8-bit image is saturation, unless the file calls it fill.
        saturation = 255 if np.dtype(band.dtype) == np.uint8 and 255 not in band.nodata else None
        band = replace(band, saturation=saturation, wavelength_um=NOMINAL_WAVELENGTH_UM.get(name))
        entries.append(BandEntry(band, part, file_name(href), index))
    tagged = file.rasterio_dataset.tags().get(QUANTITY_TAG)
    metadata = Metadata(stem, Quantity(tagged) if tagged in list(Quantity) else Quantity.DN, datetime=_date_in(stem))
    header = header_of(href, access) if driver in WITH_HEADER else None
    documents = [*filter(None, [href, header]), *file.sidecars.hrefs]
    description = Description(f"raster ({driver})", metadata, entries, documents=documents)
    description = _as_modis(description, labels) or _as_sentinel_2(description, labels) or description
    if alpha:
        description = replace(description, finish=lambda scene: _without_transparent(scene, *alpha))
    if driver == "CEOS":
        message = (
            f"{file_name(href)} is CEOS imagery. Its leader file is not read, so it has no calibration or "
            "georeferencing: give platform, datetime, sun angles, radiance_gain and radiance_bias to `ingest`."
        )
        return description.noting(Notice("no-calibration", message))
    return description


def _variables(file: RasterFile) -> list[tuple[RasterFile, int]]:
    """The bands of a netCDF file's variables: those of the largest size."""
    listed = file.rasterio_dataset.tags(ns="SUBDATASETS")
    names = [text.rpartition(":")[2] for key, text in listed.items() if key.endswith("_NAME")]
    parts = [replace(file, variable=name, key=f"{file.key}/{name}") for name in names if name not in ("lat", "lon")]
    if not parts:
        raise UnreadableProductError(f"{file_name(file.href)} holds no raster.")
    largest = max((part.grid for part in parts), key=lambda grid: grid.pixels)
    return [(part, index) for part in parts if part.grid == largest for index in part.rasterio_dataset.indexes]


def _common_names(labels: list[str]) -> list[str]:
    names = [
        label if _ALIASES.get(label) in labels or "nir09" in labels else _ALIASES.get(label, label) for label in labels
    ]
    if len(set(names)) == len(names) and set(names) <= {*NOMINAL_WAVELENGTH_UM, *_RED_EDGE}:
        return labels if labels == ["nir08"] else names
    return [f"b{index}" for index in range(1, len(labels) + 1)]


def _as_modis(description: Description, labels: list[str]) -> Description | None:
    product = "MCD43A4" if any(label.startswith("nadir") for label in labels) else "MOD09GA"
    sensor = layers.modis_sensor(f"{description.metadata.name} {product}")
    assert sensor is not None
    known = [layers.modis_entry(sensor, label) for label in labels]
    names = [entry.band.name for entry in known if entry]
    if not any(entry and entry.default for entry in known) or len(set(names)) < len(names):
        return None
    entries = []
    for own, entry in zip(description.bands, known, strict=True):
        if entry and entry.default and np.dtype(own.band.dtype).kind == "f" and _is_fraction(own):
            entry = layers.without_spec(entry)
        place = {"file": own.file, "file_name": own.file_name, "index": own.index, "typed": False}
        entries.append(replace(entry, **place) if entry else replace(own, default=False))  # type: ignore[arg-type]
    metadata = replace(
        description.metadata, quantity=Quantity.SURFACE_REFLECTANCE, platform=sensor.platform, instrument="modis"
    )
    state = next((entry for entry in entries if entry.band.name == "state"), None)
    if state and state.file:
        flags = [FlagFile(state.file, layers.decode_state, state.index)]
        return replace(
            description, metadata=replace(metadata, cloud_mask=layers.STATE_MASK), bands=entries, flags=flags
        )
    return replace(description, metadata=metadata, bands=entries)


def _is_fraction(entry: BandEntry) -> bool:
    assert isinstance(entry.file, RasterFile)
    stored = entry.file.sample_values(entry.index)
    return bool(np.abs(stored[~is_fill(stored, entry.band)]).max(initial=0) <= 2)


def _as_sentinel_2(description: Description, labels: list[str]) -> Description | None:
    """No other sensor has a band 8A. The values stay as they are: a stack does not tell its level or offset."""
    sensor = find_sensor("sentinel-2")
    assert sensor is not None
    specs = [spec for label in labels if (spec := sensor.band(label))]
    if "b8a" not in labels or len(set(specs)) < len(labels):
        return None
    entries = []
    for entry, spec in zip(description.bands, specs, strict=True):
        own = entry.band
        band = sensor_band(sensor, spec, dtype=own.dtype, scale=own.scale, nodata=own.nodata, sources=own.sources)
        entries.append(replace(entry, band=band))
    metadata = replace(description.metadata, platform=sensor.platform, instrument=sensor.instrument)
    return replace(description, metadata=metadata, bands=entries)


def _without_transparent(scene: Scene, file: RasterFile, index: int) -> Scene:
    """An alpha band, as a GIS adds in clipping, marks fill."""
    alpha = scene_from_files(scene.metadata, [FileBand(Band("alpha", "uint16", nodata=(0,)), file, index)])

    def compute(window: Window) -> Pixels:
        block, hidden = scene.read(window), alpha.source(window, ["alpha"])[0][0] == 0
        return list(np.where(hidden, np.float32("nan"), block.values)), block.flags | flag_where(hidden, Quality.FILL)

    return scene.derive(compute, scene.quantity)


def _date_in(name: str) -> datetime | None:
    """Noon of a date written as 2002-07-20 in a file's name."""
    found = re.search(r"(?<!\d)(19|20)\d\d-\d\d-\d\d(?!\d)", name)
    try:
        return datetime.fromisoformat(found[0]).replace(hour=12, tzinfo=UTC) if found else None
    except ValueError:
        return None
