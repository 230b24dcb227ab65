"""Any error of a request as a response."""

import logging
from http import HTTPStatus

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from sqlalchemy.exc import OperationalError
from starlette.exceptions import HTTPException

from isolume.core.errors import InvalidParameterError, IsolumeError, UnavailableError
from isolume.server.problems import problem, to_problem
from isolume.server.web.respond import respond_problem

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
    else:
        LOGGER.error("%s %r failed", request.method, request.scope["path"], exc_info=error)
        is_database = isinstance(error, OperationalError)
        document = to_problem(UnavailableError("The database cannot be used just now.") if is_database else error)
    return respond_problem(request, document, _HEADERS.get(document["status"], {}) | headers)
