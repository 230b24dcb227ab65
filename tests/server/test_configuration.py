"""`isolume serve --config`: an operator's metadata, choice of processes, and other resources."""

import json
import logging
import os
import pickle
from pathlib import Path

import httpx
import numpy as np
import psutil
import pytest
import rasterio
import yaml
from openapi_spec_validator import validate
from owslib.ogcapi.features import Features
from pygeoapi.process.hello_world import HelloWorldProcessor
from starlette.testclient import TestClient

from isolume.core.errors import InvalidParameterError
from isolume.processes.framework.registry import all_processes
from isolume.server.app import create_app
from isolume.server.settings import ServerSettings
from tests.support.products import write_raster
from tests.support.server import running_server, wait_for

ROOT = Path(__file__).parents[2]
ONE, TWO = "first-token-0123456789", "second-token-0123456789"
HTML = {"Accept": "text/html"}
TITLE = "Forest <b>watch</b>"
PLOTS = [("north", 1, 5), ("<img src=x>", 2, 3), ("south", 3, 1)]
OFFERED = ["toa-reflectance", "sunlight", "echo", "hello", "anything"]
DEPTH = np.arange(12, dtype="float32").reshape(1, 3, 4)


def process(name, **options):
    return {"type": "process", "processor": {"name": name, **options}}


def collection(**provider):
    about = {"title": "Field plots", "description": "Measured.", "keywords": ["plots"]}
    return {"type": "collection", **about, "extents": {"spatial": {"bbox": [0, 0, 9, 9]}}, "providers": [provider]}


def plot(number, name, x, y):
    point = {"type": "Point", "coordinates": [x, y]}
    return {"type": "Feature", "id": number, "geometry": point, "properties": {"name": name}}


def write(folder, document):
    (folder / "config.yml").write_text(yaml.safe_dump(document, sort_keys=False))
    return folder / "config.yml"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("operator")


@pytest.fixture(scope="module")
def own(folder, products):
    """A server with tokens and an operator's configuration. Its client has the first token."""
    features = [plot(number, *entry) for number, entry in enumerate(PLOTS, 1)]
    (folder / "plots.json").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    (folder / "notes.json").write_text(json.dumps({"_default": {"1": plot("1", "old", 1, 1)}}))
    editable = {"type": "feature", "name": "TinyDB", "id_field": "id", "editable": True}
    geojson = {"type": "feature", "name": "GeoJSON", "id_field": "id"}
    tiff = {"name": "GTiff", "mimetype": "image/tiff"}
    document = yaml.safe_load((ROOT / "pygeoapi-config.yml").read_text())
    document["server"] |= {"bind": {"host": "0.0.0.0", "port": 5000}, "url": "http://localhost:5000"}
    document["server"] |= {"languages": ["en-US", "fr-CA"], "limits": {"default_items": 2, "max_items": 2}}
    document["server"] |= {"admin": True, "manager": {"name": "TinyDB", "connection": "jobs.db"}}
    about = {"title": {"en": TITLE, "fr": "Vigie"}, "description": "Of the north.", "url": "https://forest.example"}
    document["metadata"] = {
        "identification": about | {"keywords": ["larch"], "terms_of_service": "https://forest.example/terms"},
        "license": {"name": "CC-BY 4.0", "url": "https://forest.example/licence"},
        "provider": {"name": "The forest office"},
        "contact": {"name": "The help desk", "email": "help@forest.example"},
    }
    document["resources"] = {
        "toa-reflectance": process("isolume.processes.plugins.ToaReflectance"),
        "sunlight": process("isolume.processes.plugins.Radiance"),
        "echo": process("isolume.processes.plugins.Echo"),
        "hello": process("HelloWorld"),
        "anything": process("tests.support.other_party.Anything", folder=str(folder)),
        "plots": collection(**geojson, data=str(folder / "plots.json")),
        "notes": collection(**editable, data=str(folder / "notes.json")) | {"visibility": "hidden"},
        "depth": collection(
            type="coverage", name="rasterio", data=str(write_raster(folder / "d.tif", DEPTH)), format=tiff
        ),
        "base-map": collection(type="tile", name="MVT-tippecanoe", data=str(folder)),
    }
    settings = {"config": write(folder, document), "tokens": f"one:{ONE},two:{TWO}", "host": "127.0.0.1"}
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
        with running_server(folder / "data", allow_path=[products, folder], **settings) as running:
            running.http.headers["Authorization"] = f"Bearer {ONE}"
            yield running


