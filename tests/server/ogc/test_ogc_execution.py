"""The abstract tests of OGC API - Processes 1.0 (annex A) for job creation and results, and real clients."""

import base64
import email
import json

import pytest
import requests
from owslib.ogcapi.processes import Processes

ECHO = "/processes/echo/execution"
BOX = {"bbox": [1, 2, 3, 4], "crs": "http://www.opengis.net/def/crs/OGC/1.3/CRS84"}
BYTES = bytes(range(256))
BASE64 = base64.b64encode(BYTES).decode()
BY_REFERENCE = {"transmissionMode": "reference"}


def echo(server, inputs, **request):
    return server.http.post(ECHO, json={"inputs": inputs, **request})


def parts_of(response):
    message = email.message_from_bytes(
        f"Content-Type: {response.headers['Content-Type']}\n\n".encode() + response.content
    )
    assert message.get_content_type() == "multipart/related"
    return {part["Content-ID"].strip("<>"): part for part in message.get_payload()}


@pytest.mark.parametrize("prefer", ["respond-async", "respond-async ", "wait=10, Respond-Async; x=y"])
def test_an_asynchronous_job(server, prefer):
    # httpx refuses to send a trailing space, which the OGC test suite does send.
    with requests.Session() as session:
        session.trust_env = False
        response = session.post(server.url + ECHO, json={"inputs": {"text": "é"}}, headers={"Prefer": prefer})
    assert (response.status_code, response.headers["Preference-Applied"]) == (201, "respond-async")
    status = server.wait(response.headers["Location"])
    assert (status["status"], status["progress"]) == ("successful", 100)
    assert server.http.get(status["links"][1]["href"]).json()["text"] == "é"
    assert {server.http.get(link["href"]).status_code for link in status["links"]} == {200}


def test_a_synchronous_job_can_be_looked_up(server):
    response = server.execute("echo", text="x")
    assert response.headers["Link"].endswith("; rel=monitor")
    assert server.http.get(response.links["monitor"]["url"] + "/results").json() == response.json()


def test_a_client_that_will_not_wait_gets_the_job(server):
    response = server.http.post(ECHO, json={"inputs": {"pause": 600}}, headers={"Prefer": "wait=0"})
    results = server.http.get(response.headers["Location"] + "/results")
    server.http.delete(response.headers["Location"])
    assert response.status_code == 201
    assert (results.status_code, results.json()["type"].rpartition("/1.0/")[2]) == (404, "result-not-ready")


def test_inputs_of_every_kind_come_back_in_a_valid_document(server, conform):
    inputs = {"text": {"value": "x", "mediaType": "text/plain"}, "array": [1, 2.5], "object": {"value": {"href": 1}}}
    inputs |= {"bbox": BOX, "binary": {"value": BASE64, "encoding": "base64"}}
    results = echo(server, inputs, response="document").json()
    conform(results, "results")
    assert (results["text"], results["array"], results["object"]["value"]) == ("x", [1, 2.5], {"href": 1})
    assert (results["bbox"], results["binary"]) == (BOX, BASE64)


def test_a_product_comes_in_a_valid_document(server, conform, before):
    body = {"inputs": {"scene": {"href": before}}, "response": "document"}
    results = server.http.post("/processes/radiance/execution", json=body).json()
    conform(results, "results")
    assert results["item"]["type"] == "Feature"
    assert server.http.get(results["report"].pop("href")).json() == results["report"]


def test_the_standard_form_of_a_bbox_is_an_area(server, before):
    west, south, east, north = server.run("radiance", scene=before)["item"]["bbox"]
    half = [west, south, (west + east) / 2, north]
    cropped = server.run("radiance", scene=before, aoi=BOX | {"bbox": half})["item"]["bbox"]
    assert cropped[2] == pytest.approx(half[2], abs=(east - west) / 10)
    swapped = {"bbox": [south, west, north, half[2]], "crs": "urn:ogc:def:crs:EPSG:6.6:4326"}  # latitude comes first
    assert server.run("radiance", scene=before, aoi=swapped)["item"]["bbox"] == cropped
    assert server.execute("radiance", scene=before, aoi={"bbox": half, "crs": "EPSG:0"}).json()["input"] == "aoi"


