"""Schemathesis, from the server's own OpenAPI document.

Any request at all goes to a server with no workers, so that no generated input is opened and no generated callback is
sent. A server with workers gets requests that name no host or file, and its results are checked too.
"""

import json
import os
import re

import pytest
import schemathesis
from hypothesis import Phase, assume, given, settings
from hypothesis import strategies as st
from jsonschema import Draft4Validator
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from tests.support.server import running_server

CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]
EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 0))
"""Set it for a long run, which also takes every process."""


@pytest.fixture(scope="module")
def idle(tmp_path_factory):
    with running_server(tmp_path_factory.mktemp("idle") / "data", workers=0, queue_size=10**6) as running:
        yield running


@pytest.mark.timeout(3600)
def test_no_request_gives_a_server_error_or_an_undescribed_answer(idle):
    document, job_id = idle.http.get("/openapi").json(), idle.submit("echo").rpartition("/")[2]
    sampled = {f"/processes/{name}/execution" for name in ("{processID}", "echo", "dos3", "irmad-normalize")}
    document["paths"] = {
        path: item for path, item in document["paths"].items() if EXAMPLES or path in sampled or "execution" not in path
    }
    operations = [result.ok() for result in schemathesis.openapi.from_dict(document).get_all_operations()]
    assert len(operations) >= 18
    for operation in operations:
        can_be_wrong = operation.query or operation.body
        modes = list(GenerationMode) if can_be_wrong else [GenerationMode.POSITIVE]
        cases = st.one_of([operation.as_strategy(generation_mode=mode) for mode in modes])

        @settings(max_examples=(EXAMPLES or 8) if can_be_wrong else 3, phases=[Phase.generate])
        @given(cases, st.booleans())
        def check(case, names_a_real_job):
            if names_a_real_job and "jobID" in (case.path_parameters or {}):
                case.path_parameters["jobID"] = job_id
            case.call_and_validate(idle.url, headers={"Prefer": "respond-async"}, checks=CHECKS)

        check()


@pytest.mark.timeout(3600)
@pytest.mark.parametrize(("process_id", "examples"), [("echo", 40), ("toa-reflectance", 8)])
def test_the_results_of_generated_requests_follow_the_standard(server, conform, before, process_id, examples):
    document, path = server.http.get("/openapi").json(), f"/processes/{process_id}/execution"
    described = server.http.get(f"/processes/{process_id}").json()
    schemas = {name: entry["schema"] for name, entry in described["inputs"].items()}
    if process_id == "echo":
        schemas["pause"] = {"enum": [0]}
    else:
        schemas = {name: schemas[name] for name in ("compression", "storage")} | {"scene": {"enum": [before]}}
    body = document["paths"][path]["post"]["requestBody"]["content"]["application/json"]["schema"]
    body["additionalProperties"] = False
    body["properties"]["inputs"]["properties"] = schemas
    del body["properties"]["subscriber"]
    document["components"]["schemas"]["output"]["properties"].pop("format")  # few random texts are a media type
    api, documents = schemathesis.openapi.from_dict(document), []

    def get(route, **path_parameters):
        return api[route]["GET"].Case(path_parameters=path_parameters).call_and_validate(server.url, checks=CHECKS)

    @settings(max_examples=EXAMPLES or examples, phases=[Phase.generate])
    @given(api[path]["POST"].as_strategy(generation_mode=GenerationMode.POSITIVE), st.booleans())
    def check(case, as_document):
        assume(not re.search(r'"(href|process)"', json.dumps(case.body)))
        case.body |= {"response": "document"} if as_document else {}
        answer = case.call_and_validate(server.url, headers={"Prefer": "wait=300"}, checks=CHECKS)
        if answer.status_code == 400:  # the schemas cannot say everything
            return
        job_id = re.search(r"/jobs/([^/>]+)>; rel=monitor", ", ".join(answer.headers["link"]))[1]
        conform(get("/jobs/{jobID}", jobID=job_id).json(), "statusInfo")
        assert get("/jobs/{jobID}/results", jobID=job_id).status_code == answer.status_code
        get("/jobs/{jobID}/prov", jobID=job_id)
        if case.body.get("response") == "document":
            documents.append(results := answer.json())
            conform(results, "results")
            for name in results:
                output = get("/jobs/{jobID}/results/{outputID}", jobID=job_id, outputID=name)
                if (schema := described["outputs"][name]["schema"])["contentMediaType"].endswith("json"):
                    Draft4Validator(schema).validate(output.json())

    check()
    assert any(documents)
