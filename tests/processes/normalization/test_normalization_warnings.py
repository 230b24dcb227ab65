"""Each warning comes with its planted cause, and stays away from like dates without it."""

import numpy as np

from tests.support import classes as planted
from tests.support.dates import plant_dates
from tests.support.products import write_raster
from tests.support.warning_codes import assert_warns


def test_features_that_are_not_invariant(run, tmp_path):
    dates = plant_dates(tmp_path)
    later = dates.numbers[1].astype("float32")
    later[:, 20:40, 20:40] += np.random.default_rng(0).normal(0, 20, (6, 20, 20))
    scenes = [dates.paths[0], write_raster(tmp_path / "later.tif", later)]
    varying, stable = (run("pif-regression", scenes=scenes, pifs=planted.box("", at, at, 20, 20)) for at in (20, 60))
    assert_warns("scattered-pifs", varying, stable)


def test_pairs_of_dates_that_are_stable_in_different_places(run, tmp_path):
    dates = plant_dates(tmp_path, 3)
    apart = []
    for index, numbers in enumerate(dates.numbers.astype("float32")):
        # Each date has changed in another third of the scene, so no pixel is stable on all three.
        third = np.arange(100) % 3 == index
        numbers[:, third] += np.random.default_rng(index).choice([-15, 15], numbers[:, third].shape)
        apart.append(write_raster(tmp_path / f"apart{index}.tif", numbers))
    assert_warns("no-shared-pifs", run("du-pif", scenes=apart, radius=3), run("du-pif", scenes=dates.paths, radius=3))


def test_dates_with_little_or_no_stable_ground(run, tmp_path):
    dates = plant_dates(tmp_path, shape=(150, 150))

    def normalize(changed_rows):
        later = dates.numbers[1].copy()
        later[:, :changed_rows] = np.random.default_rng(0).integers(5, 170, (6, changed_rows, 150))
        scenes = [dates.paths[0], write_raster(tmp_path / f"{changed_rows}.tif", later)]
        return run("pif-regression", scenes=scenes, pifs=planted.box("", 135, 0, 10, 50))

    sound = normalize(15)
    assert_warns("little-stable-ground", normalize(111), sound)
    assert_warns("no-stable-ground", normalize(150), sound)