def test_the_metadata_is_on_the_landing_page_in_the_openapi_document_and_on_the_pages(own):
    landing, info = own.http.get("/").json(), own.http.get("/openapi").json()["info"]
    assert (
        (landing["title"], landing["description"]) == (TITLE, "Of the north.") == (info["title"], info["description"])
    )
    links = {link["rel"]: link["href"] for link in landing["links"]}
    assert (links["about"], links["license"]) == ("https://forest.example", "https://forest.example/licence")
    assert links["data"] == f"{own.url}/collections"
    assert (info["contact"]["email"], info["license"]["name"]) == ("help@forest.example", "CC-BY 4.0")
    assert own.http.get("/?lang=fr").json()["title"] == "Vigie"
    assert own.http.get("/stac").json()["title"] == TITLE
    page = own.http.get("/", headers=HTML).text
    assert all(text in page for text in ("Forest &lt;b&gt;watch", "Of the north.", "The forest office", "larch"))
    assert "<b>" not in page


def test_only_the_listed_processes_are_offered_anywhere(own):
    assert [summary["id"] for summary in own.http.get("/processes").json()["processes"]] == OFFERED
    document = own.http.get("/openapi").json()
    validate(document)
    assert [path.split("/")[2] for path in document["paths"] if "execution" in path] == ["{processID}", *OFFERED]
    assert json.dumps(document).count('"$ref": "') == json.dumps(document).count('"$ref": "#/')
    for path in ("/", "/processes", "/openapi"):
        page = own.http.get(path, headers=HTML).raise_for_status().text
        assert not [name for name in all_processes() if name not in OFFERED and f"/processes/{name}" in page]
    listing = own.http.get("/processes", headers=HTML).text
    for name in OFFERED:
        assert f'/processes/{name}"' in listing
        assert f"/processes/{name}/execution" in own.http.get(f"/processes/{name}", headers=HTML).text
    for refused in (own.http.get("/processes/dos1"), own.execute("dos1"), own.execute("radiance")):
        assert (refused.status_code, refused.json()["code"]) == (404, "no-such-process")


def test_a_process_that_is_not_offered_cannot_be_nested(own, before, folder):
    for name in ("dos1", f"{own.url}/processes/dos1"):
        refused = own.execute("toa-reflectance", scene={"process": name, "inputs": {"scene": before}})
        assert (refused.status_code, "does not offer dos1" in refused.text) == (400, True)
    (folder / "nested.json").write_text(json.dumps({"process": "dos1", "inputs": {"scene": before}}))
    assert "does not offer dos1" in own.execute("echo", object={"href": str(folder / "nested.json")}).text
    assert "dos1" not in [entry["id"] for entry in own.http.get("/stac/collections").json()["collections"]]


def test_a_process_of_ours_runs_under_the_id_of_its_resource(own, before):
    item = own.http.post("/processes/sunlight/execution", json={"inputs": {"scene": before}, "outputs": {"item": {}}})
    assert (item.headers["Content-Type"], item.json()["collection"]) == ("application/geo+json", "radiance")
    assert own.http.get(item.links["monitor"]["url"]).json()["processID"] == "sunlight"
    assert own.run("toa-reflectance", scene={"process": "sunlight", "inputs": {"scene": before}})["item"]


def test_another_partys_process_answers_as_under_pygeoapi_and_is_a_job_like_any(own, conform):
    expected = HelloWorldProcessor({"name": "HelloWorld"}).execute({"name": "Ada"})[1]
    assert own.run("hello", name="Ada") == expected
    job = own.submit("hello", name="Ada")
    assert own.wait(job)["status"] == "successful"
    assert own.http.get(f"{job}/results").json() == own.http.get(f"{job}/results/echo").json() == expected
    assert "Hello Ada!" in own.http.get(f"{job}/results", headers=HTML).text
    assert own.http.get(f"{job}/prov").status_code == 200
    assert own.http.get(job, headers={"Authorization": f"Bearer {TWO}"}).status_code == 404
    assert httpx.post(f"{own.url}/processes/hello/execution", json={}, trust_env=False).status_code == 401
    document = own.http.post("/processes/hello/execution", json={"inputs": {"name": "Ada"}, "response": "document"})
    conform(document.json(), "results")
    assert document.json()["echo"]["value"] == expected


