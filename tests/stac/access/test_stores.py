"""S3 on moto, and a token service that answers as the Planetary Computer's does."""

import boto3
import pytest
from moto.server import ThreadedMotoServer

from isolume.core.errors import AccessDeniedError, UnreadableProductError
from isolume.stac import open_scene
from isolume.stac.access import Access
from isolume.stac.access.signing import s3_as_http
from tests.support.products import textured_dn, write_raster, write_tm

DN = textured_dn()


@pytest.fixture
def s3(tmp_path, monkeypatch):
    """The host of a store with one product in a public bucket, and the same in a private one."""
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    host = f"127.0.0.1:{server.get_host_and_port()[1]}"
    keys = {
        "ENDPOINT_URL": f"http://{host}",
        "ACCESS_KEY_ID": "a",
        "SECRET_ACCESS_KEY": "b",
        "DEFAULT_REGION": "us-east-1",
    }
    for key, value in keys.items():
        monkeypatch.setenv(f"AWS_{key}", value)
    client, files = boto3.Session().client("s3"), list(write_tm(tmp_path / "tm").iterdir())
    for bucket, acl in (("open", "public-read"), ("closed", "private")):
        client.create_bucket(Bucket=bucket)
        for path in files:
            client.put_object(Bucket=bucket, Key=f"my scenes/{path.name}", Body=path.read_bytes(), ACL=acl)
    yield host
    server.stop()


def test_s3(s3, monkeypatch):
    for bucket in ("open", "closed"):
        for access in (Access(), Access((), (s3,))):
            assert (open_scene(f"s3://{bucket}/my scenes/tm_MTL.txt", access=access).read().values == DN).all()
    with pytest.raises(AccessDeniedError):
        open_scene("s3://open/my scenes/tm_MTL.txt", access=Access((), ()))

    monkeypatch.delenv("AWS_ENDPOINT_URL")
    schemes = {"storage:schemes": {"mine": {"type": "custom-s3", "platform": f"http://{s3}"}}}

    def item(bucket):
        asset = {"href": f"s3://{bucket}/my scenes/tm_B1.TIF", "storage:refs": ["mine"]}
        return {"type": "Feature", "id": "a", "properties": schemes, "assets": {"blue": asset}}

    assert (open_scene(item("open"), access=Access((), (s3,))).read().values == DN[0]).all()
    with pytest.raises(AccessDeniedError):
        open_scene(item("open"), access=Access((), ()))
    with pytest.raises(UnreadableProductError, match="403"):  # an endpoint that an item names gets no credentials
        open_scene(item("closed"), access=Access((), (s3,)))


def test_the_addresses_of_s3():
    assert s3_as_http("s3://b1/a b", None) == "https://b1.s3.amazonaws.com/a%20b"
    assert s3_as_http("s3://b.1/a", None, "eu-central-1") == "https://s3.eu-central-1.amazonaws.com/b.1/a"
    with pytest.raises(UnreadableProductError):
        s3_as_http("s3://host@b/a", None)


@pytest.mark.parametrize(("expiry", "renewed"), [("2999-01-01T00:00:00Z", False), ("2000-01-01T00:00:00Z", True)])
def test_urls_are_signed_when_the_store_asks(tmp_path, serve, monkeypatch, expiry, renewed):
    (tmp_path / "box").mkdir()
    write_raster(tmp_path / "box/a.tif", DN)
    store = serve(answer=lambda request: request.query != "sig=SECRET" and (409, {}, b""))
    signer = serve(answer=lambda request: (200, {}, {"token": "sig=SECRET", "msft:expiry": expiry}))
    monkeypatch.setenv("PC_SDK_SAS_URL", signer.url("token"))
    with pytest.raises(UnreadableProductError, match="may need signing"):
        open_scene(store.url("box/a.tif"))
    monkeypatch.setenv("ISOLUME_SIGN_HOSTS", "127.0.0.1")
    assert (open_scene(store.url("box/a.tif")).read().values == DN).all()
    assert signer.seen[0].path == "/token/127/box" and (len(signer.seen) > 1) == renewed
