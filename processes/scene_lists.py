"""A `scenes` input as one reference for each scene."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from isolume.core.errors import InvalidParameterError
from isolume.processes.workflows import is_nested, nested_scenes

if TYPE_CHECKING:
    from isolume.processes.context import Context


def expand_references(context: "Context", references: Sequence[Any]) -> list[Any]:
    expanded: list[Any] = []
    for reference in references:
        if is_nested(reference):
            expanded.extend(nested_scenes(context, reference))
        elif isinstance(reference, dict) and reference.get("type") == "FeatureCollection":
            if not isinstance(reference.get("features"), list):
                raise InvalidParameterError("the ItemCollection has no list of features")
            expanded.extend(reference["features"])
        else:
            expanded.append(reference)
    return expanded
