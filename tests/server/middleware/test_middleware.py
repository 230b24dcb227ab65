"""Tokens, cookies, CORS, proxies and limits. The server has no workers, so its jobs only wait."""

import re

import httpx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from isolume.core.errors import InputError, InvalidParameterError
from isolume.server.app import create_app
from isolume.server.auth.tokens import Tokens
from isolume.server.cli.client import run_remote
from isolume.server.logs import without_secrets
from isolume.server.serving import is_loopback, serve
from isolume.server.settings import ServerSettings
from tests.support.server import running_server

ECHO = "/processes/echo/execution"
ONE, TWO = "first-token-0123456789", "second-token-0123456789"
ASYNC = {"Prefer": "respond-async"}
OTHER_SITE = {"Origin": "https://other.example"}


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    data_dir = tmp_path_factory.mktemp("guarded") / "data"
    with running_server(data_dir, workers=0, tokens=f"one:{ONE},two:{TWO}", max_body_mb=0.1) as running:
        (data_dir / "assets" / "x").mkdir(parents=True)
        (data_dir / "assets" / "x" / "a.json").write_text("{}")
        yield running


@pytest.fixture
def in_process(tmp_path):
    """A function that gives a client of an app with these settings."""
    from starlette.testclient import TestClient

    return lambda peer="127.0.0.1", **settings: TestClient(
        create_app(ServerSettings(data_dir=tmp_path, workers=0, **settings)), client=(peer, 1)
    )


def test_only_discovery_is_open(guarded):
    for path in ("/", "/conformance", "/openapi", "/processes", "/processes/echo", "/health", "/login"):
        assert guarded.http.get(path).status_code == 200, path
    for path in ("/jobs", "/metrics", "/stac", "/stac/search", "/stac/collections", "/assets/x/a.json"):
        refused = guarded.http.get(path)
        assert (refused.status_code, refused.headers["WWW-Authenticate"].split()[0]) == (401, "Bearer"), path
        assert guarded.http.get(path, headers=bearer(ONE + "x")).status_code == 401
        assert guarded.http.get(path, headers=bearer(ONE)).status_code == 200, path
    for method, path in [("POST", ECHO), ("POST", "/uploads"), ("DELETE", "/jobs/x"), ("GET", "/a/route/to/come")]:
        assert guarded.http.request(method, path).status_code == 401, path


def test_a_public_catalogue_can_be_read_but_not_written(in_process):
    client = in_process(tokens=ONE, public_catalogue=True)
    assert client.get("/stac/search").status_code == client.post("/stac/search", json={}).status_code == 200
    assert client.get("/assets/x/absent.tif").status_code == 404
    for method, path in [("POST", "/stac/collections"), ("DELETE", "/stac/collections/x"), ("GET", "/jobs")]:
        assert client.request(method, path).status_code == 401


def test_a_caller_sees_and_dismisses_only_their_own_jobs(guarded):
    http = guarded.http
    job = http.post(ECHO, json={}, headers=ASYNC | bearer(ONE)).headers["Location"]
    for method, url in [
        ("GET", job),
        ("GET", f"{job}/results"),
        ("GET", f"{job}/results/text"),
        ("GET", f"{job}/prov"),
        ("DELETE", job),
    ]:
        assert http.request(method, url, headers=bearer(TWO)).json()["code"] == "no-such-job"
    linked = http.post(ECHO, json={"inputs": {"text": {"href": f"{job}/results/text"}}}, headers=ASYNC | bearer(TWO))
    assert "There is no job" in linked.json()["detail"]
    assert http.get("/jobs", headers=bearer(TWO)).json()["jobs"] == []
    assert http.get("/jobs", headers=bearer(ONE)).json()["jobs"][0]["status"] == "accepted"
    assert http.delete(job, headers=bearer(ONE)).json()["status"] == "dismissed"
    assert ONE not in guarded.log.read_text()


def test_the_command_line_client_sends_its_token_and_dismisses_on_interruption(guarded):
    def interrupt(*_):
        raise KeyboardInterrupt

    with pytest.raises(InputError, match="needs a token"):
        run_remote(guarded.url, "echo", {})
    with pytest.raises(KeyboardInterrupt):
        run_remote(guarded.url, "echo", {}, interrupt, token=ONE)
    assert guarded.http.get("/jobs", headers=bearer(ONE)).json()["jobs"][0]["status"] == "dismissed"


