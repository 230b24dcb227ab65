"""The stability of `pia-correct` on simulated series, and its error on a real scene. Run from the checkout:

    .venv/bin/python -m benchmarks.invariant_areas_series

The real scene has no MODIS: USGS's surface reflectance of the same day, averaged to 480 m, stands in for it.
"""

import argparse
import json
import os
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import rasterio
from affine import Affine

from isolume.core.errors import InputError
from isolume.processes import run
from tests.support.long_series import Place, deviation_about_median
from tests.support.products import BANDS, values, write_raster

MENDOZA = Path(os.environ.get("ISOLUME_TEST_DATA", "../shared")).resolve() / "data/scenes/mendoza-oli-l1-l2"
SCENES = 36


def series(folder: Path, seed: int, flagged: bool) -> None:
    place, go = Place(folder, seed=seed), partial(run, data_dir=folder / "data")
    bank = go("pia-extract", scenes=place.modis())["item"]["id"]
    documents, errors, refused = [], [], []
    for number, cloud in enumerate(0.6 * np.linspace(0, 1, SCENES) ** 2):
        product, truth = place.landsat(number, cloud, flagged=flagged)
        try:
            item = go("pia-correct", scene=product, dem=place.dem, pias=bank, holdout=0.3)["item"]
        except InputError as error:
            refused.append(f"{cloud:.0%}: {error.message[:110]}")
            continue
        documents.append(json.loads(Path(item["assets"]["pias"]["href"]).read_text()))
        error = np.array([values(item, band) for band in BANDS]) - truth.reflectance
        errors.append(np.nanmean(np.abs(error[:, ~truth.cloud & ~truth.shadow]), axis=1))
    deviation, areas = deviation_about_median(documents)
    print(f"seed {seed}, cloud {'flagged' if flagged else 'not flagged'}: {len(documents)} of {SCENES} corrected")
    print(f"  deviation on {areas} held-out areas, %: {(100 * deviation).round(2)}, mean {100 * deviation.mean():.2f}")
    print(f"  error of a clear pixel, %: mean {(100 * np.mean(errors, 0)).round(2)}, worst scene", end=" ")
    print((100 * np.max(errors, 0)).round(2), *refused, sep="\n  refused at ")


def real_scene(folder: Path) -> None:
    usgs = []
    for number in range(2, 8):
        with rasterio.open(next((MENDOZA / "usgs-sr").glob(f"*band{number}.tif"))) as dataset:
            usgs.append(dataset.read(1) / 1e4)
            crs, transform = dataset.crs, dataset.transform
    coarse = np.array(usgs)[:, :128, :176].reshape(6, 8, 16, 11, 16).mean(axis=(2, 4))
    modis = write_raster(folder / "coarse.tif", coarse, crs=crs, transform=transform @ Affine.scale(16), names=BANDS)
    dem = write_raster(folder / "level.tif", np.full(usgs[0].shape, 930.0), crs=crs, transform=transform)
    go = partial(run, data_dir=folder / "data")
    bank = go("pia-extract", scenes=[modis], min_dates=1)["item"]
    for process, more in (("pia-correct", {"pias": bank}), ("pons", {})):
        results = go(process, scene=next(MENDOZA.rglob("*MTL.txt")), dem=dem, bands=BANDS, **more)
        errors = [np.sqrt(np.nanmean((values(results["item"], b) - u) ** 2)) for b, u in zip(BANDS, usgs, strict=True)]
        print(f"Mendoza, {process}: RMSE against USGS {np.round(errors, 3)}")
        for key in ("optical_depth", "path_radiance"):
            print(f"  {key}", [round(band[key], 3) for band in results["report"]["bands"].values()])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0, help="another landscape and other dates")
    parser.add_argument("--unflagged", action="store_true", help="leave cloud out of the quality bands")
    given = parser.parse_args()
    for job in (real_scene, partial(series, seed=given.seed, flagged=not given.unflagged)):
        with tempfile.TemporaryDirectory() as scratch:
            job(Path(scratch))
