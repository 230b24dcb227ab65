"""Errors as clients see them: the one map from an error's class to an HTTP status and a problem document."""

from http import HTTPStatus
from typing import Any

from isolume.core import errors
from isolume.core.errors import InputError, IsolumeError
from isolume.server.logs import without_secrets
from isolume.stac.storage import WrongStorageError

type Problem = dict[str, Any]
"""An RFC 7807 document, with the error's `code`, and the `input` at fault where that is known."""


class NotFoundError(InputError):
    """No item, collection or asset has this id."""

    code = "not-found"


class NoSuchJobError(NotFoundError):
    """No job has this id."""

    code = "no-such-job"


class ResultNotReadyError(NotFoundError):
    """The job has not ended yet."""

    code = "result-not-ready"


class ResultNotAvailableError(NotFoundError):
    """The job was dismissed, or made no such output."""

    code = "result-not-available"


class UnauthorizedError(InputError):
    """The request has no valid token."""

    code = "unauthorized"


class ConflictError(InputError):
    """The request clashes with what is already there."""

    code = "conflict"


class TooLargeError(errors.LimitExceededError):
    """The body of the request is larger than the operator allows."""


class QueueFullError(errors.UnavailableError):
    """As many jobs are waiting as the operator allows."""

    code = "queue-full"


class WorkerLostError(IsolumeError):
    """The worker process ended during every attempt at the job."""

    code = "worker-lost"


class TimeLimitError(IsolumeError):
    """The job ran for longer than the operator allows."""

    code = "time-limit"


class OutOfMemoryError(IsolumeError):
    """The job needed more memory than its worker has."""

    code = "out-of-memory"


class DiskFullError(IsolumeError):
    """There was no room for the job's files."""

    code = "disk-full"


_STATUS = {
    UnauthorizedError: HTTPStatus.UNAUTHORIZED,
    ConflictError: HTTPStatus.CONFLICT,
    WrongStorageError: HTTPStatus.CONFLICT,
    TooLargeError: HTTPStatus.REQUEST_ENTITY_TOO_LARGE,
    DiskFullError: HTTPStatus.INSUFFICIENT_STORAGE,
    errors.NoSuchProcessError: HTTPStatus.NOT_FOUND,
    NotFoundError: HTTPStatus.NOT_FOUND,
    errors.AccessDeniedError: HTTPStatus.FORBIDDEN,
    InputError: HTTPStatus.BAD_REQUEST,
    errors.UnavailableError: HTTPStatus.SERVICE_UNAVAILABLE,
    IsolumeError: HTTPStatus.INTERNAL_SERVER_ERROR,
}
_STANDARD_CODES = {"no-such-process", "no-such-job", "result-not-ready"}
_STANDARD_TYPES = "http://www.opengis.net/def/exceptions/ogcapi-processes-1/1.0/"


def problem(status: int, code: str, detail: str) -> Problem:
    detail = without_secrets(detail)
    return {
        "type": _STANDARD_TYPES + code if code in _STANDARD_CODES else f"urn:isolume:error:{code}",
        "title": code.replace("-", " ").capitalize(),
        "status": int(status),
        "detail": detail,
        "description": detail,  # the name that OWSLib, pygeoapi and STAC clients read
        "code": code,
    }


def to_problem(error: BaseException) -> Problem:
    """Only the message of an error raised on purpose is shown."""
    if not isinstance(error, IsolumeError):
        return problem(500, "internal-error", "Internal error. The server's log has the cause.")
    status = next(_STATUS[kind] for kind in type(error).__mro__ if kind in _STATUS)
    name = getattr(error, "input_name", None)
    return problem(status, error.code, str(error)) | ({"input": without_secrets(name)} if name else {})


def from_problem(document: Problem, status: int) -> IsolumeError:
    """The error that a server reported, as the class it had there if that is one of ours."""
    detail = str(document.get("detail") or document.get("description") or f"The server answered {status}.")
    known = [kind for kind in vars(errors).values() if getattr(kind, "code", "") == document.get("code")]
    kind = known[0] if known else InputError if 400 <= status < 500 and status != 429 else IsolumeError
    name = document.get("input")
    return kind(detail.removeprefix(f"{name}: "), name) if issubclass(kind, InputError) else kind(detail)