def test_a_browser_signs_in_and_other_sites_cannot_use_its_cookie(guarded):
    with httpx.Client(base_url=guarded.url, trust_env=False) as browser:
        assert 'name="token"' in browser.get("/login?f=html").text
        assert browser.post("/login", data={"token": "wrong"}).status_code == 401
        assert browser.post("/login", data={"token": ONE}, headers=OTHER_SITE).status_code == 403
        for page, goes_to in [("/jobs", "/jobs"), ("https://other.example", "/"), (".other.example", "/")]:
            signed_in = browser.post("/login", data={"token": ONE, "next": page})
            assert (signed_in.status_code, signed_in.headers["Location"]) == (303, guarded.url + goes_to)
        cookie = signed_in.headers["Set-Cookie"]
        assert ("HttpOnly" in cookie, "SameSite=strict" in cookie, ONE in cookie) == (True, True, False)
        assert browser.get("/assets/x/a.json").status_code == 200
        assert browser.post(ECHO, json={}, headers=ASYNC | {"Origin": guarded.url}).status_code == 201
        for foreign in (OTHER_SITE, {"Origin": "null"}, {"Sec-Fetch-Site": "same-site"}):
            assert browser.post(ECHO, json={}, headers=ASYNC | foreign).status_code == 403
        browser.post("/logout")
        assert browser.get("/jobs").status_code == 401


def test_a_page_of_another_site_can_work_with_a_token(guarded):
    asked = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "authorization,prefer"}
    preflight = guarded.http.options(ECHO, headers=OTHER_SITE | asked)
    assert (preflight.status_code, "prefer" in preflight.headers["Access-Control-Allow-Headers"]) == (200, True)
    created = guarded.http.post(ECHO, json={}, headers=ASYNC | OTHER_SITE | bearer(ONE))
    assert (created.status_code, "Location" in created.headers["Access-Control-Expose-Headers"]) == (201, True)
    for response in (preflight, created, guarded.http.get("/jobs", headers=OTHER_SITE)):
        assert response.headers["Access-Control-Allow-Origin"] == "*"
        assert "Access-Control-Allow-Credentials" not in response.headers


def test_without_tokens_other_sites_only_read_unless_named(server, in_process):
    assert server.http.post("/stac/search", json={}, headers=OTHER_SITE).headers["Access-Control-Allow-Origin"] == "*"
    assert "--cors-origin" in server.http.post(ECHO, json={}, headers=OTHER_SITE).json()["detail"]
    assert server.http.post(ECHO, json={}, headers={"Origin": "http://localhost:3000"}).status_code == 200
    client = in_process(cors_origin="https://other.example/")
    assert client.post(ECHO, json={}, headers=ASYNC | OTHER_SITE).status_code == 201
    assert "Access-Control-Allow-Origin" not in client.get("/", headers={"Origin": "https://third.example"}).headers


@pytest.mark.parametrize("prefix_sent", ["", "/eo/v1"])
@pytest.mark.parametrize(
    "forwarded",
    [
        {"X-Forwarded-Proto": "https", "X-Forwarded-Host": "maps.example, inner", "X-Forwarded-Port": "443"},
        {"Forwarded": 'for=client;proto=https;host="maps.example"'},
    ],
)
def test_links_are_right_behind_a_proxy(server, before, forwarded, prefix_sent):
    public, headers = "https://maps.example/eo/v1", forwarded | {"X-Forwarded-Prefix": "/eo/v1/"}
    ran = server.http.post(
        f"{prefix_sent}/processes/radiance/execution", json={"inputs": {"scene": before}}, headers=headers
    )
    job, red = ran.links["monitor"]["url"].removeprefix(public), ran.json()["item"]["assets"]["red"]["href"]
    server.run("echo")
    for path in ("/", "/processes?limit=1", "/jobs?limit=1", job, f"{job}/results", "/stac", "/stac/search?limit=1"):
        response = server.http.get(prefix_sent + path, headers=headers)
        assert (response.status_code, server.url.partition("//")[2] in response.text) == (200, False), path
        own = re.findall(r'"href":"([^"]*maps\.example[^"]*)"', response.text)
        assert own
        assert all(href.startswith(public) and href.count("/eo/v1") == 1 for href in own), own
    assert server.http.get(f"{prefix_sent}/openapi", headers=headers).json()["servers"] == [{"url": public}]
    assert f'"{public}/static/' in server.http.get(f"{prefix_sent}/jobs?f=html", headers=headers).text
    assert server.http.get(prefix_sent + red.removeprefix(public), headers=headers).status_code == 200


