"""What every route shares: the settings, pygeoapi, the catalogue and the jobs."""

import logging
from copy import copy, deepcopy
from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Request
from pygeoapi.api import API
from starlette.types import Scope

from isolume.processes.framework.external import ExternalProcess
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
        api.config = api.config | {"server": api.config["server"] | {"url": api.base_url}}
        return api


def create_service(settings: ServerSettings) -> Service:
    tokens = Tokens(settings)
    api = _start_pygeoapi(settings)
    return Service(settings, api, api.manager, Catalogue(api.manager.queue.database), tokens)


def base_url(request: Request) -> str:
    """The server's URL for this client, with no trailing slash."""
    return str(request.base_url).rstrip("/")


def route_path(scope: Scope) -> str:
    """The path of a request, less the server's prefix."""
    return scope["path"].removeprefix(scope.get("app_root_path", scope.get("root_path", ""))) or "/"


def _start_pygeoapi(settings: ServerSettings) -> API:
    document = deepcopy(settings.configuration.document)
    for name, process in settings.offered_processes().items():
        if not isinstance(process, ExternalProcess):  # it can be dismissed here, and can answer with links
            document["resources"][name]["processor"]["isolume"] = True
    manager = f"{JobManager.__module__}.{JobManager.__name__}"
    document["server"]["manager"] = {"name": manager, "settings": settings}
    placeholder = logging.NullHandler()  # pygeoapi would set up the root logger if that had no handler
    logging.root.addHandler(placeholder)
    try:
        return API(document, openapi={})
    finally:
        logging.root.removeHandler(placeholder)


async def _service(request: Request) -> Service:
    return request.app.state.service


CurrentService = Annotated[Service, Depends(_service)]
"""A route's parameter of this type receives the service."""
