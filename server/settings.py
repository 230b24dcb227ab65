"""What a server needs beyond the settings of a process."""

from typing import Any, Literal

from pydantic import Field, ValidationError

from isolume.core.errors import InvalidParameterError
from isolume.processes.settings import Settings


class ServerSettings(Settings):
    """Each field is also an ISOLUME_* variable."""

    host: str = "127.0.0.1"
    port: int = Field(default=5000, ge=0, le=65535)
    workers: int = Field(default=2, ge=0, le=256)
    """Jobs that run at once, each in a process of its own. With 0, jobs are only queued."""
    queue_size: int = Field(default=1000, ge=1)
    """Jobs that may wait for a worker."""
    max_attempts: int = Field(default=3, ge=1)
    """How often a job is started before the loss of its worker fails it."""
    lease_seconds: float = Field(default=15, ge=1)
    """How long a running job may go without a heartbeat before it counts as lost."""
    log_level: Literal["debug", "info", "warning", "error"] = "info"


def load_settings[Model: Settings](model: type[Model], **options: Any) -> Model:
    """Settings from the options that were given, then from the environment."""
    try:
        return model(**{name: value for name, value in options.items() if value not in (None, [])})
    except ValidationError as error:
        detail = error.errors()[0]
        name = str(detail["loc"][0])
        source = f"--{name.replace('_', '-')}" if options.get(name) is not None else f"ISOLUME_{name.upper()}"
        message = detail["msg"].removeprefix("Input ")
        raise InvalidParameterError(f"{message}, got {detail['input']!r}", source) from None
