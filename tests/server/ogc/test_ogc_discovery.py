"""The abstract tests of OGC API - Processes 1.0 (annex A) for core, process description, JSON, HTML and OpenAPI."""

import json

import pytest
from openapi_spec_validator import validate
from pygeoapi.openapi import validate_openapi_document

from isolume.processes.framework.ogc_description import describe
from isolume.processes.framework.registry import all_processes

CLASSES = "http://www.opengis.net/spec/ogcapi-processes-1/1.0/conf/"
RELATIONS = "http://www.opengis.net/def/rel/ogc/1.0/"
EXCEPTIONS = "http://www.opengis.net/def/exceptions/ogcapi-processes-1/1.0/"


def test_documents_follow_the_standard(server, conform):
    job = server.submit("echo")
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
        response = server.http.get(path)
        assert (response.http_version, response.headers["Content-Type"]) == ("HTTP/1.1", "application/json")
        conform(response.json(), name)


def test_the_declared_classes_are_those_tested_here(server):
    tested = ["core", "ogc-process-description", "json", "html", "oas30", "job-list", "callback", "dismiss"]
    assert server.http.get("/conformance").json()["conformsTo"] == [CLASSES + name for name in tested]


def test_every_link_of_the_landing_page_answers_in_its_type(server):
    links = server.http.get("/").json()["links"]
    required = {"service-desc", "service-doc", *(RELATIONS + name for name in ("conformance", "processes", "job-list"))}
    assert required <= {link["rel"] for link in links}
    for link in links:
        response = server.http.get(link["href"])
        assert response.status_code == 200, link
        assert response.headers["Content-Type"].startswith(link["type"]), link


def test_pygeoapi_serves_each_description_unchanged(server):
    for declared in all_processes().values():
        served = server.http.get(f"/processes/{declared.id}").json()
        assert RELATIONS + "execute" in [link["rel"] for link in served.pop("links")]
        assert served == json.loads(json.dumps(describe(declared)))


def test_the_process_list_pages(server):
    url, listed = "/processes?limit=10", []
    while url:
        page = server.http.get(url).json()
        assert len(page["processes"]) <= 10
        assert {"self", "alternate"} <= {link["rel"] for link in page["links"]}
        listed += [summary["id"] for summary in page["processes"]]
        url = next((link["href"] for link in page["links"] if link["rel"] == "next"), None)
    assert listed == list(all_processes())


def test_the_openapi_document_is_valid_and_self_contained(server):
    response = server.http.get("/openapi")
    assert response.headers["Content-Type"] == "application/vnd.oai.openapi+json;version=3.0"
    document = response.json()
    assert response.text.count('"$ref":') == response.text.count('"$ref":"#/') > 0
    assert {f"/processes/{process_id}/execution" for process_id in all_processes()} <= set(document["paths"])
    assert validate_openapi_document(document)  # the whole, against the schema of OpenAPI 3.0
    alike = {f"/processes/{process_id}/execution" for process_id in all_processes().keys() - {"echo", "dos3"}}
    validate(document | {"paths": {path: item for path, item in document["paths"].items() if path not in alike}})


def test_every_resource_is_also_a_page_where_text_stays_text(server):
    markup = "</script></pre><img src=x onerror=alert(1)>"
    job = server.execute("echo", text=markup).links["monitor"]["url"]
    failed = server.execute("radiance", scene="<img src=x>").links["monitor"]["url"]
    for path, status, shown in [
        ("/", 200, "isolume"),
        ("/conformance", 200, CLASSES + "dismiss"),
        ("/processes", 200, "Echo"),
        ("/processes/echo", 200, "pause"),
        ("/jobs", 200, job),
        (job, 200, f"{job}/results"),
        (failed, 200, "&lt;img src=x&gt;"),
        (f"{job}/results", 200, "img src=x onerror=alert(1)"),
        (f"{failed}/results", 400, "there is no"),
        ("/jobs/<img src=x>", 404, "There is no job"),
    ]:
        page = server.http.get(path, headers={"Accept": "text/html,*/*;q=0.8"})
        assert (page.status_code, page.headers["Content-Type"]) == (status, "text/html; charset=utf-8"), path
        assert page.text.lstrip().lower().startswith("<!doctype html>")
        assert shown in page.text, path
        assert "<img src=x" not in page.text, path


@pytest.mark.parametrize(
    ("method", "path", "name"),
    [
        ("GET", "/processes/dos9", "no-such-process"),
        ("POST", "/processes/dos9/execution", "no-such-process"),
        ("GET", "/jobs/none", "no-such-job"),
        ("GET", "/jobs/%00", "no-such-job"),
        ("GET", "/jobs/none/results", "no-such-job"),
        ("DELETE", "/jobs/none", "no-such-job"),
    ],
)
def test_unknown_things_have_the_standard_types(server, method, path, name):
    response = server.http.request(method, path)
    assert (response.status_code, response.json()["type"]) == (404, EXCEPTIONS + name)
