"""The whole chain on a simulated series, whose forward model is not that of Pons et al."""

import json
from functools import partial
from pathlib import Path

import numpy as np
import pytest

from isolume import processes
from isolume.core.errors import InputError
from tests.support.long_series import Place, deviation_about_median


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    place = Place(tmp_path_factory.mktemp("series"))
    run = partial(processes.run, data_dir=place.folder / "data")
    return place, run, run("pia-extract", scenes=place.modis())["item"]["id"]


def test_36_scenes_are_as_stable_as_the_papers(site):
    place, run, bank = site
    scenes = [place.landsat(number, cloud)[0] for number, cloud in enumerate(0.6 * np.linspace(0, 1, 36) ** 2)]
    items = [run("pia-correct", scene=scene, dem=place.dem, pias=bank, holdout=0.3)["item"] for scene in scenes]
    documents = [json.loads(Path(item["assets"]["pias"]["href"]).read_text()) for item in items]
    deviation, areas = deviation_about_median(documents)
    assert areas >= 10
    assert deviation.max() <= 0.0104  # the mean of the paper's table 7


@pytest.mark.parametrize("flagged", [True, False])
def test_an_overcast_scene_is_refused(site, flagged):
    place, run, bank = site
    with pytest.raises(InputError, match="too much cloud"):
        run("pia-correct", scene=place.landsat(2, 0.99, flagged=flagged)[0], dem=place.dem, pias=bank)
