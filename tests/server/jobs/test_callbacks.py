"""The callback class of OGC API - Processes, against receivers that the tests start."""

import threading

from tests.support.receiver import running_receiver
from tests.support.server import wait_for


def subscribe(server, subscriber, process_id="echo", **inputs):
    body = {"inputs": inputs, "subscriber": subscriber}
    return server.http.post(f"/processes/{process_id}/execution", json=body, headers={"Prefer": "respond-async"})


def test_a_subscriber_hears_of_progress_and_results(server, receiver):
    urls = {name: f"{receiver.url}/good/{name}" for name in ("successUri", "inProgressUri", "failedUri")}
    job = subscribe(server, urls, text="x").headers["Location"]
    assert wait_for(lambda: receiver.received("/good/successUri")) == [server.http.get(f"{job}/results").json()]
    assert wait_for(lambda: receiver.received("/good/inProgressUri"))[0]["status"] == "running"
    assert receiver.received("/good/failedUri") == []
    assert {headers["Link"] for path, headers, _ in receiver.requests if "/good/" in path} == {f"<{job}>; rel=monitor"}


def test_a_subscriber_hears_of_failure(server, receiver):
    urls = {"successUrl": f"{receiver.url}/bad/success", "failedUri": f"{receiver.url}/bad/failed"}
    job = subscribe(server, urls, "radiance", scene="absent").headers["Location"]
    assert wait_for(lambda: receiver.received("/bad/failed")) == [server.http.get(f"{job}/results").json()]
    assert receiver.received("/bad/success") == []


def test_a_refused_callback_is_sent_again(server, receiver):
    receiver.answers["/flaky"] = [(503, {})]
    job = subscribe(server, {"successUri": f"{receiver.url}/flaky?key=hunter2"}).headers["Location"]
    wait_for(lambda: len(receiver.received("/flaky")) == 2)
    assert server.http.get(job).json()["status"] == "successful"
    assert "hunter2" not in server.log.read_text()


def test_a_silent_subscriber_holds_up_no_job_or_other_callback(server, receiver):
    receiver.held["/silent"] = threading.Event()
    urls = dict.fromkeys(("successUri", "inProgressUri"), f"{receiver.url}/silent")
    assert server.wait(subscribe(server, urls).headers["Location"])["status"] == "successful"
    wait_for(lambda: len(receiver.received("/silent")) >= 2)
    subscribe(server, {"successUri": f"{receiver.url}/next"})
    wait_for(lambda: receiver.received("/next"))
    receiver.held["/silent"].set()


def test_a_host_that_is_not_allowed_is_never_called(server, receiver):
    with running_receiver() as other:
        refused = subscribe(server, {"successUri": other.url})
        assert (refused.status_code, refused.json()["input"]) == (403, "subscriber")
        receiver.answers["/moved"] = [(307, {"Location": other.url})]
        job = subscribe(server, {"successUri": f"{receiver.url}/moved"}).json()["jobID"]
        wait_for(lambda: f"job {job}: a callback failed (access-denied)" in server.log.read_text())
        assert other.requests == []
