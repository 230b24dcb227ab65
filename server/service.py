"""What every route shares: the settings, pygeoapi, the catalogue and the jobs."""

from copy import copy
from dataclasses import dataclass
from importlib.resources import files
from typing import Annotated, Any

from fastapi import Depends, Request
from pygeoapi.api import API
from pygeoapi.util import yaml_load

from isolume.processes.plugins import resources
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

    def pygeoapi_for(self, request: Request) -> API:
        """pygeoapi, making links for the address that this client used."""
        api = copy(self.pygeoapi)
        api.base_url = base_url(request)
        return api


def create_service(settings: ServerSettings) -> Service:
    api = API(_configuration(settings), openapi={})
    return Service(settings, api, api.manager, Catalogue(api.manager.queue.database))


def base_url(request: Request) -> str:
    """The server's URL for this client, with no trailing slash."""
    return str(request.base_url).rstrip("/")


def _configuration(settings: ServerSettings) -> dict[str, Any]:
    with files("isolume.server").joinpath("pygeoapi-config.yml").open(encoding="utf-8") as file:
        configuration = yaml_load(file)
    configuration["resources"] = resources()
    manager = f"{JobManager.__module__}.{JobManager.__name__}"
    configuration["server"]["manager"] = {"name": manager, "settings": settings}
    # pygeoapi gives its templates one URL for all clients, so it is relative to the host.
    configuration["server"]["url"] = "/."
    return configuration


async def _service(request: Request) -> Service:
    return request.app.state.service


CurrentService = Annotated[Service, Depends(_service)]
"""A route's parameter of this type receives the service."""
