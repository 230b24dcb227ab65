"""Another party's pygeoapi processor, which an operator offers beside our processes."""

import base64
import json
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from isolume.core.errors import InvalidParameterError
from isolume.processes.framework.declaration import Group, Output

RESULT = "result"
"""The one key of such a job's stored results. It holds what the processor returned, as a qualified value."""
_JSON = "application/json"
_MEDIA_TYPE = re.compile(r"[\w.+-]+/[\w.+-]+(;[ -~]*)?", re.ASCII)


class ExternalOutput(Output):
    """An output of an external process. Whatever its id, it is neither one of our items nor a report."""


@dataclass(frozen=True)
class ExternalProcess:
    """A `process` resource of a pygeoapi configuration. Its processor gets the inputs as they were sent."""

    id: str
    resource: Mapping[str, Any]
    language: str = "en-US"
    group = Group.OTHER

    @cached_property
    def described(self) -> dict[str, Any]:
        """The processor's own description, in one language, with the standard's defaults filled in."""
        from pygeoapi import l10n

        given = l10n.translate_struct(self._processor().metadata, l10n.str2locale(self.language))
        usual = {"description": "", "minOccurs": 1, "maxOccurs": 1, "schema": {}}
        filled = {
            part: {name: {"title": name} | usual | entry for name, entry in given[part].items()}
            for part in ("inputs", "outputs")
        }
        example: dict[str, Any] = {"inputs": {}} | (given.get("example") or {})
        return {"title": self.id, "description": ""} | given | filled | {"id": self.id, "example": example}

    @property
    def title(self) -> str:
        return str(self.described["title"])

    @property
    def description(self) -> str:
        return str(self.described["description"])

    @property
    def outputs(self) -> tuple[Output, ...]:
        return tuple(
            ExternalOutput(name, entry["title"], "", media_type=_checked(entry["schema"].get("contentMediaType")))
            for name, entry in self.described["outputs"].items()
        ) or (ExternalOutput(RESULT, "Result", ""),)

    @property
    def media_types(self) -> dict[str, str]:
        """That of each output, by its id."""
        return {output.id: output.media_type for output in self.outputs}

    def run(self, inputs: Mapping[str, Any], job_id: str, outputs: Mapping[str, Any] | None = None) -> dict[str, Any]:
        """Run the processor here, and return the job's results in stored form."""
        from pygeoapi.process.base import ProcessorGenericError
        from pygeoapi.util import json_serial

        processor = self._processor()
        processor.set_job_id(job_id)
        try:
            media_type, value = processor.execute(
                dict(inputs), **({"outputs": outputs} if processor.supports_outputs else {})
            )
        except ProcessorGenericError as error:  # raised on purpose, so its text is meant for the client
            raise InvalidParameterError(str(error.user_msg or error.args[0] or error.default_msg)) from error
        media_type = _checked(media_type)
        if isinstance(value, bytes) and _is_json(media_type):
            with suppress(ValueError):
                value = json.loads(value)
        if isinstance(value, bytes):
            media_type = "application/octet-stream" if _is_json(media_type) else media_type
            return {RESULT: {"value": base64.b64encode(value).decode(), "mediaType": media_type, "encoding": "base64"}}
        plain = json.loads(json.dumps(value, default=json_serial), parse_constant=lambda _: None)  # JSON has no NaN
        return {RESULT: {"value": plain, "mediaType": media_type}}

    def _processor(self) -> Any:
        from pygeoapi.plugin import load_plugin

        processor = load_plugin("process", dict(self.resource["processor"]))
        processor.allow_internal_requests = self.resource.get("allow_internal_requests", False)
        return processor


def whole_result(stored: Mapping[str, Any], output_id: str = RESULT) -> tuple[Output, Any]:
    """What a processor returned, as one output and its value."""
    result = stored[RESULT]
    schema = {"contentEncoding": result["encoding"]} if "encoding" in result else {}
    return ExternalOutput(output_id, output_id, "", schema, result["mediaType"]), result["value"]


def split_result(stored: Mapping[str, Any], media_types: Mapping[str, str]) -> dict[str, tuple[Output, Any]]:
    """Each output of what a processor returned, and its value, by id.

    pygeoapi prescribes no form. An object whose keys are declared outputs is taken as a map of them, and anything
    else as the value of the first output.
    """
    first = next(iter(media_types))
    output, value = whole_result(stored, first)
    if isinstance(value, dict) and value and value.keys() <= media_types.keys():
        return {name: (ExternalOutput(name, name, "", {}, media_types[name]), entry) for name, entry in value.items()}
    return {first: (output, value)}


def _is_json(media_type: str) -> bool:
    return media_type.endswith("json")


def _checked(media_type: Any) -> str:
    """It becomes a header, and a processor may have taken it from the request."""
    text = media_type if isinstance(media_type, str) and _MEDIA_TYPE.fullmatch(media_type) else _JSON
    return bare if _is_json(bare := text.partition(";")[0]) else text
