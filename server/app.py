"""The ASGI app: OGC API - Processes at /, the STAC API at /stac, and files at /assets."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from http import HTTPStatus
from importlib.metadata import version

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.staticfiles import StaticFiles

from isolume.core.errors import InvalidParameterError, IsolumeError
from isolume.server import health
from isolume.server.assets import Assets
from isolume.server.ogc import discovery, execution, jobs
from isolume.server.problems import QueueFullError, problem, to_problem
from isolume.server.service import create_service
from isolume.server.settings import ServerSettings
from isolume.server.stac_api.routes import add_stac_api
from isolume.stac.storage import Storage


def create_app(settings: ServerSettings | None = None) -> FastAPI:
    """The whole server. Its workers run while the app does."""
    service = create_service(settings or ServerSettings())

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        service.manager.supervisor.start()
        try:
            yield
        finally:
            await run_in_threadpool(service.manager.supervisor.stop)

    # FastAPI's own OpenAPI document describes only the STAC API; /openapi describes the rest.
    app = FastAPI(
        title="isolume STAC API",
        version=version("isolume"),
        openapi_url="/stac/api",
        docs_url="/stac/api.html",
        redoc_url=None,
        lifespan=lifespan,
    )
    app.state.service = service
    add_stac_api(app, service.catalogue)
    for router in (discovery.router, execution.router, jobs.router, health.router):
        app.include_router(router, include_in_schema=False)

    assets_dir = Storage(service.settings.data_dir).assets_dir
    assets_dir.mkdir(parents=True, exist_ok=True)
    app.mount("/assets", Assets(directory=assets_dir))
    app.mount("/static", StaticFiles(packages=[("pygeoapi", "static")]))

    for kind in (IsolumeError, HTTPException, RequestValidationError, Exception):
        app.add_exception_handler(kind, _answer_error)
    return app


async def _answer_error(request: Request, error: Exception) -> Response:
    headers = {"Retry-After": "10"} if isinstance(error, QueueFullError) else {}
    if isinstance(error, HTTPException):
        code = HTTPStatus(error.status_code).phrase.lower().replace(" ", "-")
        document, headers = problem(error.status_code, code, str(error.detail)), dict(error.headers or {})
    elif isinstance(error, RequestValidationError):
        detail = error.errors()[0]
        name = next((part for part in detail["loc"][1:] if isinstance(part, str)), "body")
        document = to_problem(InvalidParameterError(detail["msg"].removeprefix("Value error, "), name))
    else:
        document = to_problem(error)
    return JSONResponse(document, document["status"], headers)
