"""Any error of a request as a response."""

import logging
from http import HTTPStatus

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from sqlalchemy.exc import SQLAlchemyError
from starlette.exceptions import HTTPException

from isolume.core.errors import InvalidParameterError, IsolumeError, UnavailableError
from isolume.server.problems import DiskFullError, problem, to_problem
from isolume.server.web.respond import respond_problem
from isolume.stac.catalogue.database import is_outage
from isolume.stac.storage.room import says_no_room

LOGGER = logging.getLogger(__name__)
_HEADERS = {401: {"WWW-Authenticate": 'Bearer realm="isolume"'}, 503: {"Retry-After": "10"}}


def answer_error(request: Request, error: Exception) -> Response:
    headers: dict[str, str] = {}
    if isinstance(error, HTTPException):
        phrase = "limit exceeded" if error.status_code == 413 else HTTPStatus(error.status_code).phrase
        document = problem(error.status_code, phrase.lower().replace(" ", "-"), str(error.detail))
        headers |= error.headers or {}
    elif isinstance(error, RequestValidationError):
        detail = error.errors()[0]
        name = next((part for part in detail["loc"][1:] if isinstance(part, str)), "body")
        document = to_problem(InvalidParameterError(detail["msg"].removeprefix("Value error, "), name))
    elif isinstance(error, IsolumeError):
        document = to_problem(error)
    elif isinstance(error, SQLAlchemyError) and says_no_room(error):
        LOGGER.error("%s %r failed: the disk is full", request.method, request.scope["path"])
        document = to_problem(DiskFullError("The server's disk is full. Dismiss jobs, or delete items or uploads."))
    elif is_outage(error):
        LOGGER.error("%s %r failed: %s", request.method, request.scope["path"], getattr(error, "orig", error))
        document = to_problem(UnavailableError("The database cannot be used just now."))
    else:
        LOGGER.error("%s %r failed", request.method, request.scope["path"], exc_info=error)
        document = to_problem(error)
    return respond_problem(request, document, _HEADERS.get(document["status"], {}) | headers)
