import numpy as np
import pytest

from tests.support.products import textured_dn, write_tm
from tests.support.server import running_server


@pytest.fixture(scope="session")
def products(tmp_path_factory):
    return tmp_path_factory.mktemp("products")


@pytest.fixture(scope="session")
def before(products):
    return str(write_tm(products / "earlier"))


@pytest.fixture(scope="session")
def after(products):
    """The same ground under more haze, with one planted change."""
    dn = textured_dn() + np.random.default_rng(1).integers(5, 8, (6, 90, 110), np.uint8)
    dn[3, 40:60, 40:60] += 60
    return str(write_tm(products / "later", dn, date="1999-07-15"))


def _server(tmp_path_factory, products):
    options = {"allow_path": [products], "allow_host": "127.0.0.1", "reuse": False}
    return running_server(tmp_path_factory.mktemp("server") / "data", **options)


@pytest.fixture(scope="session")
def server(tmp_path_factory, products):
    """It has one worker."""
    with _server(tmp_path_factory, products) as running:
        yield running


@pytest.fixture(scope="session")
def other(tmp_path_factory, products):
    with _server(tmp_path_factory, products) as running:
        yield running
