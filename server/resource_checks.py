"""What a server checks and says about its operator's pygeoapi configuration when it starts."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from pygeoapi.plugin import load_plugin
from pygeoapi.provider.base import ProviderConnectionError

from isolume.processes.framework.external import ExternalProcess
from isolume.server.configuration import configuration_error
from isolume.server.logs import without_secrets
from isolume.server.settings import ServerSettings

LOGGER = logging.getLogger(__name__)


def check_resources(settings: ServerSettings) -> None:
    """Refuse a processor or provider that cannot be loaded, and log each part of the file that is not followed."""
    configuration = settings.configuration
    for name, process in settings.offered_processes().items():
        if isinstance(process, ExternalProcess):
            with _loading(name, "processor"):
                LOGGER.info(
                    "resources.%s: %s, with the outputs %s", name, process.title, ", ".join(process.media_types)
                )
    for name, collection in configuration.resources("collection").items():
        for provider in collection["providers"]:
            with _loading(name, "provider"):
                load_plugin("provider", dict(provider))
    for warning in configuration.warnings:
        LOGGER.warning("%s", warning)
    if configuration.unused_keys:
        LOGGER.info("These parts of %s are not used: %s", settings.config, ", ".join(configuration.unused_keys))
    wanted = configuration.given.get("server", {}).get("bind", {}).get("host", settings.host)
    if wanted != settings.host and "host" not in settings.model_fields_set:
        LOGGER.warning(
            "Listening on %s only: server.bind.host %s needs tokens or --allow-anonymous.", settings.host, wanted
        )


@contextmanager
def _loading(name: str, part: str) -> Iterator[None]:
    try:
        yield
    except ProviderConnectionError:  # its database may come back
        LOGGER.warning("resources.%s: its %s cannot reach its data.", name, part)
    except Exception as error:
        reason = without_secrets(f"{type(error).__name__}: {error}")
        raise configuration_error(f"resources.{name}: its {part} cannot be loaded ({reason})") from None
