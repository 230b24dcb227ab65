"""One cache of 6S results for all these tests, and the scenes simulated with it."""

import os

import pytest

from isolume.core.atmosphere.sixs.runner import SixS
from tests.support import sixs as simulation


@pytest.fixture(scope="session")
def sixs(tmp_path_factory):
    base = tmp_path_factory.getbasetemp()
    return SixS((base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "sixs-cache", parallel=2)


@pytest.fixture(autouse=True)
def _shared_cache(sixs, monkeypatch):
    monkeypatch.setenv("ISOLUME_SIXS_CACHE", str(sixs.cache))


@pytest.fixture(scope="session")
def simulate(sixs, tmp_path_factory):
    """A function from the options of `ground` to a product under even haze, and its true reflectance."""

    def make(**options):
        truth, folder = simulation.ground(**options), tmp_path_factory.mktemp("simulated") / "LT5"
        return simulation.write_scene(folder, truth, simulation.atmosphere(sixs, simulation.AOT)), truth

    return make