def test_inputs_by_reference_are_fetched_and_checked(server, receiver):
    receiver.documents |= {"/text": "naïve".encode("utf-16"), "/array": b"[1, 2]", "/binary": BYTES}
    results = server.run("echo", **{name: {"href": f"{receiver.url}/{name}"} for name in ("text", "array", "binary")})
    assert (results["text"], results["array"], results["binary"]) == ("naïve", [1, 2], BASE64)
    for path in ("/text", "/absent"):
        refused = server.execute("echo", pause={"href": receiver.url + path})
        assert (refused.status_code, refused.json()["input"]) == (400, "pause")
    assert server.execute("echo", binary={"href": str(server.data_dir / "isolume.db")}).status_code == 403


def test_one_raw_output_has_its_own_type(server, before):
    text = echo(server, {"text": "é"}, outputs={"text": {}})
    assert (text.headers["Content-Type"], text.text) == ("text/plain; charset=utf-8", "é")
    assert echo(server, {"binary": BASE64}, outputs={"binary": {}}, response="raw").content == BYTES
    item = server.http.post(
        "/processes/radiance/execution", json={"inputs": {"scene": before}, "outputs": {"item": {}}}
    )
    assert (item.headers["Content-Type"], item.json()["type"]) == ("application/geo+json", "Feature")
    assert echo(server, {"text": "x"}, outputs={"text": {}}, response="document").json() == {"text": "x"}


def test_several_raw_outputs_are_multipart(server):
    outputs = {"text": {}, "array": {"format": {"mediaType": "application/json"}}, "binary": BY_REFERENCE}
    parts = parts_of(echo(server, {"text": "x", "array": 1, "binary": BASE64}, outputs=outputs, response="raw"))
    assert (parts["text"].get_payload(), json.loads(parts["array"].get_payload())) == ("x", [1])
    assert server.http.get(parts["binary"]["Content-Location"]).content == BYTES
    assert set(parts_of(server.http.post(ECHO, json={}, headers={"Accept": "multipart/related"}))) == {"text", "report"}


def test_raw_references_are_link_headers(server):
    response = echo(server, {"text": "x"}, outputs={"text": BY_REFERENCE}, response="raw")
    assert (response.status_code, response.content) == (204, b"")
    assert server.http.get(response.links["item"]["url"]).text == "x"
    assert server.http.get(response.links["monitor"]["url"] + "/results").status_code == 204


def test_a_reference_is_an_input_of_the_next_job(server, before):
    body = {"inputs": {"scene": before}, "outputs": {"item": BY_REFERENCE, "report": BY_REFERENCE}}
    links = server.http.post("/processes/radiance/execution", json=body).json()
    assert server.http.get(links["item"]["href"]).json()["type"] == "Feature"
    assert server.run("toa-reflectance", scene=links["item"])["item"]["collection"] == "toa-reflectance"
    assert server.run("echo", object=links["report"])["object"]["process"] == "radiance"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_request_saved_on_windows_is_read(server, encoding):
    assert server.http.post(ECHO, content='{"inputs":\r\n{"text": "é"}}'.encode(encoding)).json()["text"] == "é"


def test_owslib_runs_a_job(server, before):
    client = Processes(server.url)
    assert "radiance" in [process["id"] for process in client.processes()]
    assert client.execute("radiance", {"scene": before})["item"]["type"] == "Feature"


def test_the_generated_client_runs_a_job(server, before):
    from ogc_api_processes_client.api_client_wrapper import ApiClientWrapper
    from ogc_api_processes_client.configuration import Configuration

    client = ApiClientWrapper(Configuration(host=server.url))
    assert "radiance" in [process.id for process in client.get_processes().processes]
    outputs = {"item": BY_REFERENCE, "report": {}}
    body = {"inputs": {"scene": {"href": before}}, "outputs": outputs, "response": "document"}
    job = client.execute_simple("radiance", body, _headers={"Prefer": "respond-async"})
    server.wait(f"/jobs/{job.job_id}")
    assert client.get_status(job.job_id).status == "successful"
    results = client.get_result(job.job_id)
    assert server.http.get(results["item"].actual_instance.href).json()["collection"] == "radiance"
    assert job.job_id in [listed.job_id for listed in client.get_jobs().jobs]


