"""A nested process in the place of a scene."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from isolume.core.errors import InvalidParameterError

if TYPE_CHECKING:
    from isolume.processes.context import Context


def is_nested(reference: Any) -> bool:
    return isinstance(reference, dict) and "process" in reference


def nested_scenes(context: "Context", nested: Mapping[str, Any]) -> list[Any]:
    """Run it, and give a reference to each scene that it made."""
    results = context.run(str(nested["process"]), nested.get("inputs", {}))
    items = [results["item"]] if "item" in results else results.get("items", {}).get("features", [])
    return [item["id"] for item in items]


def nested_scene(context: "Context", nested: Mapping[str, Any]) -> Any:
    references = nested_scenes(context, nested)
    if len(references) != 1:
        raise InvalidParameterError(f"the nested process {nested['process']} makes {len(references)} scenes, not one")
    return references[0]