def test_its_inputs_arrive_as_sent_and_its_outputs_can_be_chosen(own):
    inputs = {"kind": "map", "area": {"value": {"process": "dos1"}}, "shapes": [{"href": "/nowhere"}]}
    made = {"got": inputs, "on": "2020-01-02", "mean": None}
    assert own.run("anything", **inputs) == {"item": made, "bands": []}
    body = {"inputs": inputs, "outputs": {"item": {"transmissionMode": "reference"}}, "response": "document"}
    answer = own.http.post("/processes/anything/execution", json=body)
    assert own.http.get(answer.json()["item"]["href"]).json() == made
    assert own.http.get(answer.links["monitor"]["url"] + "/results", headers=HTML).status_code == 200
    picture = own.execute("anything", kind="bytes")
    assert (picture.headers["Content-Type"], picture.content) == ("image/png", bytes(range(256)))
    assert picture.headers["Content-Security-Policy"] == "sandbox"
    assert own.execute("hello", name="x", media_type="a/b\r\nX: y").headers["Content-Type"] == "application/json"


def test_its_refusal_is_shown_and_its_bug_is_only_logged(own):
    refused, failed = own.execute("hello"), own.execute("anything", kind="bug")
    assert (refused.status_code, refused.json()["detail"]) == (400, "Cannot process without a name")
    assert (failed.status_code, "secret" in failed.text, "secret cause" in own.log.read_text()) == (500, False, True)


def test_it_can_be_nested_in_ours_and_is_never_reused(own, before, folder):
    for band in ("red", "nir"):
        (folder / "bands").write_text(band)
        item = own.run("sunlight", scene=before, bands={"process": "anything", "inputs": {"kind": "bands"}})["item"]
        assert item["assets"].keys() & {"red", "nir"} == {band}


def test_it_is_stopped_on_dismissal_and_the_next_worker_has_the_same_configuration(own, folder):
    job = own.submit("anything", kind="endless")
    pid = int(wait_for(lambda: (folder / "pid").exists() and (folder / "pid").read_text()))
    (folder / "config.yml").write_text("half edited: [")
    own.http.delete(job)
    wait_for(lambda: not psutil.pid_exists(pid))
    assert own.run("hello", name="again")["value"] == "Hello again!"


def test_the_file_is_out_of_reach_though_its_folder_is_allowed(own, folder):
    assert own.execute("echo", binary={"href": str(folder / "config.yml")}).status_code == 403


def test_a_feature_collection_is_served_under_the_same_tokens(own):
    for path in ("", "/plots", "/plots/items", "/plots/items/1", "/depth/coverage"):
        assert httpx.get(f"{own.url}/collections{path}", trust_env=False).status_code == 401
    client = Features(own.url, headers={"Authorization": f"Bearer {ONE}"})
    assert [entry["id"] for entry in client.collections()["collections"]] == ["plots", "depth"]
    assert client.collection_item("plots", "3")["properties"]["name"] == "south"
    assert [found["id"] for found in client.collection_items("plots", bbox=[0, 4, 9, 9])["features"]] == [1]
    first = own.http.get("/collections/plots/items").json()
    second = own.http.get(next(link["href"] for link in first["links"] if link["rel"] == "next")).json()
    assert [[found["id"] for found in page["features"]] for page in (first, second)] == [[1, 2], [3]]
    assert any(uri.endswith("features-1/1.0/conf/core") for uri in client.conformance()["conformsTo"])
    paths = own.http.get("/openapi").json()["paths"]
    assert ("/collections/plots/items" in paths, "/collections/notes/items" in paths) == (True, False)
    for path, status in [
        ("none/items", 404),
        ("echo/schema", 404),
        ("plots/items/9", 404),
        ("plots/items?bbox=1", 400),
    ]:
        assert own.http.get(f"/collections/{path}").json()["status"] == status


def test_every_link_of_a_collection_answers_and_its_pages_load_nothing_from_elsewhere(own):
    for path in ("", "/plots", "/plots/items", "/plots/items/2"):
        for link in own.http.get(f"/collections{path}").json()["links"]:
            assert link["href"].startswith(own.url)
            assert own.http.get(link["href"]).status_code == 200, link
        page = own.http.get(f"/collections{path}", headers=HTML)
        assert page.headers["Content-Security-Policy"].startswith("default-src 'self'")
        assert "<img src=x" not in page.text
        assert ("&lt;img src=x" if "items" in path else "Field plots") in page.text


