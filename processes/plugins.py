"""Every process as a pygeoapi processor: `dos1` is `isolume.processes.plugins.Dos1`, and so on."""

import logging
from functools import cache
from typing import Any, ClassVar

from pygeoapi.process.base import BaseProcessor, ProcessorExecuteError

from isolume.core.errors import InvalidParameterError, IsolumeError
from isolume.processes.framework.declaration import Process
from isolume.processes.framework.ogc_description import describe, plain_inputs
from isolume.processes.framework.registry import OfferedProcess, all_processes
from isolume.processes.runtime.settings import Settings
from isolume.stac.items.links import UrlLocator

LOGGER = logging.getLogger(__name__)


class Processor(BaseProcessor):
    """Runs one process inside any pygeoapi, reading only what the settings allow.

    Settings are ISOLUME_* variables, or keys beside the processor's `name` (`data_dir`, `allow_path` …).
    Results name local files, unless the key `url` gives an `isolume serve` on the same data directory.
    """

    process: ClassVar[Process]

    def __init__(self, processor_def: dict[str, Any]) -> None:
        # Only `isolume serve` can stop a job, or answer with a link.
        offered = {"jobControlOptions": ["sync-execute", "async-execute"], "outputTransmission": ["value"]}
        super().__init__(processor_def, describe(self.process) | ({} if processor_def.get("isolume") else offered))
        self.supports_outputs = True
        self.definition = processor_def

    def execute(self, data: Any, outputs: Any = None) -> tuple[str, dict[str, Any]]:
        from isolume.processes.runtime.execution import execute

        url = self.definition.get("url", "").rstrip("/") or None
        try:
            wanted = select_outputs(self.process, outputs)
            given = {key: value for key, value in self.definition.items() if key in Settings.model_fields}
            settings = Settings(**given)
            results = execute(self.process.id, plain_inputs(data, self.process), settings=settings, base_url=url)
        except IsolumeError as error:
            raise ProcessorExecuteError(user_msg=str(error)) from error
        except Exception as error:  # pygeoapi would show its text to the client
            LOGGER.exception("%s failed", self.process.id)
            raise ProcessorExecuteError(user_msg="Internal error. The server's log has the cause.") from error
        locator = UrlLocator(url) if url else settings.open_storage().locator
        return "application/json", locator.render({key: results[key] for key in wanted if key in results})


def select_outputs(process: OfferedProcess, requested: Any) -> list[str]:
    """The ids named in the `outputs` of an execute request; all, if it names none."""
    known = [output.id for output in process.outputs]
    if requested and not isinstance(requested, dict):
        raise InvalidParameterError(f'expected an object, such as {{"{known[0]}": {{}}}}', "outputs")
    for name in requested or ():
        if name not in known:
            message = f"{process.id} has no output {name[:80]!r}, only {', '.join(known)}"
            raise InvalidParameterError(message, "outputs")
    return list(requested or known)


def resources() -> dict[str, Any]:
    """The `resources` of a pygeoapi configuration that serves every process."""
    return {
        plugin.process.id: {"type": "process", "processor": {"name": f"{__name__}.{name}"}}
        for name, plugin in _plugins().items()
    }


@cache
def _plugins() -> dict[str, type[Processor]]:
    names = {key.title().replace("-", ""): process for key, process in all_processes().items()}
    return {
        name: type(name, (Processor,), {"process": process, "__doc__": process.title, "__module__": __name__})
        for name, process in names.items()
    }


def __getattr__(name: str) -> type[Processor]:
    if name.startswith("_") or name not in _plugins():
        raise AttributeError(f"{__name__} has no processor {name!r}")
    return _plugins()[name]
