"""The pairs with a known answer that benchmarks/change_accuracy.py scores, and how a result is scored."""

import os
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import rasterio
from sklearn.metrics import cohen_kappa_score

from isolume import processes
from isolume.core.simulation.acquisition import simulate_pair
from isolume.stac.simulation.landsat import write_product

DATA = Path(os.environ.get("ISOLUME_TEST_DATA") or Path(__file__).parents[2] / "shared") / "data"
UNKNOWN = 255
TARGETS = {"fire": "burn", "flood": "water-gain", "taizhou": "built"}
"""What the labels of a pair mark, by the start of its name."""
_MIN_LABELLED = 600


@dataclass(frozen=True)
class Case:
    """Two dates, and the truth: 1 changed, 0 unchanged, 255 unknown."""

    name: str
    before: Path
    after: Path
    truth: np.ndarray

    @property
    def target(self) -> str | None:
        return TARGETS.get(self.name.split("-")[0])


@dataclass(frozen=True)
class Result:
    """The class maps of a run, by asset key, and its report."""

    case: Case
    maps: dict[str, np.ndarray]
    report: dict

    @property
    def kappa(self) -> float:
        """On the labelled pixels. No data counts as no change, so masking the change does not pay."""
        labelled = self.case.truth != UNKNOWN
        return float(cohen_kappa_score(self.maps["change"][labelled] == 1, self.case.truth[labelled] == 1))

    @property
    def kappa_where_mapped(self) -> float:
        """On the labelled pixels that the map covers, for pairs with real cloud or fill."""
        scored = (self.case.truth != UNKNOWN) & (self.maps["change"] != UNKNOWN)
        return float(cohen_kappa_score(self.maps["change"][scored], self.case.truth[scored]))


def read(path: Path | str) -> np.ndarray:
    with rasterio.open(path) as raster:
        return raster.read()


def write(path: Path, bands: np.ndarray, like: Path | None = None, nodata: int | None = None) -> Path:
    """A raster with the band names and the place of `like`, if that is given."""
    count, height, width = bands.shape
    with rasterio.open(path, "w", "GTiff", width, height, count, dtype=bands.dtype, nodata=nodata) as raster:
        raster.write(bands)
        if like:
            with rasterio.open(like) as model:
                raster.descriptions, raster.transform = model.descriptions, model.transform
                if model.crs:
                    raster.crs = model.crs
    return path


def run(case: Case, folder: Path, method: str = "detect-change", **options: str) -> Result:
    results = processes.run(method, data_dir=folder / "data", before=case.before, after=case.after, **options)
    assets = results["item"]["assets"]
    maps = {key: read(assets[key]["href"])[0] for key in ("change", "kind") if key in assets}
    shutil.rmtree(Path(assets["change"]["href"]).parent)
    return Result(case, maps, results["report"])


def _labelled(name: str, folder: Path, before: str = "before.tif", after: str = "after.tif") -> Case:
    return Case(name, folder / before, folder / after, read(folder / "truth.tif")[0])


def fires_and_floods() -> list[Case]:
    return [_labelled(folder.name, folder) for folder in sorted((DATA / "change").iterdir())]


def taizhou() -> Case:
    return _labelled("taizhou", DATA / "scenes/taizhou-change", "2000-03-17.tif", "2003-02-06.tif")


def madeirinha() -> Case:
    """Its labels seem to be made from its images, so it shows robustness and not accuracy."""
    return _labelled("madeirinha", DATA / "scenes/madeirinha-change")


def crops(case: Case, folder: Path, count: int, seed: int, shares: tuple[float, float] = (0.3, 0.6)) -> Iterator[Case]:
    """Random squares of 50 to 160 pixels whose share of change lies within `shares`, none much like another."""
    rng, shape, found = np.random.default_rng(seed), np.array(case.truth.shape), []
    for _ in range(5000):
        side = rng.integers(min(50, shape.min() // 2), min(160, shape.min()))
        row, col = rng.integers(shape - side + 1)
        square, place = np.s_[..., row : row + side, col : col + side], np.array([row, col, side])
        labels = case.truth[square][case.truth[square] != UNKNOWN]
        is_new = all(np.abs(place - other).sum() > 0.4 * side for other in found)
        if len(found) < count and labels.size >= _MIN_LABELLED and shares[0] <= labels.mean() <= shares[1] and is_new:
            found.append(place)
            dates = (write(folder / path.name, read(path)[square], path) for path in (case.before, case.after))
            yield Case(case.name, *dates, case.truth[square])


def copies(folder: Path) -> Iterator[Case]:
    """Taizhou's first date against itself with another gain and offset, and noise."""
    original, rng = taizhou().before, np.random.default_rng(0)
    image = read(original)
    for name, gain, offset in (("Noisy rescaled copy", 0.8, 12), ("The same, clipped", 3.0, -70)):
        copy = np.clip(np.rint(gain * image + offset + rng.normal(0, 2, image.shape)), 0, 255).astype("uint8")
        yield Case(name, original, write(folder / "copy.tif", copy, original), np.zeros_like(image[0]))


def simulated(folder: Path) -> Iterator[Case]:
    for seed, cleared in ((11, 0), (12, 0), (13, 0.005), (14, 0.05), (15, 0.3)):
        pair = simulate_pair(seed=seed, cleared_fraction=cleared, cloud_fraction=0.005)
        before, after = (write_product(date, folder / str(seed)) for date in (pair.before, pair.after))
        yield Case(
            f"Simulated, {cleared:.1%} of forest cleared (seed {seed})", before, after, pair.changed.astype("u1")
        )
    pair = simulate_pair(seed=16, cloud_fraction=0.05)
    dates = (write(folder / f"{i}.tif", date.numbers, nodata=0) for i, date in enumerate((pair.before, pair.after)))
    visible = pair.changed & ~pair.after.cloud & ~pair.after.shadow
    yield Case("Simulated, 5% cleared, 5% cloud, bare rasters", *dates, visible.astype("u1"))