def test_only_an_editable_collection_can_be_changed(own):
    def add(name):
        headers = {"Content-Type": "application/geo+json"}
        return own.http.post(f"/collections/{name}/items", json=plot("7", "new", 4, 4), headers=headers)

    assert (add("plots").status_code, add("notes").status_code) == (400, 201)
    assert own.http.get("/collections/notes/items/7").json()["properties"]["name"] == "new"
    assert own.http.delete("/collections/notes/items/7").is_success
    assert own.http.get("/collections/notes/items/7").status_code == 404


def test_a_coverage_is_served(own):
    with rasterio.MemoryFile(own.http.get("/collections/depth/coverage?f=GTiff").content) as file, file.open() as read:
        assert (read.read() == DEPTH).all()


def test_what_is_not_followed_is_logged(own):
    log = own.log.read_text()
    assert "resources.base-map: its tile provider is left out" in log
    assert "not used: server.admin, server.manager, logging" in log
    assert own.http.get("/admin/config").status_code == 404


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_of_metadata_alone_keeps_every_process(tmp_path, monkeypatch, encoding):
    monkeypatch.setenv("PLACE", "Zürich")
    (tmp_path / "c.yml").write_bytes("metadata:\r\n  identification:\r\n    title: à ${PLACE}\r\n".encode(encoding))
    client = TestClient(create_app(ServerSettings(config=tmp_path / "c.yml", data_dir=tmp_path, workers=0)))
    assert client.get("/").json()["title"] == "à Zürich"
    assert len(client.get("/processes").json()["processes"]) == len(all_processes())
    assert client.get("/collections").status_code == 404


def test_the_shipped_file_changes_nothing():
    settings = pickle.loads(pickle.dumps(ServerSettings(config=ROOT / "pygeoapi-config.yml", port=0)))
    assert (settings.host, settings.port, settings.public_url) == ("127.0.0.1", 0, None)
    assert (settings.offered_processes(), settings.configuration.warnings) == (all_processes(), ())


def test_the_address_is_taken_from_the_file_unless_it_is_given_or_unsafe(tmp_path, caplog):
    config = write(tmp_path, {"server": {"bind": {"host": "0.0.0.0", "port": 81}, "url": "https://eo.example/api/"}})

    def address(**given):
        settings = ServerSettings(config=config, **given)
        return settings.host, settings.port, settings.public_url

    assert address(tokens=ONE) == ("0.0.0.0", 81, "https://eo.example/api")
    assert address(tokens=ONE, host="::1", port=5000, public_url="http://a.b") == ("::1", 5000, "http://a.b")
    assert address()[0] == "127.0.0.1"
    with caplog.at_level(logging.WARNING):
        create_app(ServerSettings(config=config, data_dir=tmp_path, workers=0))
    assert "0.0.0.0 needs tokens or --allow-anonymous" in caplog.text


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (None, "cannot read"),
        ("", "not a pygeoapi configuration"),
        ("server:\n  a: 1\n b: hunter2", "not YAML at line 3"),
        ("server:\n  url: ${NOT_SET_ANYWHERE}", "NOT_SET_ANYWHERE"),
        ("resources: [echo]", "resources must hold keys"),
        ({"server": {"bind": {"port": "high"}}}, "server.bind.port"),
        ({"server": {"bind": {"port": 70000}}}, "server.bind.port"),
        ({"server": {"url": "eo.example"}}, "server.url"),
        ({"server": {"languages": ["no such"]}}, "server.languages"),
        ({"metadata": {"license": {"url": "https://a.example"}}}, "metadata.license .* 'name'"),
        ({"resources": {"a": {"type": "proces"}}}, "resources.a needs the type"),
        ({"resources": {"a": {"type": "process"}}}, "resources.a needs a processor"),
        ({"resources": {"a/b": process("HelloWorld")}}, "the id of a process"),
        ({"resources": {"a": process("isolume.processes.plugins.Dos9")}}, "there is no .*Dos9"),
        ({"resources": {"a": process("absent.module.Class")}}, "resources.a: its processor .*absent"),
        ({"resources": {"a": collection(type="feature", name="CSV")}}, "resources.a.* 'data'"),
        ({"resources": {"a": collection(type="feature", name="Absent", data="x")}}, "resources.a: its provider"),
    ],
)
def test_a_bad_file_is_refused_with_its_fault(tmp_path, content, reason):
    if content is not None:
        (tmp_path / "c.yml").write_text(content if isinstance(content, str) else yaml.safe_dump(content))
    with pytest.raises(InvalidParameterError, match=f"^--config: .*{reason}") as raised:
        create_app(ServerSettings(config=tmp_path / "c.yml", data_dir=tmp_path, workers=0))
    assert "hunter2" not in str(raised.value)
