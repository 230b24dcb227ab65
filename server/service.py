"""What every route shares: the settings, pygeoapi, the catalogue and the jobs."""

from copy import copy
from dataclasses import dataclass
from importlib.resources import files
from typing import Annotated, Any

from fastapi import Depends, Request
from pygeoapi.api import API
from pygeoapi.util import yaml_load
from starlette.types import Scope

from isolume.processes.plugins import resources
from isolume.server.auth.tokens import Tokens
from isolume.server.jobs.manager import JobManager
from isolume.server.settings import ServerSettings
from isolume.stac.catalogue import Catalogue


@dataclass(frozen=True)
class Service:
    """One running server."""

    settings: ServerSettings
    pygeoapi: API
    manager: JobManager
    catalogue: Catalogue
    tokens: Tokens

    def pygeoapi_for(self, request: Request) -> API:
        """pygeoapi, making links for the address that this client used."""
        api = copy(self.pygeoapi)
        api.base_url = base_url(request)
        return api


def create_service(settings: ServerSettings) -> Service:
    tokens = Tokens(settings)
    api = API(_configuration(settings), openapi={})
    return Service(settings, api, api.manager, Catalogue(api.manager.queue.database), tokens)


def base_url(request: Request) -> str:
    """The server's URL for this client, with no trailing slash."""
    return str(request.base_url).rstrip("/")


def route_path(scope: Scope) -> str:
    """The path of a request, less the server's prefix."""
    return scope["path"].removeprefix(scope.get("app_root_path", scope.get("root_path", ""))) or "/"


def _configuration(settings: ServerSettings) -> dict[str, Any]:
    with files("isolume.server").joinpath("pygeoapi-config.yml").open(encoding="utf-8") as file:
        configuration = yaml_load(file)
    configuration["resources"] = resources()
    for resource in configuration["resources"].values():
        resource["processor"]["isolume"] = True
    manager = f"{JobManager.__module__}.{JobManager.__name__}"
    configuration["server"]["manager"] = {"name": manager, "settings": settings}
    return configuration


async def _service(request: Request) -> Service:
    return request.app.state.service


CurrentService = Annotated[Service, Depends(_service)]
"""A route's parameter of this type receives the service."""