@pytest.mark.parametrize(
    ("body", "named"),
    [
        ("", "body"),
        ("[1]", "body"),
        ("[" * 5000, "body"),
        ('{"inputs": {"scene": ' + "[" * 70 + "]" * 70 + "}}", "body"),
        ('{"inputs": {"scene": "\\ud800"}}', "body"),
        ('{"inputs": {"scene": {"a": 1e999}}}', "body"),
        ('{"scene": "x"}', "body"),
        ('{"inputs": []}', "inputs"),
        ("{}", "scene"),
        ('{"inputs": {"scene": 3}}', "scene"),
        ('{"inputs": {"scene": {"value": "?", "encoding": "base64"}}}', "scene"),
        ('{"inputs": {"scene": "x", "band": "red"}}', "band"),
        ('{"inputs": {"scene": "x", "compression": "zip"}}', "compression"),
        ('{"inputs": {"scene": "x"}, "outputs": {"map": {}}}', "outputs"),
        ('{"inputs": {"scene": "x"}, "outputs": ["item"]}', "outputs"),
        ('{"inputs": {"scene": "x"}, "outputs": {"item": {"transmissionMode": "post"}}}', "outputs"),
        ('{"inputs": {"scene": "x"}, "outputs": {"item": {"format": {"mediaType": "image/png"}}}}', "outputs"),
        ('{"inputs": {"scene": "x"}, "response": "xml"}', "response"),
        ('{"inputs": {"scene": "x"}, "reuse": "no"}', "reuse"),
        ('{"inputs": {"scene": "x"}, "subscriber": {"successUri": "here"}}', "subscriber"),
    ],
    ids=lambda value: value[:90],
)
def test_a_bad_request_is_named_and_never_queued(server, body, named):
    newest = [job["jobID"] for job in server.http.get("/jobs").json()["jobs"]]
    response = server.http.post("/processes/radiance/execution", content=body, headers={"Prefer": "respond-async"})
    assert (response.status_code, response.json()["status"]) == (400, 400)
    assert response.json()["detail"].startswith(f"{named}: ")
    assert [job["jobID"] for job in server.http.get("/jobs").json()["jobs"]] == newest


def test_too_many_scenes_are_refused_at_once(server):
    for scenes in (["x"] * 10_001, {"type": "FeatureCollection", "features": [{}] * 10_001}):
        problem = server.execute("irmad-normalize", scenes=scenes).json()
        assert (problem["code"], problem["input"]) == ("limit-exceeded", "scenes")


def test_a_failed_job_keeps_its_reason_and_leaves_nothing(server, products, before):
    (products / "text.tif").write_text("not a raster")
    items, files = server.item_ids(), set(server.data_dir.glob("assets/*"))
    job = server.submit("detect-change", before=before, after=str(products / "text.tif"))
    status, results = server.wait(job), server.http.get(f"{job}/results")
    assert (status["status"], results.status_code) == ("failed", 400)
    assert "text.tif" in status["message"]
    assert results.json()["detail"] == status["message"]
    assert (server.item_ids(), set(server.data_dir.glob("assets/*"))) == (items, files)
    assert list(server.data_dir.glob("staging/*")) == []


def test_only_allowed_folders_are_read(server, products, tmp_path):
    (tmp_path / "outside.tif").write_text("")
    (products / "link.tif").symlink_to(tmp_path / "outside.tif")
    for scene in (tmp_path / "outside.tif", tmp_path / "absent.tif", products / "link.tif"):
        response = server.execute("radiance", scene=str(scene))
        assert (response.status_code, response.json()["code"]) == (403, "access-denied")


def test_a_signed_url_reaches_no_error_or_log(server, receiver):
    signed = f"http://name:hunter2@{receiver.host}/absent.tif?signature=hunter2"
    failed, refused = server.execute("radiance", scene=signed), server.execute("echo", pause=signed)
    assert (failed.status_code, refused.status_code) == (400, 400)
    assert "absent.tif" in failed.text
    server.http.get("/jobs?token=hunter2")
    assert "hunter2" not in failed.text + refused.text + server.http.get("/jobs").text + server.log.read_text()
