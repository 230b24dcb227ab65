"""Puts stac-fastapi's routes under /stac."""

from typing import Any

from fastapi import APIRouter, FastAPI, Request
from pydantic import model_validator
from stac_fastapi.api.app import StacApi
from stac_fastapi.api.models import (
    ItemCollectionUri,
    create_get_request_model,
    create_post_request_model,
    create_request_model,
)
from stac_fastapi.extensions import TokenPaginationExtension
from stac_fastapi.types.config import ApiSettings
from stac_fastapi.types.extension import ApiExtension
from stac_fastapi.types.search import BaseSearchPostRequest
from stac_fastapi.types.stac import LandingPage

from isolume.server.stac_api.backend import Backend
from isolume.stac.catalogue import Catalogue


class _SearchBody(BaseSearchPostRequest):
    @model_validator(mode="before")
    @classmethod
    def _is_object(cls, body: Any) -> Any:  # the base model's own check would crash on anything else
        if not isinstance(body, dict):
            raise ValueError("expected a JSON object, sent as application/json")
        return body


def add_stac_api(app: FastAPI, catalogue: Catalogue) -> None:
    extensions: list[ApiExtension] = [TokenPaginationExtension()]
    backend = Backend(catalogue)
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
        search_post_request_model=create_post_request_model(extensions, _SearchBody),
        items_get_request_model=create_request_model("Items", ItemCollectionUri, extensions),  # type: ignore[arg-type]
        middlewares=[],  # its defaults would compress assets, which breaks Range
    )

    @app.get("/stac", include_in_schema=False, response_model=None)
    def landing_page_without_slash(request: Request) -> LandingPage:
        return backend.landing_page(request=request)
