"""The job list class of OGC API - Processes, on planted jobs."""

from datetime import UTC, datetime, timedelta

import pytest
from starlette.testclient import TestClient

from isolume.server.app import create_app
from isolume.server.settings import ServerSettings

# Id, process, status, day of January on which it was created, and the seconds that it ran.
PLANTED = [
    ("a", "dos1", "successful", 1, 5),
    ("b", "echo", "failed", 2, 50),
    ("c", "echo", "successful", 2, 500),
    ("d", "dos2", "accepted", 3, None),
    ("e", "dos1", "running", 4, None),
]


@pytest.fixture(scope="module")
def client(tmp_path_factory, new_database):
    app = create_app(ServerSettings(data_dir=tmp_path_factory.mktemp("list"), database=new_database(), workers=0))
    queue = app.state.service.manager.queue
    for job_id, process_id, status, day, seconds in PLANTED:
        created = datetime(2020, 1, day, tzinfo=UTC)
        times = {"created": created, "started": None if status == "accepted" else created}
        times["finished"] = seconds and created + timedelta(seconds=seconds)
        queue.add(process_id, {}, capacity=9, id=job_id, status=status, **times)
    return TestClient(app)


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("", "edcba"),
        ("type=process", "edcba"),
        ("processID=echo", "cb"),
        ("processID=dos1&processID=dos2", "eda"),
        ("processID=absent", ""),
        ("status=successful,failed", "cba"),
        ("status=successful&processID=echo", "c"),
        ("datetime=2020-01-02T00:00:00Z", "cb"),
        ("datetime=2020-01-02T01:00:00+01:00/2020-01-03T00:00:00Z", "dcb"),
        ("datetime=../2020-01-01T12:00:00Z", "a"),
        ("datetime=2020-01-03T00:00:00Z/", "ed"),
        ("minDuration=50", "ecb"),
        ("maxDuration=50", "ba"),
        ("minDuration=6&maxDuration=100000", "cb"),
        ("offset=3", "ba"),
    ],
)
def test_filters_hold_across_pages(client, query, expected):
    url, listed = f"/jobs?limit=1&{query}", ""
    while url:
        page = client.get(url).json()
        assert len(page["jobs"]) <= 1
        listed += "".join(job["jobID"] for job in page["jobs"])
        url = next((link["href"] for link in page["links"] if link["rel"] == "next"), None)
    assert listed == expected


@pytest.mark.parametrize(
    "query", ["limit=0", "status=done", "type=x", "datetime=now", "datetime=../..", "minDuration=-1", "before=x", "f=x"]
)
def test_a_bad_filter_is_named(client, query):
    response = client.get(f"/jobs?{query}")
    assert (response.status_code, response.json()["input"]) == (400, query.partition("=")[0])
