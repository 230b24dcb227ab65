"""Write a simulated acquisition as a Landsat Collection 2 Level-1 folder, without thermal or pan bands."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import rasterio
from pyproj import CRS

from isolume.core.simulation.acquisition import Acquisition
from isolume.core.simulation.landscape import Cover
from isolume.stac.simulation.mtl import BAND_NUMBERS, ORIGIN, mtl_text, product_id

# QA_PIXEL values of TM and ETM+, confidence bits included.
_FILL, _CLEAR, _WATER, _CLOUD, _SHADOW = 1, 5440, 5504, 5896, 7440


@dataclass(frozen=True)
class Place:
    """A UTM zone and the outer corner of the upper-left pixel, by default near 36° N, 81° W."""

    epsg: int = 32617
    west_m: float = 491_085.0
    north_m: float = 3_993_015.0

    def transform(self, pixel_size_m: float) -> rasterio.Affine:
        return rasterio.Affine(pixel_size_m, 0, self.west_m, 0, -pixel_size_m, self.north_m)


DEFAULT_PLACE = Place()


def write_product(acquisition: Acquisition, parent: Path, *, place: Place = DEFAULT_PLACE) -> Path:
    """Write the product into a folder of its own name under `parent`, and return that folder."""
    name = product_id(acquisition.conditions)
    folder = parent / name
    folder.mkdir(parents=True, exist_ok=True)
    pixel_size_m = acquisition.landscape.terrain.pixel_size_m
    layers = {f"B{number}": band for number, band in zip(BAND_NUMBERS, acquisition.numbers, strict=True)}
    for suffix, layer in {**layers, "QA_PIXEL": _qa_pixel(acquisition)}.items():
        nodata = _FILL if suffix == "QA_PIXEL" else 0
        write_layer(folder / f"{name}_{suffix}.TIF", layer, pixel_size_m, place=place, nodata=nodata)
    text = mtl_text(acquisition, CRS.from_epsg(place.epsg), place.transform(pixel_size_m))
    (folder / f"{name}_MTL.txt").write_text(text, encoding="ascii")
    return folder


def write_layer(
    path: Path,
    values: np.ndarray,
    pixel_size_m: float = 30.0,
    *,
    place: Place = DEFAULT_PLACE,
    nodata: float | None = None,
) -> Path:
    """Write one GeoTIFF on a product's grid: a band, or a truth such as the elevation or the cover."""
    # Left to overwrite a band, GDAL would also delete the MTL file beside it.
    path.unlink(missing_ok=True)
    with rasterio.open(
        path,
        "w",
        driver="GTiff",
        height=values.shape[0],
        width=values.shape[1],
        count=1,
        dtype=values.dtype,
        crs=f"EPSG:{place.epsg}",
        transform=place.transform(pixel_size_m),
        nodata=nodata,
        tiled=True,
        compress="deflate",
    ) as raster:
        raster.write(values, 1)
        raster.update_tags(TIFFTAG_IMAGEDESCRIPTION=ORIGIN)
    return path


def _qa_pixel(acquisition: Acquisition) -> np.ndarray:
    water = acquisition.landscape.cover == Cover.WATER
    cases = [~acquisition.valid, acquisition.cloud, acquisition.shadow, water]
    return np.select(cases, [_FILL, _CLOUD, _SHADOW, _WATER], _CLEAR).astype(np.uint16)
