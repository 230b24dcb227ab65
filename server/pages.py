"""Answers a document as JSON, or as HTML through pygeoapi's templates."""

from collections.abc import Callable
from typing import Any

from fastapi import Request, Response
from fastapi.responses import HTMLResponse, JSONResponse
from pydantic_core import from_json
from pygeoapi.api import APIRequest
from pygeoapi.util import render_j2_template

from isolume.core.errors import InvalidParameterError
from isolume.server.service import Service

_NOT_SERVED = ("?f=jsonld", "/jobs?f=html")


def wants_html(request: Request) -> bool:
    """Whether `?f=html` or the Accept header asks for a page. `*/*` gets JSON."""
    if (named := request.query_params.get("f")) is not None:
        if named not in ("json", "html"):
            raise InvalidParameterError("expected json or html", "f")
        return named == "html"
    return request.headers.get("accept", "").partition(",")[0].partition(";")[0].strip() == "text/html"


def respond(request: Request, document: dict[str, Any], template: str, **page_data: Any) -> Response:
    """`document` as JSON; or the template, whose `data` is the document and `page_data`."""
    headers = {"Vary": "Accept"}
    if not wants_html(request):
        return JSONResponse(document, headers=headers)
    api = request.app.state.service.pygeoapi
    templates = api.config["server"]["templates"]
    page = render_j2_template(api.tpl_config, templates, template, document | page_data, api.default_locale)
    return HTMLResponse(page, headers=headers)


def from_pygeoapi(service: Service, request: Request, handler: Callable[..., Any], *arguments: Any) -> Any:
    """The JSON document of one of pygeoapi's handlers, less its links to what is not served."""
    api = service.pygeoapi_for(request)
    plain = Request({"type": "http", "path": request.url.path, "query_string": b"f=json", "headers": []})
    _, _, content = handler(api, APIRequest(plain, api.locales), *arguments)
    document = from_json(content)
    for linking in (document, *document.get("processes", ())):
        linking["links"] = [link for link in linking["links"] if not link["href"].endswith(_NOT_SERVED)]
    return document
