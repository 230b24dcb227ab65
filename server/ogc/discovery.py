"""What the server offers. The landing page and the process descriptions are pygeoapi's, from the plugins."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse
from pygeoapi.api import landing_page
from pygeoapi.api.processes import describe_processes

from isolume.processes.framework.registry import get_process
from isolume.server.ogc.documents import RELATIONS
from isolume.server.ogc.openapi import MEDIA_TYPE, openapi_document
from isolume.server.ogc.paging import Limit, Offset, page_links
from isolume.server.service import CurrentService, base_url
from isolume.server.web.respond import from_pygeoapi, respond, wants_html

router = APIRouter()

CONFORMANCE = [
    f"http://www.opengis.net/spec/ogcapi-processes-1/1.0/conf/{name}"
    for name in ("core", "ogc-process-description", "json", "html", "oas30", "job-list", "callback", "dismiss")
]


@router.api_route("/", methods=["GET", "HEAD"])
def landing(request: Request, service: CurrentService) -> Response:
    document, url = from_pygeoapi(service, request, landing_page), base_url(request)
    not_served = {"about", "data", f"{RELATIONS}/tiling-schemes"}
    document["links"] = [link for link in document["links"] if link["rel"] not in not_served] + [
        {"rel": rel, "type": "application/json", "title": title, "href": url + path}
        for rel, title, path in [
            (f"{RELATIONS}/conformance", "Conformance", "/conformance"),
            ("child", "STAC API", "/stac"),
        ]
    ]
    sections = {"process": True, "jobs": True, "stac-collection": True}
    return respond(request, document, "landing_page.html", **sections)


@router.get("/conformance")
def conformance(request: Request) -> Response:
    return respond(request, {"conformsTo": CONFORMANCE}, "conformance.html")


@router.get("/openapi")
def openapi(request: Request, service: CurrentService) -> Response:
    url = base_url(request)
    if wants_html(request):
        return respond(request, {"openapi-document-path": f"{url}/openapi"}, "openapi/swagger.html")
    about = service.pygeoapi.config["metadata"]["identification"]
    return JSONResponse(openapi_document(url, about["description"], service.tokens.are_on), media_type=MEDIA_TYPE)


@router.get("/processes")
def process_list(request: Request, service: CurrentService, limit: Limit = 1000, offset: Offset = 0) -> Response:
    document = from_pygeoapi(service, request, describe_processes)
    summaries = document["processes"]
    document["processes"] = summaries[offset : offset + limit]
    document["links"] += page_links(request, limit, offset, has_more=len(summaries) > offset + limit)
    return respond(request, document, "processes/index.html")


@router.get("/processes/{process_id}")
def process_description(process_id: str, request: Request, service: CurrentService) -> Response:
    document = from_pygeoapi(service, request, describe_processes, get_process(process_id).id)
    return respond(request, document, "processes/process.html")
