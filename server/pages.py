"""Answers a document as JSON, or as HTML through pygeoapi's templates."""

from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import pygeoapi
from fastapi import Request, Response
from fastapi.responses import HTMLResponse, JSONResponse
from jinja2 import Environment, FileSystemLoader
from pydantic_core import from_json
from pygeoapi import util
from pygeoapi.api import APIRequest

from isolume.core.errors import InvalidParameterError
from isolume.server.problems import Problem
from isolume.server.service import Service, base_url


def wants_html(request: Request) -> bool:
    """Whether `?f=html` or the Accept header asks for a page. `*/*` gets JSON."""
    if (named := request.query_params.get("f")) is not None:
        if named not in ("json", "html"):
            raise InvalidParameterError("expected json or html", "f")
        return named == "html"
    return request.headers.get("accept", "").partition(",")[0].partition(";")[0].strip() == "text/html"


def respond(request: Request, document: dict[str, Any], template: str, /, **page_data: Any) -> Response:
    """`document` as JSON; or the template, whose `data` is the document and `page_data`."""
    headers = {"Vary": "Accept"}
    if not wants_html(request):
        return JSONResponse(document, headers=headers)
    api = request.app.state.service.pygeoapi
    configuration = api.tpl_config | {"server": api.tpl_config["server"] | {"url": base_url(request)}}
    values = {"data": document | page_data, "locale": api.default_locale, "version": pygeoapi.__version__}
    page = _templates().get_template(template).render(config=configuration, **values)
    return HTMLResponse(page, headers=headers)


@cache
def _templates() -> Environment:
    """Ours come before pygeoapi's. Its own renderer would keep the first client's URL for all."""
    folders = [Path(__file__).with_name("templates"), util.TEMPLATESDIR]
    environment = Environment(loader=FileSystemLoader(folders), extensions=["jinja2.ext.i18n"], autoescape=True)
    for name in ("to_json", "format_datetime", "format_duration", "filter_dict_by_key_value"):
        environment.filters[name] = environment.globals[name] = getattr(util, name)
    environment.install_null_translations()  # type: ignore[attr-defined]
    return environment


def respond_problem(request: Request, document: Problem, headers: Mapping[str, str] | None = None) -> Response:
    """An error, with its status."""
    try:
        response = respond(request, document, "exception.html")
    except InvalidParameterError:  # `f` itself is what was wrong
        response = JSONResponse(document)
    response.status_code = document["status"]
    response.headers.update(headers or {})
    return response


def from_pygeoapi(service: Service, request: Request, handler: Callable[..., Any], *arguments: Any) -> Any:
    """The JSON document of one of pygeoapi's handlers, less its links to JSON-LD, which is not served."""
    api = service.pygeoapi_for(request)
    plain = Request({"type": "http", "path": request.url.path, "query_string": b"f=json", "headers": []})
    _, _, content = handler(api, APIRequest(plain, api.locales), *arguments)
    document = from_json(content)
    document["links"] = [link for link in document["links"] if not link["href"].endswith("?f=jsonld")]
    return document
