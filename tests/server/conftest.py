import pytest

from tests.support.products import textured_dn, write_tm
from tests.support.server import running_server


@pytest.fixture(scope="module")
def products(tmp_path_factory):
    """The folder that the server may read."""
    return tmp_path_factory.mktemp("products")


@pytest.fixture(scope="module")
def before(products):
    return str(write_tm(products / "earlier"))


@pytest.fixture(scope="module")
def after(products):
    return str(write_tm(products / "later", textured_dn(seed=1), date="1999-07-15"))


@pytest.fixture(scope="module")
def server(tmp_path_factory, products):
    with running_server(tmp_path_factory.mktemp("server") / "data", allow_path=[products]) as running:
        yield running
