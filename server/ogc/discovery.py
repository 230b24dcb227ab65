"""What the server offers. The landing page and the process descriptions are pygeoapi's, from the plugins."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse
from pygeoapi.api import landing_page
from pygeoapi.api.processes import describe_processes

from isolume.processes.framework.external import ExternalProcess
from isolume.processes.framework.registry import find_process
from isolume.server.ogc.collections import conformance_classes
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
    configuration = service.settings.configuration
    about = configuration.about
    is_served = {"about": "url" in about, "data": bool(configuration.resources("collection"))}
    is_served[f"{RELATIONS}/tiling-schemes"] = False
    document["links"] = [link for link in document["links"] if is_served.get(link["rel"], True)] + [
        {"rel": rel, "type": "application/json", "title": title, "href": url + path}
        for rel, title, path in [
            (f"{RELATIONS}/conformance", "Conformance", "/conformance"),
            ("child", "STAC API", "/stac"),
        ]
    ]
    licence = about.get("license", {})
    document["links"] += [
        {"rel": rel, "type": "text/html", "title": title, "href": href}
        for rel, title, href in [
            ("license", licence.get("name"), licence.get("url")),
            ("terms-of-service", "Terms of service", about.get("terms_of_service")),
        ]
        if str(href).startswith(("http://", "https://"))
    ]
    sections = {"process": True, "jobs": True, "stac-collection": True}
    return respond(request, document, "landing_page.html", **sections)


@router.get("/conformance")
def conformance(request: Request) -> Response:
    others = conformance_classes(request.app.state.service.settings.configuration)
    return respond(request, {"conformsTo": CONFORMANCE + others}, "conformance.html")


@router.get("/openapi")
def openapi(request: Request, service: CurrentService) -> Response:
    url = base_url(request)
    if wants_html(request):
        return respond(request, {"openapi-document-path": f"{url}/openapi"}, "openapi/swagger.html")
    configuration = service.settings.configuration
    document = openapi_document(url, configuration.about["description"], service.tokens.are_on, configuration)
    return JSONResponse(document, media_type=MEDIA_TYPE)


@router.get("/processes")
def process_list(request: Request, service: CurrentService, limit: Limit = 1000, offset: Offset = 0) -> Response:
    document = from_pygeoapi(service, request, describe_processes)
    summaries = document["processes"]
    document["processes"] = summaries[offset : offset + limit]
    document["links"] += page_links(request, limit, offset, has_more=len(summaries) > offset + limit)
    return respond(request, document, "processes/index.html")


@router.get("/processes/{process_id}")
def process_description(process_id: str, request: Request, service: CurrentService) -> Response:
    process = find_process(process_id, service.settings.offered_processes())
    document = from_pygeoapi(service, request, describe_processes, process_id)
    completed = process.described | {"links": document["links"]} if isinstance(process, ExternalProcess) else {}
    return respond(request, document, "processes/process.html", **completed)
