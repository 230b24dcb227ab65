"""Print the table of docs/methods/change.md: each change method, with its defaults, on cases with a known answer.

    python benchmarks/change_accuracy.py [PROCESS …]

Real scenes are read from ISOLUME_TEST_DATA (default ../shared), as in the tests.
"""

import os
import sys
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import rasterio
from rasterio.errors import NotGeoreferencedWarning
from sklearn.metrics import cohen_kappa_score

from isolume import processes
from isolume.core.simulation.acquisition import simulate_pair
from isolume.stac.simulation.landsat import write_product

SCENES = Path(os.environ.get("ISOLUME_TEST_DATA") or Path(__file__).parents[2] / "shared") / "data/scenes"
METHODS = ["detect-change", "irmad-change", "pca-change", "cva", "difference"]

type Case = tuple[str, Path, Path, np.ndarray]
"""A name, two dates, and the truth: 1 changed, 0 unchanged, 255 unknown."""


def read(path: Path) -> np.ndarray:
    with rasterio.open(path) as raster:
        return raster.read()


def write(path: Path, bands: np.ndarray, nodata: int | None = None) -> Path:
    count, height, width = bands.shape
    with rasterio.open(path, "w", "GTiff", width, height, count, dtype="uint8", nodata=nodata) as raster:
        raster.write(np.clip(np.rint(bands), 0, 255).astype("uint8"))
    return path


def cases(folder: Path) -> Iterator[Case]:
    taizhou, madeirinha = SCENES / "taizhou-change", SCENES / "madeirinha-change"
    yield "Taizhou", taizhou / "2000-03-17.tif", taizhou / "2003-02-06.tif", read(taizhou / "truth.tif")[0]
    yield "Madeirinha", madeirinha / "before.tif", madeirinha / "after.tif", read(madeirinha / "truth.tif")[0]

    rng = np.random.default_rng(0)
    image = read(taizhou / "2000-03-17.tif").astype(float)
    original, nothing = write(folder / "original.tif", image), np.zeros(image.shape[1:], "uint8")
    for name, gain, offset in (("Noisy rescaled copy", 0.8, 12), ("The same, clipped", 3.0, -70)):
        copy = gain * image + offset + rng.normal(0, 2, image.shape)
        yield name, original, write(folder / "copy.tif", copy), nothing

    for seed, cleared in ((11, 0), (12, 0), (13, 0.005), (14, 0.05), (15, 0.3)):
        pair = simulate_pair(seed=seed, cleared_fraction=cleared, cloud_fraction=0.005)
        before, after = (write_product(date, folder / str(seed)) for date in (pair.before, pair.after))
        yield f"Simulated, {cleared:.1%} of forest cleared (seed {seed})", before, after, pair.changed.astype("uint8")

    pair = simulate_pair(seed=16, cloud_fraction=0.05)
    before, after = (write(folder / f"{i}.tif", date.numbers, 0) for i, date in enumerate((pair.before, pair.after)))
    visible = pair.changed & ~pair.after.cloud & ~pair.after.shadow
    yield "Simulated, 5% cleared, 5% cloud, bare rasters", before, after, visible.astype("uint8")


def score(method: str, case: Case, folder: Path) -> str:
    """Kappa, or the share mapped as change where there is none."""
    _, before, after, truth = case
    results = processes.run(method, data_dir=folder / "data", before=before, after=after)
    [change] = read(results["item"]["assets"]["change"]["href"])
    scored = (change != 255) & (truth != 255)
    mapped, true = change[scored], truth[scored]
    figure = f"{cohen_kappa_score(mapped, true):.3f}" if true.any() else f"{mapped.mean():.3%}"
    return figure + " †" * bool(results["report"]["warnings"])


def main() -> None:
    warnings.simplefilter("ignore", NotGeoreferencedWarning)
    methods = sys.argv[1:] or METHODS
    print("| Case |", " | ".join(f"`{method}`" for method in methods), "|")
    print("| --- " * (len(methods) + 1) + "|")
    with tempfile.TemporaryDirectory() as name:
        for case in cases(Path(name)):
            print(f"| {case[0]} |", " | ".join(score(method, case, Path(name)) for method in methods), "|", flush=True)


if __name__ == "__main__":
    main()
