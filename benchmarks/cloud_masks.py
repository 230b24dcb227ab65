"""The figures of docs/methods/clouds.md: `python -m benchmarks.cloud_masks [labelled] [clear] [speed]`."""

import argparse
import itertools
import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from rasterio.windows import Window

from isolume import processes
from isolume.core.clouds.network import NETWORK_BANDS
from isolume.core.quality import Quality, has_flag

DATA = Path(os.environ.get("ISOLUME_TEST_DATA", "../shared")).resolve() / "data"
WEATHER = Quality.CLOUD | Quality.SHADOW | Quality.SNOW
CROP_SIDES = (100, 150, 200, 300)


def run(folder: Path, process_id: str, **inputs: Any) -> dict[str, Any]:
    return processes.run(process_id, data_dir=folder / "data", **inputs)


def read(path: Path | str) -> np.ndarray:
    with rasterio.open(path) as dataset:
        return dataset.read()


def kappas(cloud: np.ndarray, shadow: np.ndarray, truth: np.ndarray) -> str:
    from sklearn.metrics import cohen_kappa_score

    pairs = [(cloud, truth == 4), (shadow, truth == 0), (cloud | shadow, (truth == 4) | (truth == 0))]
    return " | ".join(f"{cohen_kappa_score(found.ravel(), true.ravel()):.3f}" for found, true in pairs)


def labelled(folder: Path, _: argparse.Namespace) -> None:
    """Kappa against the reference masks that come with ukis-csmask."""
    from ukis_csmask.mask import CSmask

    print("| Scene | Method | Cloud | Shadow | Either |")
    for name in ("tm", "sentinel2"):
        image, truth = DATA / "clouds" / name / "image.tif", read(DATA / "clouds" / name / "truth.tif")[0]
        for method, bands in (("physical", 6), ("physical", 4), ("network", 6)):
            item = run(folder, "cloud-mask", scene=image, method=method, bands=NETWORK_BANDS[:bands])["item"]
            flags = read(item["assets"]["quality"]["href"])[0]
            found = kappas(has_flag(flags, Quality.CLOUD), has_flag(flags, Quality.SHADOW), truth)
            print(f"| {name} | {method}, {bands} bands | {found} |")
        classes = CSmask(np.moveaxis(read(image), 0, -1), list(NETWORK_BANDS), intra_op_num_threads=1).csm[..., 0]
        print(f"| {name} | ukis-csmask itself | {kappas(classes == 1, classes == 2, truth)} |")


def clear_pairs() -> Iterator[tuple[str, Path, Path]]:
    taizhou = DATA / "scenes/taizhou-change"
    yield "Taizhou", taizhou / "2000-03-17.tif", taizhou / "2003-02-06.tif"
    for before, after in itertools.combinations(sorted((DATA / "scenes/nebraska-etm-2001").glob("L*")), 2):
        yield "Nebraska", before, after
    for fire in sorted(DATA.glob("change/fire-*")):
        yield "Fires", fire / "before.tif", fire / "after.tif"


def cropped(source: Path, window: Window, target: Path) -> Path:
    """A raster, or a product's folder, cut to a window."""
    if source.is_dir():
        target.mkdir()
        for path in source.iterdir():
            cropped(path, window, target / path.name)
        return target
    if source.suffix.lower() != ".tif":
        return Path(shutil.copyfile(source, target))
    with rasterio.open(source) as dataset:
        size = {"height": window.height, "width": window.width, "transform": dataset.window_transform(window)}
        with rasterio.open(target, "w", **dataset.profile | size) as out:
            out.write(dataset.read(window=window))
            out.descriptions = dataset.descriptions
    return target


def clear(folder: Path, options: argparse.Namespace) -> None:
    """The share that `detect-change` masks, on each clear pair and on seeded crops of it."""
    rng, shares, serial = np.random.default_rng(0), {}, itertools.count()
    for group, *dates in clear_pairs():
        height, width = read(next(dates[0].glob("*_B1.TIF"), dates[0])).shape[1:]
        sides = np.minimum(rng.choice(CROP_SIDES, options.crops * (4 if group == "Taizhou" else 1)), min(height, width))
        crops = [Window(rng.integers(width - n + 1), rng.integers(height - n + 1), n, n) for n in sides.tolist()]
        for window in [Window(0, 0, width, height), *crops]:
            before, after = (cropped(date, window, folder / f"{next(serial)}-{date.name}") for date in dates)
            item = run(folder, "detect-change", before=before, after=after)["item"]
            shares.setdefault(group, []).append(has_flag(read(item["assets"]["quality"]["href"]), WEATHER).mean())
    print("| Pairs | Runs | Mean | Most |")
    for group, found in shares.items():
        print(f"| {group} | {len(found)} | {np.mean(found):.2%} | {max(found):.2%} |")


def repeated(product: Path, shape: tuple[int, int], target: Path) -> Path:
    """A product repeated out to a whole scene's size. It is not mirrored, which would turn the shadows."""
    target.mkdir()
    shutil.copy(next(product.glob("*_MTL.txt")), target)
    for path in product.glob("*_B[1-7]*.TIF"):
        with rasterio.open(path) as dataset:
            small = dataset.read(1)[60:-60, 60:-60]  # without the fill around it
            layout = {"tiled": True, "blockxsize": 512, "blockysize": 512, "compress": "deflate", "zlevel": 1}
            profile = dataset.meta | layout | {"height": shape[0], "width": shape[1]}
        with rasterio.open(target / path.name, "w", **profile) as out:
            out.write(
                np.pad(small, [(0, want - have) for want, have in zip(shape, small.shape, strict=True)], "wrap"), 1
            )
    return target


def speed(folder: Path, options: argparse.Namespace) -> None:
    """What `physical` adds to `dos3` on whole scenes with a thermal band and no QA band: the best of some runs."""
    print("| Scene | dos3 with no mask: CPU, wall | with physical | Added |")
    for name in ("nebraska-etm-2001/LE70280312001161EDC00", "montana-tm-etm-oli/LE70410272007125EDC00"):
        scene = repeated(DATA / "scenes" / name, (7000, 8000), folder / Path(name).name)
        times: dict[str, list[tuple[float, float]]] = {"product": [], "physical": []}
        for _, method in itertools.product(range(options.runs), times):
            cpu, wall = time.process_time(), time.perf_counter()
            run(folder, "dos3", scene=scene, cloud_method=method)
            times[method].append((time.process_time() - cpu, time.perf_counter() - wall))
            shutil.rmtree(folder / "data/assets")
        plain, masked = (np.min(found, axis=0) for found in times.values())
        print(f"| {name} | {plain.round(1)} s | {masked.round(1)} s | {(100 * (masked / plain - 1)).round()} % |")


def main() -> None:
    parts = {part.__name__: part for part in (labelled, clear, speed)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", choices=list(parts), help="by default, all")
    parser.add_argument(
        "--crops", type=int, default=6, help="crops of each clear pair; Taizhou gets four times as many"
    )
    parser.add_argument("--runs", type=int, default=3, help="runs of each timed job")
    options = parser.parse_args()
    for name in options.parts or parts:
        with tempfile.TemporaryDirectory() as folder:
            parts[name](Path(folder), options)


if __name__ == "__main__":
    main()
