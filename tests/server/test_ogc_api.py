"""OGC API - Processes on a live server. Documents are checked against the standard's own schemas."""

import email
import json

import pytest
import requests
import yaml
from jsonschema import Draft4Validator
from owslib.ogcapi.processes import Processes
from pygeoapi.openapi import validate_openapi_document
from referencing import Registry
from referencing.jsonschema import DRAFT4

from isolume.processes.description import describe
from isolume.processes.registry import all_processes
from tests.support.server import running_server

EXCEPTIONS = "http://www.opengis.net/def/exceptions/ogcapi-processes-1/1.0/"
EXECUTE = "/processes/radiance/execution"


@pytest.fixture(scope="module")
def conform(schemas):
    files = (schemas / "ogcapi-processes-1.0" / "schemas").glob("*.yaml")
    resources = [(path.name, DRAFT4.create_resource(yaml.safe_load(path.read_text()))) for path in files]
    registry = Registry().with_resources(resources)
    return lambda document, name: Draft4Validator({"$ref": f"{name}.yaml"}, registry=registry).validate(document)


def test_documents_follow_the_standard(server, conform, before):
    job = server.submit("radiance", scene=before)
    conform(server.http.get(job).json(), "statusInfo")
    conform(server.wait(job), "statusInfo")
    for path, name in [
        ("/", "landingPage"),
        ("/conformance", "confClasses"),
        ("/processes", "processList"),
        ("/jobs", "jobList"),
        ("/jobs/none", "exception"),
        *((f"/processes/{process_id}", "process") for process_id in all_processes()),
    ]:
        conform(server.http.get(path).json(), name)


def test_every_link_of_the_landing_page_answers_in_its_type(server):
    for link in server.http.get("/").json()["links"]:
        response = server.http.get(link["href"])
        assert response.status_code == 200, link
        assert response.headers["Content-Type"].startswith(link["type"]), link


def test_pygeoapi_serves_each_description_unchanged(server):
    for declared in all_processes().values():
        served = server.http.get(f"/processes/{declared.id}").json()
        del served["links"]
        assert served == json.loads(json.dumps(describe(declared)))
    assert "dos1" in server.http.get("/processes/dos1", headers={"Accept": "text/html"}).text


def test_the_process_list_pages(server):
    url, listed = "/processes?limit=5", []
    while url:
        page = server.http.get(url).json()
        assert len(page["processes"]) <= 5
        listed += [summary["id"] for summary in page["processes"]]
        url = next((link["href"] for link in page["links"] if link["rel"] == "next"), None)
    assert listed == list(all_processes())


def test_the_openapi_document_is_valid_and_self_contained(server):
    response = server.http.get("/openapi")
    assert validate_openapi_document(response.json())
    assert response.text.count('"$ref":') == response.text.count('"$ref":"#/') > 0
    assert "/processes/dos1/execution" in response.json()["paths"]


@pytest.mark.parametrize("prefer", ["respond-async", "respond-async ", "wait=10, Respond-Async; x=y"])
def test_an_asynchronous_job(server, before, prefer):
    # httpx refuses to send a trailing space, which the OGC test suite does send.
    with requests.Session() as session:
        session.trust_env = False
        body = {"inputs": {"scene": {"href": before}}}
        response = session.post(server.url + EXECUTE, json=body, headers={"Prefer": prefer})
    assert (response.status_code, response.headers["Preference-Applied"]) == (201, "respond-async")
    status = server.wait(response.headers["Location"])
    assert (status["status"], status["progress"]) == ("successful", 100)
    assert set(server.http.get(status["links"][1]["href"]).json()) == {"item", "report"}


def test_a_synchronous_job_can_be_looked_up(server, before):
    response = server.execute("radiance", scene={"value": before}, bands=["red"])
    assert response.headers["Link"].endswith("; rel=monitor")
    assert server.http.get(response.links["monitor"]["url"] + "/results").json() == response.json()


