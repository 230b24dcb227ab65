"""What the OGC's test suite for Processes 1.0 sends to `echo`, and what it expects.

The forms were read from the suite's source (opengeospatial/ets-ogcapi-processes10, jobs/Jobs.java). Like the suite,
these tests make their requests from the process description.
"""

import base64
import json

import pytest
from jsonschema import Draft4Validator

from tests.support.server import wait_for

ECHO = "/processes/echo/execution"
RESULTS = "http://www.opengis.net/def/rel/ogc/1.0/results"
TEXT = "teststring"
ODD_BOX = {"crs": "urn:ogc:def:crs:EPSG:6.6:4326", "bbox": [345345345] * 4}
BYTES = bytes(range(256))
BASE64 = base64.b64encode(BYTES).decode()
BY_VALUE = {"transmissionMode": "value"}
JSON = {"Accept": "application/json"}


@pytest.fixture(scope="module")
def described(server):
    return server.http.get("/processes/echo", headers=JSON).json()


@pytest.fixture(scope="module")
def usual(described):
    """The request that most of the suite's tests send: each plain string, object and box, and every output."""
    inputs = {}
    for name, entry in described["inputs"].items():
        schema = entry["schema"]
        if schema["type"] == "string" and not schema.keys() & {"format", "contentMediaType"}:
            inputs[name] = TEXT
        elif schema["type"] == "object":
            inputs[name] = ODD_BOX if "bbox" in schema.get("properties", {}) else {"value": TEXT}
    return {"inputs": inputs, "outputs": dict.fromkeys(described["outputs"], BY_VALUE)}


def post(server, request, **inputs):
    return server.http.post(ECHO, json=request | {"inputs": request["inputs"] | inputs}, headers=JSON)


def follow(server, status):
    """The results, found as the suite finds them: by the `monitor` link until there is a link to the results."""

    def results_link():
        nonlocal status
        links = {link["rel"]: link["href"] for link in status["links"]}
        if RESULTS not in links:
            status = server.http.get(links["monitor"], headers=JSON).json()
        return links.get(RESULTS)

    return server.http.get(wait_for(results_link))


def test_an_object_whose_one_key_is_value_and_a_box_in_any_crs_come_back(server, usual):
    results = post(server, usual).json()
    assert (results["text"], results["object"], results["bbox"]) == (TEXT, {"value": TEXT}, ODD_BOX)


@pytest.mark.parametrize("response", [None, "document", "raw"])
@pytest.mark.parametrize("outputs", ["all", "first", "unnamed"])
def test_every_kind_of_response_holds_the_text_whether_or_not_the_client_waits(server, usual, response, outputs):
    request = {"inputs": usual["inputs"]} | ({"response": response} if response else {})
    first = next(iter(usual["inputs"]))
    request |= {"all": {"outputs": usual["outputs"]}, "first": {"outputs": {first: BY_VALUE}}, "unnamed": {}}[outputs]
    waited = post(server, request)
    created = server.http.post(ECHO, json=request, headers=JSON | {"Prefer": "respond-async"})
    assert (waited.status_code, created.status_code) == (200, 201)
    assert TEXT in waited.text
    assert TEXT in follow(server, created.json()).text


def test_the_usual_request_follows_the_openapi_document(server, usual):
    document = server.http.get("/openapi").json()
    schema = document["paths"][ECHO]["post"]["requestBody"]["content"]["application/json"]["schema"]
    Draft4Validator(schema | {"components": document["components"]}).validate(usual)


def test_a_binary_input_may_have_a_format_inline_and_by_reference(server, described, usual, receiver):
    (name,) = (name for name, entry in described["inputs"].items() if entry["schema"].get("format") == "byte")
    receiver.documents["/suite.tiff"] = BYTES
    inline = {"value": BASE64, "format": {"encoding": "base64"}}
    for given in (inline, {"href": f"{receiver.url}/suite.tiff", "format": {}}):
        assert post(server, usual, **{name: given}).json()[name] == BASE64


def test_a_real_process_takes_a_format_too_also_when_nested(server, before):
    bands = {"value": base64.b64encode(b'["red"]').decode(), "format": {"encoding": "base64"}}
    inputs = {"scene": {"href": before, "format": {"mediaType": "image/tiff"}}, "bands": bands}
    zstd = {"value": "zstd", "format": {"mediaType": "text/plain"}}
    item = server.run("toa-reflectance", scene={"process": "radiance", "inputs": inputs}, compression=zstd)["item"]
    assert ("red" in item["assets"], "nir" in item["assets"]) == (True, False)


def test_an_array_input_says_the_type_of_its_items(server, described, usual):
    (schema,) = (entry["schema"] for entry in described["inputs"].values() if entry["schema"]["type"] == "array")
    assert schema["items"] == {"type": "number"}
    for numbers in ([], [1, 2, 3], [1.1, 2.2]):  # it knows no values for the type `number`, and sends none
        answer = post(server, usual | {"outputs": {"array": BY_VALUE}}, array=numbers)
        assert (answer.status_code, answer.text) == (200, json.dumps(numbers, separators=(",", ":")))


def test_an_input_of_the_wrong_form_is_refused(server, described, usual, conform):
    (name,) = (name for name, entry in described["inputs"].items() if "contentMediaType" in entry["schema"])
    refused = post(server, usual, **{name: {"type": "wrong/type_1"}})
    assert (refused.status_code, refused.headers["Content-Type"]) == (400, "application/json")
    conform(refused.json(), "exception")


def test_a_body_with_no_known_key_is_refused_but_an_empty_one_is_not(server):
    refused = server.http.post(ECHO, json={"invalid-execute-request": "true)"})
    assert (refused.status_code, refused.json()["input"]) == (400, "body")
    for body in ({}, {"inputs": {}, "an-extension": 1}, {"mode": "sync"}):
        assert server.http.post(ECHO, json=body).status_code == 200


def test_a_running_job_has_a_monitor_link(server):
    job = server.submit("echo", text=TEXT, pause=600)
    try:
        links = server.wait(job, ["running"])["links"]
    finally:
        server.http.delete(job)
    assert [link["href"] for link in links if link["rel"] == "monitor"] == [job]


def test_the_link_header_keeps_the_brackets_that_the_suite_forgets_to_remove(server, usual, conform):
    """RFC 8288 demands them. The suite takes all before the first semicolon for the URL."""
    header = post(server, usual).headers["Link"]
    target = header.split(";")[0]
    assert ("rel=monitor" in header, target[0], target[-1]) == (True, "<", ">")
    conform(server.http.get(target[1:-1], headers=JSON).json(), "statusInfo")
