"""Describe the interface of the installed isolume, and list what it no longer offers of a released one.

The files in `release-0.1.0/` were written from commit 2591e49 with these functions. Nothing in the project
writes them again.
"""

import dataclasses
import enum
import importlib
import inspect

_LOWER_LIMITS = ("minimum", "exclusiveMinimum", "minItems", "minLength")
_UPPER_LIMITS = ("maximum", "exclusiveMaximum", "maxItems", "maxLength")
_CONSTRAINTS = ("type", "enum", "pattern", "required", *_LOWER_LIMITS, *_UPPER_LIMITS)
_CHOICES = ("oneOf", "anyOf")


def parameters(function):
    """A callable's parameters as words: `x` is required, `x=` is optional, and `/` and `*` are as in Python."""
    try:
        listed = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        return None
    bare = [p.replace(annotation=p.empty, default=p.empty if p.default is p.empty else ...) for p in listed]
    return str(inspect.Signature(bare))[1:-1].replace("=Ellipsis", "=").replace(",", "")


def members(cls):
    """The public attributes that a class or one of its isolume bases defines."""
    ours = [base for base in cls.__mro__ if base.__module__.startswith("isolume")]
    names = {name for base in ours for name in (*vars(base), *inspect.get_annotations(base))}
    return sorted(name for name in names if name == "__call__" or not name.startswith(("_", "model_")))


def describe_value(value):
    """The parameters of a function; the parameters and members of a class; None for anything else."""
    if inspect.isclass(value) and value.__module__.startswith("isolume"):
        found = {name: describe_value(inspect.getattr_static(value, name, None)) for name in members(value)}
        if issubclass(value, enum.Enum):
            return found | {name: f"== {member.value!r}" for name, member in value.__members__.items()}
        has_own_arguments = dataclasses.is_dataclass(value) or issubclass(value, tuple)
        has_own_arguments |= getattr(value.__init__, "__module__", "").startswith("isolume")
        return found | ({"()": parameters(value)} if has_own_arguments else {})
    value = inspect.unwrap(value) if callable(value) else value
    return parameters(value) if inspect.isfunction(value) else None


def _signature(words):
    """Positional names in order, names that may be given by keyword, required names, and `*args` or `**kwargs`."""
    words = words.split()
    names = [word.rstrip("=") for word in words]
    star = next((index for index, name in enumerate(names) if name.startswith("*")), len(names))
    slash = names.index("/") if "/" in names else 0
    plain = [name for name in names if name.isidentifier()]
    return (
        [name for name in names[:star] if name in plain],
        {name for name in names[slash:] if name in plain},
        {word for word in words if word in plain},
        {name.count("*") for name in names if name.startswith("*") and name != "*"},
    )


def accepts_every_call(released, current):
    """Whether each call that fitted the released parameters fits the current ones, with the same meaning."""
    (old_order, old_keywords, old_required, old_stars), new = _signature(released), _signature(current)
    order, keywords, required, stars = new
    same_places = len(order) >= len(old_order) and all(
        old == now or old not in old_keywords for old, now in zip(old_order, order, strict=False)
    )
    renamed = dict(zip(order, old_order, strict=False))
    nothing_new_is_required = {renamed.get(name, name) for name in required} <= old_required
    return same_places and old_keywords <= keywords and nothing_new_is_required and old_stars <= stars


def value_breaks(place, released, current):
    if isinstance(released, dict):
        if not isinstance(current, dict):
            return [f"{place} is no longer a class"]
        gone = [f"{place}.{name} is gone" for name in released if name not in current]
        kept = (name for name in released if name in current)
        return gone + [text for name in kept for text in value_breaks(f"{place}.{name}", released[name], current[name])]
    if released is None or released == current:
        return []
    is_call = not released.startswith("==") and isinstance(current, str)
    return [] if is_call and accepts_every_call(released, current) else [f"{place} was ({released}), is ({current})"]


def module_breaks(module_name, released):
    """What a module no longer offers of its released names."""
    module = importlib.import_module(module_name)
    current = {name: describe_value(getattr(module, name)) for name in released if hasattr(module, name)}
    return value_breaks(module_name, released, current)


