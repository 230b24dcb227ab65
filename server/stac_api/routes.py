"""Puts stac-fastapi's routes under /stac."""

from fastapi import APIRouter, FastAPI, Request
from stac_fastapi.api.app import StacApi
from stac_fastapi.api.models import ItemCollectionUri, create_get_request_model, create_request_model
from stac_fastapi.extensions import FieldsExtension, FilterExtension, SortExtension, TokenPaginationExtension
from stac_fastapi.types.config import ApiSettings
from stac_fastapi.types.extension import ApiExtension
from stac_fastapi.types.stac import LandingPage

from isolume.server.stac_api import transactions
from isolume.server.stac_api.backend import Backend
from isolume.server.stac_api.search import SearchBody
from isolume.stac.catalogue import Catalogue

_STAC = "https://api.stacspec.org"
_CQL2 = (
    *("cql2-text", "cql2-json", "basic-cql2", "advanced-comparison-operators"),
    *("basic-spatial-functions", "basic-spatial-functions-plus", "spatial-functions", "temporal-functions"),
)
_CONFORMANCE = [
    *(f"http://www.opengis.net/spec/cql2/1.0/conf/{name}" for name in _CQL2),
    *(f"http://www.opengis.net/spec/ogcapi-features-3/1.0/conf/{name}" for name in ("filter", "features-filter")),
    *(f"{_STAC}/{version}/item-search#filter" for version in ("v1.0.0", "v1.0.0-rc.2")),
    *(f"{_STAC}/v1.0.0/{api}#{name}" for api in ("item-search", "ogcapi-features") for name in ("sort", "fields")),
    *(f"{_STAC}/v1.0.0/{api}/extensions/transaction" for api in ("ogcapi-features", "collections")),
]


def add_stac_api(app: FastAPI, catalogue: Catalogue) -> None:
    """The routes, and `app.state.stac`: the `Backend` behind them."""
    app.state.stac = backend = Backend(catalogue)
    backend.base_conformance_classes = [*backend.base_conformance_classes, *_CONFORMANCE]
    extensions: list[ApiExtension] = [
        TokenPaginationExtension(),
        FilterExtension(client=backend, conformance_classes=[]),
        SortExtension(conformance_classes=[]),
        FieldsExtension(conformance_classes=[]),
    ]
    StacApi(
        app=app,
        router=APIRouter(prefix="/stac"),  # a Mount would break its links
        settings=ApiSettings(
            stac_fastapi_title="isolume",
            stac_fastapi_description="The scenes that this server has read, and all that it made of them.",
            stac_fastapi_version=app.version,
            stac_fastapi_landing_id="isolume",
        ),
        stac_version="1.1.0",
        client=backend,
        extensions=extensions,
        search_get_request_model=create_get_request_model(extensions),
        search_post_request_model=SearchBody,
        items_get_request_model=create_request_model("Items", ItemCollectionUri, extensions),  # type: ignore[arg-type]
        middlewares=[],  # its defaults would compress assets, which breaks Range
    )
    app.include_router(transactions.router)

    @app.get("/stac", include_in_schema=False, response_model=None)
    def landing_page_without_slash(request: Request) -> LandingPage:
        return backend.landing_page(request=request)
