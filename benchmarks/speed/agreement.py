"""That the timed programs computed the same thing. The exact comparisons are the compare_* scripts."""

from pathlib import Path

import numpy as np
import rasterio
from rasterio.windows import Window

from benchmarks.speed.peers import Grass, Otb

_PART = Window(100, 100, 1334, 1334)  # two mirror images each way, so it has the statistics of the whole


def _read(href: str | Path) -> np.ndarray:
    with rasterio.open(href) as dataset:
        return dataset.read(window=_PART, masked=True).astype(float).filled(np.nan)


def _correlation(ours: np.ndarray, theirs: np.ndarray) -> float:
    both = np.isfinite(ours) & np.isfinite(theirs)
    return float(np.corrcoef(ours[both], theirs[both])[0, 1])


def agreement(process: str, assets: dict, grass: Grass, otb: Otb) -> tuple[str, float]:
    """What was compared, and a score that must be at least 0.99."""
    if process == "dos3":
        return "correlation in NIR", _correlation(_read(assets["nir"]["href"]), _read(grass.folder / "dos3-4.tif"))
    if process == "topo-c":
        return "correlation in NIR", _correlation(_read(assets["nir"]["href"]), _read(grass.export("topo.real.4")))
    if process == "max-likelihood":
        return "share of equal classes", float(
            np.mean(_read(assets["classes"]["href"]) == _read(grass.export("classes")))
        )
    variates = _read(otb.output)
    magnitude = np.sqrt(np.sum((variates / np.nanstd(variates, axis=(1, 2), keepdims=True)) ** 2, axis=0))
    return "correlation of one pass's magnitude", _correlation(_read(assets["magnitude"]["href"])[0], magnitude)