def test_outputs_are_selected_and_raw(server, before):
    def post(**request):
        return server.http.post(EXECUTE, json={"inputs": {"scene": before}, **request})

    assert list(post(outputs={"report": {}}, response="document").json()) == ["report"]
    raw = post(outputs={"item": {}})
    assert (raw.headers["Content-Type"], raw.json()["type"]) == ("application/geo+json", "Feature")
    both = post(response="raw")
    message = email.message_from_string(f"Content-Type: {both.headers['Content-Type']}\n\n{both.text}")
    parts = {part["Content-ID"]: json.loads(part.get_payload()) for part in message.get_payload()}
    assert parts["<item>"]["type"] == "Feature"
    assert "warnings" in parts["<report>"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_request_saved_on_windows_is_read(server, before, encoding):
    body = json.dumps({"inputs": {"scene": before, "collection": "saved"}}).encode(encoding)
    assert server.http.post(EXECUTE, content=body).json()["item"]["collection"] == "saved"


def test_owslib_runs_a_process(server, before):
    assert Processes(server.url).execute("radiance", {"scene": before})["item"]["type"] == "Feature"


@pytest.mark.parametrize(
    ("body", "named"),
    [
        ("", "body"),
        ("[1]", "body"),
        ("[" * 5000, "body"),
        ('{"inputs": {"scene": "\\ud800"}}', "body"),
        ('{"scene": "x"}', "body"),
        ('{"inputs": []}', "inputs"),
        ("{}", "scene"),
        ('{"inputs": {"scene": 3}}', "scene"),
        ('{"inputs": {"scene": "x", "band": "red"}}', "band"),
        ('{"inputs": {"scene": "x", "compression": "zip"}}', "compression"),
        ('{"inputs": {"scene": "x"}, "outputs": {"map": {}}}', "outputs"),
        ('{"inputs": {"scene": "x"}, "outputs": ["item"]}', "outputs"),
        ('{"inputs": {"scene": "x"}, "response": "xml"}', "response"),
    ],
    ids=lambda value: value[:60],
)
def test_a_bad_request_is_named_and_never_queued(server, body, named):
    jobs = server.http.get("/jobs").json()
    response = server.http.post(EXECUTE, content=body, headers={"Prefer": "respond-async"})
    assert (response.status_code, response.json()["status"]) == (400, 400)
    assert response.json()["detail"].startswith(f"{named}: ")
    assert server.http.get("/jobs").json() == jobs


def test_unknown_things_have_the_standard_types(server):
    for response, name in [
        (server.http.get("/processes/dos9"), "no-such-process"),
        (server.execute("dos9"), "no-such-process"),
        (server.http.get("/jobs/none"), "no-such-job"),
        (server.http.get("/jobs/none/results"), "no-such-job"),
    ]:
        assert (response.status_code, response.json()["type"]) == (404, EXCEPTIONS + name)


def test_a_failed_job_keeps_its_reason_and_leaves_nothing(server, products, before):
    (products / "text.tif").write_text("not a raster")
    items, files = server.item_ids(), set((server.data_dir / "assets").iterdir())
    job = server.submit("detect-change", before=before, after=str(products / "text.tif"))
    status, results = server.wait(job), server.http.get(f"{job}/results")
    assert (status["status"], results.status_code) == ("failed", 400)
    assert "text.tif" in status["message"]
    assert results.json()["detail"] == status["message"]
    assert (server.item_ids(), set((server.data_dir / "assets").iterdir())) == (items, files)
    assert list(server.data_dir.glob("staging/*")) == []


def test_only_allowed_folders_are_read(server, products, tmp_path):
    (tmp_path / "outside.tif").write_text("")
    (products / "link.tif").symlink_to(tmp_path / "outside.tif")
    for scene in (tmp_path / "outside.tif", tmp_path / "absent.tif", products / "link.tif"):
        response = server.execute("radiance", scene=str(scene))
        assert (response.status_code, response.json()["code"]) == (403, "access-denied")


def test_a_full_queue_refuses_and_a_waiting_job_has_no_results(tmp_path):
    with running_server(tmp_path / "data", workers=0, queue_size=1) as server:
        waiting = server.http.get(server.submit("radiance", scene="x") + "/results")
        assert (waiting.status_code, waiting.json()["type"]) == (404, EXCEPTIONS + "result-not-ready")
        refused = server.execute("radiance", scene="x")
        assert refused.status_code == 503
        assert int(refused.headers["Retry-After"]) > 0