def accepted_values(schema):
    """The parts of a JSON schema that decide which values it takes."""
    kept = {key: schema[key] for key in _CONSTRAINTS if key in schema}
    if choices := [choice for key in _CHOICES for choice in schema.get(key, [])]:
        kept["anyOf"] = [accepted_values(choice) for choice in choices]
    if isinstance(schema.get("items"), dict):
        kept["items"] = accepted_values(schema["items"])
    return kept


def takes_all_of(released, current):
    """Whether the current schema takes every value that the released one took."""
    if "anyOf" in released:
        return all(takes_all_of(choice, current) for choice in released["anyOf"])
    if "anyOf" in current:
        return any(takes_all_of(released, choice) for choice in current["anyOf"])
    kinds = (released.get("type"), current.get("type", released.get("type")))
    return (
        (kinds[0] == kinds[1] or kinds == ("integer", "number"))
        and ("enum" not in current or all(value in current["enum"] for value in released.get("enum", [...])))
        and current.get("pattern") in (None, released.get("pattern"))
        and set(current.get("required", ())) <= set(released.get("required", ()))
        and all(key in released and current[key] <= released[key] for key in _LOWER_LIMITS if current.get(key))
        and all(key in released and current[key] >= released[key] for key in _UPPER_LIMITS if key in current)
        and takes_all_of_items(released, current)
    )


def takes_all_of_items(released, current):
    return "items" not in current or takes_all_of(released.get("items", {}), current["items"])


def describe_processes():
    from isolume.processes.framework.ogc_description import describe
    from isolume.processes.framework.registry import all_processes

    def entry(given):
        most = given.get("maxOccurs", 1)
        return {"min": given.get("minOccurs", 1), "max": most, "schema": accepted_values(given["schema"])}

    documents = {name: describe(process) for name, process in all_processes().items()}
    return {
        name: {"inputs": {key: entry(x) for key, x in found["inputs"].items()}, "outputs": list(found["outputs"])}
        for name, found in documents.items()
    }


def process_breaks(released, current):
    found = [f"the output {name} is gone" for name in released["outputs"] if name not in current["outputs"]]
    for name, old in released["inputs"].items():
        new = current["inputs"].get(name)
        if new is None:
            found.append(f"the input {name} is gone")
            continue
        old_most, most = (float("inf") if x["max"] == "unbounded" else x["max"] for x in (old, new))
        if new["min"] > old["min"] or most < old_most or not takes_all_of(old["schema"], new["schema"]):
            found.append(f"the input {name} takes less than it did")
    added = {name: entry for name, entry in current["inputs"].items() if name not in released["inputs"]}
    return found + [f"the new input {name} is required" for name, entry in added.items() if entry["min"]]


def describe_commands():
    """For each command: its arguments in order, its flags with their variables, and what must be given."""
    import typer.main

    from isolume.server.cli import create_cli

    def describe(command):
        options = [p for p in command.params if p.param_type_name == "option"]
        return {
            "arguments": [p.name for p in command.params if p not in options],
            "flags": sorted(
                word for p in options for word in (*p.opts, *p.secondary_opts, *([p.envvar] if p.envvar else []))
            ),
            "required": sorted(p.opts[0] for p in command.params if p.required),
        }

    group = typer.main.get_command(create_cli())
    return {"": describe(group)} | {name: describe(command) for name, command in group.commands.items()}


def command_breaks(released, current):
    found = [f"{flag} is gone" for flag in released["flags"] if flag not in current["flags"]]
    if current["arguments"][: len(released["arguments"])] != released["arguments"]:
        found.append("the arguments have changed")
    return found + [f"{name} is now required" for name in current["required"] if name not in released["required"]]


def describe_routes(data_dir):
    """Each route as `METHOD /path`, and each mounted folder as `MOUNT /path`."""
    from fastapi.routing import iter_route_contexts

    from isolume.server.app import create_app
    from isolume.server.settings import ServerSettings

    routes = iter_route_contexts(create_app(ServerSettings(data_dir=data_dir, workers=0)).routes)
    return sorted({f"{method} {route.path}" for route in routes for method in route.methods or ["MOUNT"]})
