"""Dates of one place with planted gains, offsets, noise, change and unflagged cloud."""

from dataclasses import dataclass

import numpy as np

from tests.support.products import BANDS, textured_dn, write_raster


@dataclass
class Planted:
    """`gains` and `offsets` (dates, bands) take each date to the first. `spoilt` marks change and cloud."""

    paths: list
    numbers: np.ndarray
    gains: np.ndarray
    offsets: np.ndarray
    spoilt: np.ndarray


def plant_dates(folder, dates=2, *, change=0.0, cloud=0.0, kind="shifted", shape=(100, 100), seed=0, ground=None):
    """8-bit rasters with 1 DN of noise. Every date, the first too, has its own patches of change and of cloud."""
    rng = np.random.default_rng(seed)
    ground = (textured_dn(shape, seed) if ground is None else ground).astype(float)
    shape, bands = ground.shape[1:], len(ground)
    forward, shifts = rng.uniform(0.7, 1.3, (dates, bands, 1, 1)), rng.uniform(0, 15, (dates, bands, 1, 1))
    forward[0], shifts[0] = 1, 0
    numbers, spoilt = [], []
    for gain, shift in zip(forward, shifts, strict=True):
        place = rng.permutation(100).reshape(10, 10) / 100
        place = place[np.arange(shape[0]) * 10 // shape[0]][:, np.arange(shape[1]) * 10 // shape[1]]
        others = {
            "random": rng.uniform(5, 170, ground.shape),
            "shifted": np.roll(ground, rng.integers(20, 60, 2), (1, 2)),
            "brighter": ground + 25,
        }
        date = np.where(place < change, others[kind], ground) * gain + shift
        date = np.where(place >= 1 - cloud, rng.normal(235, 5, shape), date) + rng.normal(0, 1, ground.shape)
        numbers.append(np.clip(date.round(), 1, 254).astype("uint8"))
        spoilt.append((place < change) | (place >= 1 - cloud))
    folder.mkdir(exist_ok=True)
    paths = [write_raster(folder / f"date{i}.tif", date, names=BANDS[:bands]) for i, date in enumerate(numbers)]
    return Planted(paths, np.array(numbers), 1 / forward[..., 0, 0], (-shifts / forward)[..., 0, 0], np.array(spoilt))


def reported(results, key):
    """One figure (dates, bands) of a normalization's report."""
    return np.array([[band.get(key) for band in s["bands"].values()] for s in results["report"]["scenes"]], float)


def features(results):
    return results["items"]["features"]
