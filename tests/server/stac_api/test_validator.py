"""stac-api-validator, with the schemas on disk and no host but our own server."""

import json
import socket
from urllib.parse import urlsplit

import pystac
import pytest
from stac_api_validator import validations
from stac_validator import utilities

from tests.support.stac_documents import collection

CLASSES = ["core", "collections", "features", "features#filter", "item-search", "transaction"]
CLASSES += [f"item-search#{name}" for name in ("filter", "fields", "sort")]


@pytest.fixture
def offline(server, schemas, monkeypatch):
    ours, resolve, fetch, refused = urlsplit(server.url), socket.getaddrinfo, utilities.fetch_and_parse_file, []
    folders = {
        "https://stac-extensions.github.io/": schemas / "stac-extensions",
        "https://proj.org/schemas/": schemas / "projjson",
    }

    def only_ours(host, port, *arguments, **options):
        if (host, port) != (ours.hostname, ours.port):
            refused.append(host)
            raise OSError(f"{host} is not the server under test")
        return resolve(host, port, *arguments, **options)

    def from_disk(url, *arguments):
        for prefix, folder in folders.items():
            if url.startswith(prefix):
                return json.loads((folder / url.removeprefix(prefix).partition("#")[0]).read_text())
        known = pystac.validation.JsonSchemaSTACValidator().schema_cache
        return known.get(url.partition("#")[0]) or fetch(url, *arguments)

    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setattr(socket, "getaddrinfo", only_ours)
    monkeypatch.setattr(utilities, "fetch_and_parse_file", from_disk)
    monkeypatch.setattr(validations, "time", type("NoWaiting", (), {"sleep": staticmethod(lambda _: None)}))
    return refused


def test_the_validator_finds_no_error(server, made, offline):
    assert server.http.post("/stac/collections", json=collection("validator")).status_code == 201
    _, errors = validations.validate_api(
        root_url=f"{server.url}/stac/",
        ccs_to_validate=CLASSES,
        collection="toa",
        geometry=json.dumps(made[0]["geometry"]),
        auth_bearer_token=None,
        auth_query_parameter=None,
        fields_nested_property="properties.gsd",
        validate_pagination=True,
        query_config=None,
        transaction_collection="validator",
        headers={},
    )
    assert list(errors) == []
    assert offline == []
