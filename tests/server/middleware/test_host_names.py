"""The Host header, on a server without tokens."""

import pytest
from starlette.testclient import TestClient

from isolume.core.errors import InvalidParameterError
from isolume.server.app import create_app
from isolume.server.settings import ServerSettings, load_settings

TOKEN = "a-token-0123456789abcdef"


def status_under(host, data_dir, **settings):
    client = TestClient(create_app(ServerSettings(data_dir=data_dir, workers=0, **settings)))
    return client.get("/processes/echo", headers={"Host": host} if host else {}).status_code


@pytest.mark.parametrize("host", ["localhost", "LocalHost.:80", "app.localhost:1", "127.0.0.2:5000", "[::1]:5000"])
def test_loopback_names_are_accepted(server, host):
    assert server.http.get("/jobs", headers={"Host": host}).status_code == 200


@pytest.mark.parametrize("host", ["other.example", "localhost.other.example", "127.0.0.1.example", "a@localhost", ""])
def test_any_other_name_is_refused_on_every_route(server, host):
    headers = {"Host": host, "X-Forwarded-Host": "localhost"}
    for path in ("/", "/jobs?f=html", "/stac/search", "/assets/x/y.tif", "/static/isolume.css"):
        assert server.http.get(path, headers=headers).status_code == 403
    assert server.http.post("/processes/echo/execution", json={}, headers=headers).json()["code"] == "access-denied"


def test_a_refusal_says_what_to_set(server):
    detail = server.http.get("/", headers={"Host": "Maps.Example:8443"}).json()["detail"]
    assert "--trusted-host maps.example " in detail


def test_the_operator_can_add_names_or_accept_all(tmp_path):
    assert status_under("maps.example:81", tmp_path, trusted_host="eo.example, Maps.Example:8443") == 200
    assert status_under("maps.example", tmp_path, public_url="https://maps.example/eo") == 200
    assert status_under("other.example", tmp_path, public_url="https://maps.example/eo", trusted_host="a.b") == 403
    assert status_under("other.example", tmp_path, allow_anonymous=True) == 200
    assert status_under("other.example", tmp_path, tokens=TOKEN) == 200
    assert status_under(None, tmp_path) == 200  # a test client's own name for the server


def test_a_url_is_no_host_name():
    with pytest.raises(InvalidParameterError, match="--trusted-host: expected host names"):
        load_settings(ServerSettings, trusted_host=["https://maps.example/eo"])