def test_only_a_trusted_proxy_is_believed_and_the_public_url_comes_first(in_process):
    headers = {"X-Forwarded-Host": "claimed.example"}
    assert "claimed" not in in_process(peer="192.0.2.1").get("/jobs", headers=headers).text
    client = in_process(public_url="https://maps.example/eo/", tokens=ONE)
    for path in ("/eo/jobs", "/jobs"):
        assert client.get(path).status_code == 401
        links = client.get(path, headers=headers | bearer(ONE)).json()["links"]
        assert links[0]["href"] == "https://maps.example/eo/jobs"
    cookie = client.post("/eo/login", data={"token": ONE}, follow_redirects=False).headers["Set-Cookie"]
    assert ("Secure" in cookie, "Path=/eo;" in cookie) == (True, True)


@pytest.mark.parametrize("path", [ECHO, "/stac/search"])
def test_a_large_body_is_refused_with_or_without_its_length(guarded, path):
    body, headers = b'{"a": "' + b"x" * 110_000 + b'"}', ASYNC | bearer(ONE) | {"Content-Type": "application/json"}
    for content in (body, iter([body])):
        refused = httpx.post(guarded.url + path, content=content, headers=headers, trust_env=False)
        assert (refused.status_code, refused.json()["code"]) == (413, "limit-exceeded")


def test_metrics_count_jobs_and_requests_by_route(server):
    server.http.get(server.execute("echo").links["monitor"]["url"])
    text = server.http.get("/metrics").text
    assert re.search(r'isolume_jobs\{status="successful"\} [1-9]', text)
    assert 'isolume_http_requests_total{method="GET",route="/jobs/{job_id}",status="200"}' in text
    assert "isolume_workers 1.0" in text


def test_listening_beyond_loopback_needs_tokens_or_a_flag(tmp_path, monkeypatch):
    monkeypatch.setattr("isolume.server.serving._listen", lambda *_: pytest.fail("it went on to listen"))
    with pytest.raises(InvalidParameterError, match="--allow-anonymous"):
        serve(ServerSettings(host="0.0.0.0", data_dir=tmp_path))
    assert [is_loopback(host) for host in ("127.0.0.1", "::1", "localhost", "", "::", "node")] == [True] * 3 + [
        False
    ] * 3


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_token_file_is_read_as_any_editor_saves_it(tmp_path, encoding):
    (tmp_path / "tokens").write_bytes(f"équipe: {ONE} \r\n# a comment\r\n\r\n{TWO}".encode(encoding))
    tokens = Tokens(ServerSettings(token_file=tmp_path / "tokens"))
    assert (tokens.owner(ONE), tokens.owner(TWO)[:6], tokens.owner("")) == ("équipe", "token-", None)


@pytest.mark.parametrize("text", ["", "# nobody", "name:hunter2", f"a:{ONE}\nb:{ONE}"])
def test_a_bad_token_file_is_refused_without_showing_it(tmp_path, text):
    (tmp_path / "tokens").write_text(text)
    with pytest.raises(InvalidParameterError, match="--token-file") as raised:
        Tokens(ServerSettings(token_file=tmp_path / "tokens"))
    assert not re.search(f"hunter2|{ONE}", str(raised.value))


@given(st.text("aZ09%=&_-", max_size=20), st.sampled_from(["", ".", "')", " failed"]))
def test_secrets_leave_a_text_and_the_rest_stays(secret, ending):
    text = f"Reading https://me:{secret}@host.example/a.tif?sig={secret}{ending}"
    assert without_secrets(text) == f"Reading https://host.example/a.tif{ending}"
