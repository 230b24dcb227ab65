"""The network guard and retries, on servers that these tests start. The address rule is tested as a function."""

import socket

import pytest

from isolume.core.errors import AccessDeniedError, LimitExceededError, UnreadableProductError
from isolume.stac.access import hosts, http


@pytest.mark.parametrize(
    "address",
    [
        "127.0.0.1",
        "10.1.2.3",
        "172.16.0.1",
        "192.168.1.1",
        "169.254.1.1",
        "100.64.0.1",
        "0.0.0.0",
        "224.0.0.1",
        "240.0.0.1",
        "::1",
        "::",
        "fe80::1%eth0",
        "fc00::1",
        "fec0::1",
        "::ffff:127.0.0.1",
        "2002:a00:1::",
        "64:ff9b::a00:1",
    ],
)
def test_addresses_that_are_not_public(address):
    assert not hosts.is_public_address(address)


@pytest.mark.parametrize("address", ["8.8.8.8", "172.32.0.1", "2606:4700::1", "::ffff:8.8.8.8", "64:ff9b::808:808"])
def test_addresses_that_are_public(address):
    assert hosts.is_public_address(address)


def test_how_a_host_is_named():
    assert all(hosts.is_named("store", 90, [entry]) for entry in ("STORE", "store:90", "http://store:90/"))
    assert not any(hosts.is_named("store", 90, [entry]) for entry in ("store:91", "store.example", "s3://store"))
    assert hosts.is_named("::1", 90, ["[::1]:90"]) and not hosts.is_named("::1", 90, ["::1:90"])


def test_loopback_is_refused_unless_named_also_after_a_redirect(serve):
    inner = serve(answer=lambda request: (200, {}, b"inner"))
    outer = serve(answer=lambda request: (307, {"Location": inner.url()}, b""))
    for url, allowed in (
        (inner.url(), []),
        (inner.url().replace("127.0.0.1", "localhost"), []),
        (outer.url(), [outer.host]),
    ):
        with pytest.raises(AccessDeniedError, match="--allow-host"):
            http.request("GET", url, allowed)
    assert not inner.seen
    response = http.request("POST", outer.url(), ["127.0.0.1"], json={"a": 1}, headers={"Authorization": "Bearer t"})
    assert response.text == "inner" and inner.seen[0].body == {"a": 1}
    assert "authorization" in outer.seen[-1].headers and "authorization" not in inner.seen[0].headers


def test_the_connection_goes_to_the_address_that_was_checked(serve, monkeypatch):
    site, asked, real = serve(answer=lambda request: (200, {}, b"")), [], socket.getaddrinfo
    monkeypatch.setattr(socket, "getaddrinfo", lambda host, *a, **k: asked.append(host) or real("127.0.0.1", *a, **k))
    monkeypatch.setattr(hosts, "is_public_address", lambda address: True)
    name = site.host.replace("127.0.0.1", "data.test")
    assert http.request("GET", f"http://{name}/", []).is_success
    assert asked == ["data.test", "127.0.0.1"] and site.seen[0].headers["host"] == name


def test_retries_follow_retry_after_and_end(serve, monkeypatch):
    pauses = []
    monkeypatch.setattr(http.time, "sleep", pauses.append)
    replies = iter(
        [(429, {"Retry-After": "7"}, b""), (503, {}, b""), (200, {"Content-Length": 9}, b"cut"), (200, {}, b"ok")]
    )
    assert http.request("GET", serve(answer=lambda request: next(replies)).url(), None).text == "ok"
    assert pauses == [7, 0.5, 1]
    for status, requests in ((500, 3), (404, 1)):
        site = serve(answer=lambda request, status=status: (status, {}, b""))
        assert http.request("GET", site.url(), None, retries=2).status_code == status and len(site.seen) == requests


def test_limits_on_size_time_and_redirects(serve, tmp_path):
    with pytest.raises(LimitExceededError):
        http.request("GET", serve(answer=lambda request: (200, {}, bytes(11))).url(), None, limit=10)
    for location, message in (("/", "redirects more than"), (tmp_path.as_uri(), "not an http")):
        with pytest.raises(UnreadableProductError, match=message):
            http.request("GET", serve(answer=lambda request, to=location: (302, {"Location": to}, b"")).url(), None)
    with (
        socket.create_server(("127.0.0.1", 0)) as silent,
        pytest.raises(http.UnreachableError, match="Timeout") as error,
    ):
        http.request(
            "GET", f"http://u:SECRET@127.0.0.1:{silent.getsockname()[1]}/?SECRET", None, timeout=0.05, retries=0
        )
    assert "SECRET" not in str(error.value)
