"""One server for all the tests that do not stop it or need other settings."""

import pytest
import yaml
from jsonschema import Draft4Validator
from referencing import Registry
from referencing.jsonschema import DRAFT4

from tests.support.inline_worker import InlineWorker
from tests.support.products import textured_dn, write_tm
from tests.support.receiver import running_receiver
from tests.support.server import running_server


@pytest.fixture(scope="session")
def products(tmp_path_factory):
    """The folder that the server may read."""
    return tmp_path_factory.mktemp("products")


@pytest.fixture(scope="session")
def before(products):
    return str(write_tm(products / "earlier"))


@pytest.fixture(scope="session")
def after(products):
    return str(write_tm(products / "later", textured_dn(seed=1), date="1999-07-15"))


@pytest.fixture(scope="session")
def receiver():
    """The one host that the server may contact."""
    with running_receiver() as running:
        yield running


@pytest.fixture(scope="session")
def server(tmp_path_factory, products, receiver):
    data_dir = tmp_path_factory.mktemp("server") / "data"
    with running_server(data_dir, allow_path=[products], allow_host=receiver.host) as running:
        yield running


@pytest.fixture(scope="session")
def conform(schemas):
    """A function that raises unless a document follows the named schema of the standard."""

    def load(path):
        # The choices of one file overlap (any string is also a binary string), so no value could match just one.
        text = path.read_text().replace("oneOf:", "anyOf:") if path.stem == "inputValueNoObject" else path.read_text()
        return DRAFT4.create_resource(yaml.safe_load(text))

    files = (schemas / "ogcapi-processes-1.0" / "schemas").glob("*.yaml")
    registry = Registry().with_resources((path.name, load(path)) for path in files)
    return lambda document, name: Draft4Validator({"$ref": f"{name}.yaml"}, registry=registry).validate(document)


@pytest.fixture
def worker(tmp_path, products, new_database):
    """An empty queue and catalogue, on each kind of database."""
    return InlineWorker(data_dir=tmp_path / "data", allow_path=[products], database=new_database())
