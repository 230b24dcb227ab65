"""What a server needs beyond the settings of a process."""

import re
from functools import cached_property
from ipaddress import ip_address, ip_network
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self
from urllib.parse import urlsplit

from pydantic import Field, IPvAnyNetwork, SecretStr, ValidationError, field_validator, model_validator
from pydantic_settings import NoDecode

from isolume.core.errors import InvalidParameterError
from isolume.processes.framework.registry import Offered
from isolume.processes.runtime.settings import Settings
from isolume.server.logs import without_secrets

if TYPE_CHECKING:
    from isolume.server.configuration import Configuration

_PUBLIC_URL = re.compile(r"https?://[A-Za-z0-9.:\[\]_-]+(/[A-Za-z0-9._~-]+)*")

_AUTHORITY = re.compile(r"((?P<name>[a-z0-9._-]+)|\[(?P<address>[0-9a-f:.]+)\])(:\d{0,5})?")


class ServerSettings(Settings):
    """Each field is also an ISOLUME_* variable."""

    config: Path | None = None
    """A pygeoapi configuration: the server's metadata, the processes that it offers, and other resources."""
    host: str = "127.0.0.1"
    port: int = Field(default=5000, ge=0, le=65535)
    public_url: str | None = None
    """Where clients reach the server, with any path prefix. By default, what each request says."""
    trusted_proxy: Annotated[list[IPvAnyNetwork], NoDecode] = Field(
        default=[ip_network("127.0.0.1"), ip_network("::1")]
    )
    """The addresses whose Forwarded and X-Forwarded-* headers count."""
    trusted_host: Annotated[list[str], NoDecode] = Field(default_factory=list)
    """The names under which a server without tokens answers, besides loopback names and that of `public_url`."""
    cors_origin: Annotated[list[str], NoDecode] = Field(default_factory=list)
    """The web origins that may use the API. By default any may read, and write with a token."""

    tokens: SecretStr | None = None
    """NAME:TOKEN entries, separated by commas or white space."""
    token_file: Path | None = None
    public_catalogue: bool = False
    allow_anonymous: bool = False
    max_body_mb: float = Field(default=32, gt=0)
    max_upload_mb: float = Field(default=4096, gt=0)
    max_connections: int = Field(default=4096, ge=1)
    """Open connections. The limit on open files can lower it."""
    idle_seconds: float = Field(default=60, gt=0)
    """How long a client may be silent within a request or an answer."""

    workers: int = Field(default=2, ge=0, le=256)
    """Jobs that run at once, each in a process of its own. With 0, jobs are only queued."""
    queue_size: int = Field(default=1000, ge=1)
    """Jobs that may wait for a worker."""
    max_attempts: int = Field(default=3, ge=1)
    """How often a job is started before the loss of its worker fails it."""
    lease_seconds: float = Field(default=15, ge=1)
    """How long a running job may go without a heartbeat before it counts as lost."""
    job_seconds: float = Field(default=6 * 3600, gt=0)
    """How long one attempt at a job may run."""
    worker_memory_mb: float | None = Field(default=None, gt=0)
    drain_seconds: float = Field(default=25, ge=0)
    """How long running jobs may go on after SIGTERM."""
    retention_days: float | None = Field(default=None, gt=0, le=36500)
    reuse: bool = True
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    @field_validator("trusted_proxy", "trusted_host", "cors_origin", mode="before")
    @classmethod
    def _split_entries(cls, value: Any) -> Any:
        entries = value.replace(",", " ").split() if isinstance(value, str) else value
        return [str(entry).rstrip("/") for entry in entries]

    @field_validator("trusted_host")
    @classmethod
    def _plain_names(cls, entries: list[str]) -> list[str]:
        if not all(names := [host_name(entry) for entry in entries]):
            raise ValueError("expected host names, such as maps.example.org")
        return names

    @field_validator("public_url")
    @classmethod
    def _plain_url(cls, value: str | None) -> str | None:
        if value is not None and not _PUBLIC_URL.fullmatch(value := value.rstrip("/")):
            raise ValueError("expected a URL such as https://example.org/isolume")
        return value

    @model_validator(mode="after")
    def _take_address_from_config(self) -> Self:
        """Options and variables come first. The file alone never opens a server without tokens to the network."""
        server = self.configuration.given.get("server", {}) if self.config else {}
        bind, chosen = server.get("bind", {}), set(self.model_fields_set)
        may_listen_widely = bool(self.tokens or self.token_file or self.allow_anonymous)
        if "host" in bind and "host" not in chosen and (may_listen_widely or is_loopback(bind["host"])):
            self.host = bind["host"]
        if "port" in bind and "port" not in chosen:
            if not 0 <= bind["port"] <= 65535:
                raise InvalidParameterError("server.bind.port must be from 0 to 65535", "--config")
            self.port = bind["port"]
        if (url := server.get("url", "").rstrip("/")) and self.public_url is None:
            if not _PUBLIC_URL.fullmatch(url):
                raise InvalidParameterError("server.url must be a URL such as https://example.org/isolume", "--config")
            name = host_name(urlsplit(url).netloc)
            # A URL that only repeats where the server listens would be wrong as soon as --port differs.
            if urlsplit(url).path or not (is_loopback(name) or name == bind.get("host")):
                self.public_url = url
        return self

    @cached_property
    def configuration(self) -> "Configuration":
        """The file is read once. Workers get what was read with their copy of the settings."""
        from isolume.server.configuration import load_configuration  # pygeoapi is slow to import

        return load_configuration(self.config)

    @property
    def private_files(self) -> list[Path]:
        """No request may read these, wherever they lie. A configuration can hold the password of a database."""
        return [self.config.expanduser()] if self.config else []

    def offered_processes(self) -> Offered:
        return self.configuration.processes if self.config else super().offered_processes()

    def check_folders(self) -> None:
        for folder in self.allow_path:
            if not folder.expanduser().exists():
                raise InvalidParameterError(f"{folder} does not exist", "--allow-path")


def is_loopback(host: str) -> bool:
    try:
        return host == "localhost" or ip_address(host).is_loopback
    except ValueError:
        return False


def host_name(authority: str) -> str:
    """The name or address in `HOST` or `HOST:PORT`, in lower case and without brackets. Empty if it is malformed."""
    found = _AUTHORITY.fullmatch(authority.lower())
    return (found["name"] or found["address"]).removesuffix(".") if found else ""


def load_settings[Model: Settings](model: type[Model], **options: Any) -> Model:
    """Settings from the options that were given, then from the environment."""
    try:
        return model(**{name: value for name, value in options.items() if value not in (None, [])})
    except ValidationError as error:
        detail = error.errors()[0]
        name = str(detail["loc"][0]) if detail["loc"] else "settings"
        source = f"--{name.replace('_', '-')}" if options.get(name) is not None else f"ISOLUME_{name.upper()}"
        message = detail["msg"].removeprefix("Input ").removeprefix("Value error, ")
        raise InvalidParameterError(f"{message}, got {without_secrets(repr(detail['input']))}", source) from None
