"""`echo`, with the kinds of input that the OGC test suite looks for."""

import base64
import time
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, WithJsonSchema

from isolume.processes.framework.declaration import REPORT, Group, Output, Results, process
from isolume.processes.framework.inputs import Inputs, as_list, option
from isolume.processes.runtime.context import Context

_CRS84 = "http://www.opengis.net/def/crs/OGC/1.3/CRS84"
_BYTES = "application/octet-stream"
_BINARY = {"type": "string", "format": "byte", "contentEncoding": "base64", "contentMediaType": _BYTES}
_NUMBERS = {"type": "array", "items": {"type": "number"}}
_BOX = {
    "type": "object",
    "format": "ogc-bbox",
    "required": ["bbox"],
    "properties": {
        "bbox": {"type": "array", "items": {"type": "number"}, "minItems": 4, "maxItems": 6},
        "crs": {"type": "string", "default": _CRS84},
    },
}


def _base64(text: str) -> str:
    base64.b64decode(text, validate=True)
    return text


class _Box(Inputs):
    bbox: list[float | int] = Field(min_length=4, max_length=6)
    crs: str = _CRS84


class EchoInputs(Inputs):
    text: str = option("", title="Text", description="Any text.")
    pause: int = option(0, title="Pause", description="How long to wait before answering.", unit="s", ge=0, le=600)
    array: Annotated[list[float | int], BeforeValidator(as_list), WithJsonSchema(_NUMBERS)] | None = option(
        None, title="Array", description="Some numbers."
    )
    object: dict[str, Any] | None = option(None, title="Object", description="Any JSON object.")
    bbox: Annotated[_Box, WithJsonSchema(_BOX)] | None = option(
        None,
        title="Bounding box",
        description='{"bbox": [west, south, east, north]}, with any "crs". By default, CRS84.',
    )
    binary: Annotated[str, AfterValidator(_base64), WithJsonSchema(_BINARY)] | None = option(
        None, title="Binary", description="Any bytes, in base64."
    )


@process(
    "echo",
    title="Echo",
    group=Group.CONFORMANCE,
    example={"text": "Hello", "pause": 1},
    outputs=(
        Output("text", "Text", "The text.", {"type": "string"}, "text/plain"),
        Output("array", "Array", "The numbers, if given.", _NUMBERS),
        Output("object", "Object", "The object, if given."),
        Output("bbox", "Bounding box", "The bounding box, if given.", _BOX),
        Output("binary", "Binary", "The bytes, if given.", _BINARY, _BYTES),
        REPORT,
    ),
)
def echo(inputs: EchoInputs, context: Context) -> Results:
    """Returns each input as the output of the same id. It is for testing a client or a deployment."""
    tenths = inputs.pause * 10
    for _ in context.progress.track(range(tenths), tenths, "Pausing"):
        time.sleep(0.1)
    return inputs.model_dump(exclude={"pause"}, exclude_none=True) | {"report": {"summary": "Echoed the inputs."}}
