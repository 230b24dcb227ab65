"""A plain raster: pixels and a grid, and little else."""

import re
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np

from isolume.core.errors import UnreadableProductError
from isolume.core.radiometry.quantity import Quantity
from isolume.core.radiometry.sensors import NOMINAL_WAVELENGTH_UM
from isolume.stac.access import Access, file_name
from isolume.stac.metadata import Metadata
from isolume.stac.rasters import FileBand, RasterFile, scene_from_files
from isolume.stac.scene import Scene

QUANTITY_TAG = "ISOLUME_QUANTITY"


def read_raster(href: str, access: Access) -> Scene:
    """Bands are `b1`, `b2` …, unless the file describes them all by common names."""
    file = RasterFile(href, access)
    dataset, stem = file.dataset, file_name(href).rpartition(".")[0] or file_name(href)
    if dataset.dtypes[0].startswith("complex"):
        raise UnreadableProductError(f"{file_name(href)} holds complex numbers, which an optical image does not.")
    names = [(text or "").strip().lower() for text in dataset.descriptions]
    if len(set(names)) < len(names) or not set(names) <= NOMINAL_WAVELENGTH_UM.keys():
        names = [f"b{index}" for index in dataset.indexes]

    bands = []
    for index, name in enumerate(names, 1):
        band = file.describe(index, name)
        # The top of an 8-bit image is saturation, unless the file calls it fill.
        saturation = 255 if np.dtype(band.dtype) == np.uint8 and 255 not in band.nodata else None
        band = replace(band, saturation=saturation, wavelength_um=NOMINAL_WAVELENGTH_UM.get(name))
        bands.append(FileBand(band, file, index))
    tagged = dataset.tags().get(QUANTITY_TAG)
    quantity = Quantity(tagged) if tagged in list(Quantity) else Quantity.DN
    return scene_from_files(Metadata(stem, quantity, datetime=_date_in(stem)), bands)


def _date_in(name: str) -> datetime | None:
    """Noon of a date written as 2002-07-20 in a file's name."""
    found = re.search(r"(?<!\d)(19|20)\d\d-\d\d-\d\d(?!\d)", name)
    try:
        return datetime.fromisoformat(found[0]).replace(hour=12, tzinfo=UTC) if found else None
    except ValueError:
        return None
