"""Requests to stores that may want a signature: S3, and the Planetary Computer's blob storage.

Each is first asked anonymously. Signatures are added here, at the last moment, so no href ever holds one.
"""

import fnmatch
import os
import re
import time
from collections.abc import Sequence
from datetime import datetime
from typing import Any
from urllib.parse import quote, urlsplit

import httpx

from isolume.core.errors import UnreadableProductError
from isolume.stac.access import http
from isolume.stac.access.cache import Memo
from isolume.stac.access.hosts import is_named
from isolume.stac.access.hrefs import public_href

_TOKEN_SERVICE = "https://planetarycomputer.microsoft.com/api/sas/v1/token"
_SIGNED_HOSTS = "*.blob.core.windows.net"
_TOKEN_MARGIN_S = 60
_TOKEN_RETRIES = 7  # the service limits its rate, and answers 429


def fetch(method: str, url: str, allowed: Sequence[str] | None, memo: Memo, **options: Any) -> httpx.Response:
    """`http.request` for an http, https or s3 URL, signed if the store asks for it."""
    try:
        parts = urlsplit(url)
    except ValueError:
        raise UnreadableProductError("the URL is not valid.") from None
    if parts.scheme == "s3":
        return _fetch_s3(method, url, allowed, memo, options)
    patterns = os.environ.get("ISOLUME_SIGN_HOSTS", _SIGNED_HOSTS).replace(",", " ").split()
    if "sig=" in parts.query or not any(fnmatch.fnmatch(parts.hostname or "", pattern) for pattern in patterns):
        return http.request(method, url, allowed, **options)

    account, container = str(parts.hostname).partition(".")[0], parts.path.lstrip("/").partition("/")[0]
    key = ("token", parts.netloc, container)
    if key not in memo.values:
        response = http.request(method, url, allowed, **options)
        if response.status_code not in (401, 403, 404, 409):
            return response
        try:
            memo.get(key, lambda: _token(account, container, allowed))
        except http.StatusError as error:
            if error.status in (403, 404):  # the container is not one of the service's
                return response
            raise
    elif memo.values[key][1] < time.time() + _TOKEN_MARGIN_S:
        memo.values.pop(key, None)
    token, _ = memo.get(key, lambda: _token(account, container, allowed))
    return http.request(method, f"{url}{'&' if parts.query else '?'}{token}", allowed, **options)


def _token(account: str, container: str, allowed: Sequence[str] | None) -> tuple[str, float]:
    """A shared access signature for a container, and when it expires. The variables are those of Microsoft's SDK."""
    url = f"{os.environ.get('PC_SDK_SAS_URL', _TOKEN_SERVICE).rstrip('/')}/{account}/{container}"
    key = os.environ.get("PC_SDK_SUBSCRIPTION_KEY")
    response = http.get(url, allowed, headers={"Ocp-Apim-Subscription-Key": key} if key else {}, retries=_TOKEN_RETRIES)
    try:
        answer = response.json()
        return str(answer["token"]), datetime.fromisoformat(answer["msft:expiry"]).timestamp()
    except (ValueError, KeyError, TypeError):
        raise UnreadableProductError(f"the signing service {public_href(url)} gave no token.") from None


def s3_as_http(url: str, endpoint: str | None, region: str | None = None) -> str:
    """The address of `s3://bucket/key` at an endpoint, or else at AWS."""
    bucket, _, key = url.removeprefix("s3://").partition("/")
    if not re.fullmatch(r"[A-Za-z0-9][\w.-]{1,254}", bucket) or ".." in key.split("/"):
        raise UnreadableProductError(f"{public_href(url)} is not a valid s3 URL.")
    if endpoint:
        return f"{endpoint.rstrip('/')}/{bucket}/{quote(key)}"
    host = f"s3.{region}.amazonaws.com" if region else "s3.amazonaws.com"
    # A name with dots is not covered by the certificate of a virtual host.
    return f"https://{host}/{bucket}/{quote(key)}" if "." in bucket else f"https://{bucket}.{host}/{quote(key)}"


def _fetch_s3(method: str, url: str, allowed: Sequence[str] | None, memo: Memo, options: Any) -> httpx.Response:
    bucket = urlsplit(url).netloc
    endpoint = os.environ.get("AWS_ENDPOINT_URL_S3") or os.environ.get("AWS_ENDPOINT_URL")
    region, signed = memo.values.get(("bucket", bucket), (None, False))
    while True:
        target = s3_as_http(url, endpoint, region)
        headers = {**options.get("headers", {}), **(_s3_signature(method, target, region, memo) if signed else {})}
        response = http.request(method, target, allowed, **options | {"headers": headers})
        named = response.headers.get("x-amz-bucket-region", "")
        if response.is_success:
            memo.values["bucket", bucket] = region, signed
            return response
        if region is None and re.fullmatch(r"[a-z0-9-]+", named):
            region = named
        elif response.status_code in (401, 403) and not signed and _may_sign(bucket, endpoint, allowed):
            signed = True
        else:
            return response


def _may_sign(bucket: str, endpoint: str | None, allowed: Sequence[str] | None) -> bool:
    """A server lends its credentials to a request only for a bucket or an endpoint that its operator named."""
    if allowed is None or f"s3://{bucket}" in allowed:
        return True
    parts = urlsplit(endpoint or "")
    return is_named(parts.hostname or "", parts.port or (443 if parts.scheme == "https" else 80), allowed)


def _s3_signature(method: str, url: str, region: str | None, memo: Memo) -> dict[str, str]:
    try:
        import boto3
        from botocore.auth import S3SigV4Auth
        from botocore.awsrequest import AWSRequest
        from botocore.exceptions import BotoCoreError
    except ImportError:
        raise UnreadableProductError(f"{url} is not public, and signing needs the s3 extra: isolume[s3].") from None
    try:
        session = memo.get("aws session", boto3.Session)
        found = memo.get("aws credentials", session.get_credentials)
        credentials = found and found.get_frozen_credentials()
    except BotoCoreError:
        credentials = None
    if credentials is None:
        raise UnreadableProductError(
            f"{url} is not public, and no AWS credentials were found. "
            "A requester-pays bucket also needs AWS_REQUEST_PAYER=requester."
        )
    pays = os.environ.get("AWS_REQUEST_PAYER", "").lower() == "requester"
    request = AWSRequest(method, url, headers={"x-amz-request-payer": "requester"} if pays else {})
    S3SigV4Auth(credentials, "s3", region or session.region_name or "us-east-1").add_auth(request)
    return dict(request.headers)
