import pytest

from tests.support.server import running_server

TOKENS = {"first": "first-token-0123456789", "second": "second-token-0123456789"}


@pytest.fixture(scope="session")
def server(tmp_path_factory, products):
    with running_server(tmp_path_factory.mktemp("server") / "data", allow_path=[products], reuse=False) as running:
        yield running


@pytest.fixture(scope="session")
def made(server, before, after):
    """The two items of the collection `toa`."""
    return [server.run("toa-reflectance", scene=scene, collection="toa")["item"] for scene in (before, after)]


@pytest.fixture(scope="session")
def guarded(tmp_path_factory):
    """A server with tokens and no worker, whose catalogue is public."""
    tokens = ",".join(f"{name}:{token}" for name, token in TOKENS.items())
    settings = {"tokens": tokens, "public_catalogue": True, "workers": 0, "max_upload_mb": 1}
    with running_server(tmp_path_factory.mktemp("guarded") / "data", **settings) as running:
        yield running


@pytest.fixture
def bearer():
    return {name: {"Authorization": f"Bearer {token}"} for name, token in TOKENS.items()}
