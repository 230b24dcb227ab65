"""/login: a browser gives its token once, and keeps a cookie that scripts and other sites cannot use."""

import re
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from isolume.server.auth.policy import COOKIE
from isolume.server.auth.tokens import session_of
from isolume.server.problems import UnauthorizedError
from isolume.server.service import CurrentService, base_url
from isolume.server.web.respond import respond

router = APIRouter()
_OWN_PAGE = re.compile(r"/[A-Za-z0-9._~/?&=%,:+-]*")
_LONGEST_FORM = 8192


@router.get("/login")
def login_page(request: Request, service: CurrentService, next: str = "/") -> Response:
    document = {"tokens": service.tokens.are_on, "owner": request.state.caller.owner}
    return respond(request, document, "login.html", next=next)


@router.post("/login")
async def login(request: Request, service: CurrentService) -> Response:
    """The form has `token`, and `next`: the page of this server to go on to."""
    form = dict(parse_qsl((await request.body())[:_LONGEST_FORM].decode(errors="replace")))
    token, page = form.get("token", "").strip(), form.get("next", "/")
    if not service.tokens.owner(token):
        raise UnauthorizedError("The token is not valid.")
    response = RedirectResponse(base_url(request) + (page if _OWN_PAGE.fullmatch(page) else "/"), 303)
    response.set_cookie(COOKIE, session_of(token), **_cookie_options(request))
    return response


@router.post("/logout")
def logout(request: Request) -> Response:
    response = RedirectResponse(f"{base_url(request)}/login", 303)
    response.delete_cookie(COOKIE, **_cookie_options(request))
    return response


def _cookie_options(request: Request) -> dict[str, Any]:
    url = urlsplit(base_url(request))
    return {"path": url.path or "/", "secure": url.scheme == "https", "httponly": True, "samesite": "strict"}
