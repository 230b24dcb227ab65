"""Errors and warnings. The server maps an error's class to an HTTP status and an exit code."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass


class IsolumeError(Exception):
    """The root of every error raised on purpose. Its message is written for the user."""

    code = "error"


class InputError(IsolumeError):
    """The request cannot succeed as it stands.

    Parameters
    ----------
    message : str
        The cause, and what to try.
    input_name : str, optional
        The input or argument that is at fault.
    """

    code = "bad-input"

    def __init__(self, message: str, input_name: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.input_name = input_name

    def __str__(self) -> str:
        return f"{self.input_name}: {self.message}" if self.input_name else self.message


class InvalidParameterError(InputError):
    """An input is absent, unknown, of the wrong type or out of range."""

    code = "invalid-parameter"


class NoSuchProcessError(InputError):
    """No process has this id."""

    code = "no-such-process"


class AccessDeniedError(InputError):
    """A path or host lies outside what the operator allows."""

    code = "access-denied"


class UnreadableProductError(InputError):
    """A file is absent, damaged or of an unknown kind."""

    code = "unreadable-product"


class MissingBandError(InputError):
    """A band that the method needs is not in the scene."""

    code = "missing-band"


class MissingMetadataError(InputError):
    """Calibration, angles, time or georeferencing that the method needs is unknown."""

    code = "missing-metadata"


class WrongQuantityError(InputError):
    """The pixels are not what the method starts from; for example, they are already corrected."""

    code = "wrong-quantity"


class LowSunError(InputError):
    """The sun is below the horizon, or too low for the method."""

    code = "low-sun"


class NoOverlapError(InputError):
    """Inputs that must cover the same ground do not."""

    code = "no-overlap"


class NoValidPixelsError(InputError):
    """Too few pixels are left once fill, saturation and cloud are taken out."""

    code = "no-valid-pixels"


class AssumptionError(InputError):
    """The data break an assumption of the method, so its result would be wrong."""

    code = "assumption-failed"


class LimitExceededError(InputError):
    """An input is larger than a stated limit."""

    code = "limit-exceeded"


class UnavailableError(IsolumeError):
    """A program, extra or remote service that the request needs cannot be used."""

    code = "unavailable"


@dataclass(frozen=True)
class Notice:
    """A warning for the report: the result exists, but there is a reason to doubt it."""

    code: str
    message: str


@contextmanager
def naming_input(input_name: str) -> Iterator[None]:
    """Give `input_name` to any `InputError` raised inside the block that does not name an input yet."""
    try:
        yield
    except InputError as error:
        error.input_name = error.input_name or input_name
        raise
