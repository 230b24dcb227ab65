"""Schemathesis, from the server's own OpenAPI document.

The server has no workers, so no generated input is opened and no generated callback is sent.
"""

import os

import pytest
import schemathesis
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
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
