"""Make docs/core.md from the docstrings of `isolume.core`, and say what a docstring lacks."""

import ast
import dataclasses
import enum
import importlib
import inspect
import itertools
import pkgutil
import re
import textwrap
from collections.abc import Iterator
from functools import cached_property
from types import ModuleType
from typing import Any

import isolume.core

INTRODUCTION = """\
# The core library

`isolume.core` holds every method as functions on numpy arrays. It needs no files and no server: the processes open
their inputs, call these same functions, and write the results. Import a name from its package, as in
`from isolume.core.atmosphere import dos3`. The examples assume such imports, and `import numpy as np`.
The tests run them.

Units stand in square brackets. Reflectance is a fraction from 0 to 1. [References](references.md) gives each cited work
in full. `make generated` writes this page from the docstrings, and `help()` shows the same text."""
_HEADING = re.compile(r"^(\w[\w ]*)\n-{3,}$", re.MULTILINE)
_ENTRY = re.compile(r"^(\S.*)((?:\n(?: .*|(?=\n+ )))*)", re.MULTILINE)
_TABLES = {"Parameters": "Parameter", "Attributes": "Attribute"}
_LISTS = ("Returns", "Yields", "Raises")


def packages() -> list[ModuleType]:
    """`isolume.core`, and every package below it."""
    found = pkgutil.walk_packages(isolume.core.__path__, "isolume.core.")
    return [isolume.core, *(importlib.import_module(module.name) for module in found if module.ispkg)]


def exports(package: ModuleType) -> dict[str, Any]:
    """What a package offers by name, without its subpackages."""
    offered = {name: getattr(package, name) for name in getattr(package, "__all__", ())}
    return {name: value for name, value in offered.items() if not inspect.ismodule(value)}


def split_sections(docstring: str) -> dict[str, str]:
    """The sections of a numpy-style docstring by heading. The text before the first heading is under ''."""
    first, *rest = _HEADING.split(inspect.cleandoc(docstring))
    return {"": first.strip()} | {heading: text.strip("\n") for heading, text in itertools.batched(rest, 2)}


def split_entries(section: str) -> list[tuple[str, str, str]]:
    """The name, type and description of each entry in a section such as Parameters."""
    entries = ((*head.partition(" :")[::2], text) for head, text in _ENTRY.findall(section))
    return [(name.strip(), kind.strip(), " ".join(text.split())) for name, kind, text in entries]


def assigned_docstrings(owner: Any) -> dict[str, str]:
    """For each name that a module or class assigns, the string that follows the assignment, or ''."""
    tree: Any = ast.parse(textwrap.dedent(inspect.getsource(owner)))
    body = tree.body if inspect.ismodule(owner) else tree.body[0].body
    found = {}
    for statement, following in itertools.pairwise([*body, None]):
        if isinstance(statement, ast.Assign | ast.AnnAssign | ast.TypeAlias):
            text = following.value.value if isinstance(getattr(following, "value", None), ast.Constant) else ""
            text = " ".join(text.split()) if isinstance(following, ast.Expr) and isinstance(text, str) else ""
            names = (node for node in ast.walk(statement) if isinstance(node, ast.Name))
            found |= {node.id: text for node in names if isinstance(node.ctx, ast.Store)}
    return found


def constant_docstring(package: ModuleType, name: str) -> str:
    """What the module that defines a constant or a type alias says of it."""
    for module in pkgutil.iter_modules(package.__path__, f"{package.__name__}."):
        source = importlib.import_module(module.name)
        if vars(source).get(name) is getattr(package, name) and (text := assigned_docstrings(source).get(name)):
            return text
    return ""


def methods(cls: type) -> Iterator[tuple[str, Any, bool]]:
    """The name and function of each public method or property of a class, and whether it is a property."""
    for name, member in vars(cls).items():
        if name.startswith("_") and name != "__call__":
            continue
        if isinstance(member, property | cached_property):
            yield name, member.fget if isinstance(member, property) else member.func, True
        elif inspect.isfunction(function := getattr(member, "__func__", member)):
            yield name, function, False


def _parameters(function: Any) -> list[inspect.Parameter]:
    return [each for each in inspect.signature(function).parameters.values() if each.name not in ("self", "cls")]


def _described(sections: dict[str, str], heading: str) -> set[str]:
    entries = split_entries(sections.get(heading, ""))
    return {name.strip(" *") for names, _, text in entries if text for name in names.split(",")}


def _field_docstrings(cls: type) -> dict[str, str]:
    ours = [base for base in reversed(cls.__mro__) if base.__module__ == cls.__module__]
    return {name: text for base in ours for name, text in assigned_docstrings(base).items() if text}


def function_faults(function: Any) -> list[str]:
    """What a function's docstring lacks: each parameter under Parameters, and the result under Returns."""
    if not function.__doc__:
        return ["it has no docstring"]
    sections, names = split_sections(function.__doc__), [each.name for each in _parameters(function)]
    described = _described(sections, "Parameters")
    faults = [f"Parameters does not describe {name}" for name in names if name not in described]
    faults += [f"Parameters describes {name}, which it does not take" for name in sorted(described - set(names))]
    result = split_entries(sections.get("Returns") or sections.get("Yields", ""))
    if inspect.signature(function).return_annotation is not None and not (result and all(x[2] for x in result)):
        faults.append("Returns does not describe the result")
    return faults


def class_faults(cls: type) -> list[str]:
    """What the docstrings of a class lack. A method may name its parameters in backticks, in place of a section."""
    if not cls.__doc__ or cls.__doc__.startswith(f"{cls.__name__}("):  # the second is what a dataclass makes up
        return ["it has no docstring"]
    sections = split_sections(cls.__doc__)
    described = _described(sections, "Parameters") | _described(sections, "Attributes") | set(_field_docstrings(cls))
    has_arguments = dataclasses.is_dataclass(cls) or issubclass(cls, tuple) or "__init__" in vars(cls)
    names = [each.name for each in _parameters(cls)] if has_arguments else []
    faults = [f"{name} is not described" for name in names if name not in described and not name.startswith("_")]
    for name, method, _ in methods(cls):
        text = method.__doc__ or ""
        named = _described(split_sections(text), "Parameters") | set(re.findall(r"`(\w+)`", text))
        faults += [] if text else [f"{name} has no docstring"]
        faults += [f"{name} does not describe {each.name}" for each in _parameters(method) if each.name not in named]
    return faults


def docstring_faults(package: ModuleType, name: str) -> list[str]:
    """What the documentation of an exported name lacks."""
    value = getattr(package, name)
    if inspect.isclass(value):
        return class_faults(value)
    if inspect.isfunction(inspect.unwrap(value)):
        return function_faults(value)
    return [] if constant_docstring(package, name) else ["no string follows its assignment to say what it is"]


def _signature(name: str, function: Any) -> str:
    class Shown(str):
        __repr__ = str.__str__

    def plain(each: inspect.Parameter) -> inspect.Parameter:
        default = each.default
        if default is not each.empty:
            text = getattr(default, "__name__", None) or repr(default)
            default = Shown(text if len(text) <= 30 and "<" not in text else "...")
        return each.replace(annotation=each.empty, default=default)

    return f"{name}{inspect.Signature([plain(each) for each in _parameters(function)])}"


def _table(first: str, rows: list[tuple[str, str, str]]) -> str:
    cells = ([f"`{name}`", kind, text] for name, kind, text in rows)
    lines = ("| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in cells)
    return "\n".join([f"| {first} | Type | Meaning |", "| --- | --- | --- |", *lines])


def _markdown(docstring: str) -> list[str]:
    parts = []
    for heading, text in split_sections(docstring).items():
        if heading in _TABLES:
            parts.append(_table(_TABLES[heading], split_entries(text)))
        elif heading in _LISTS:
            entries = (f"`{name}`{f' ({kind})' if kind else ''}: {told}" for name, kind, told in split_entries(text))
            parts.append(f"**{heading}** {' '.join(entries)}")
        else:
            label = f"**{heading}.** " if heading not in ("", "Examples") else ""
            for is_code, paragraphs in itertools.groupby(text.split("\n\n"), lambda part: part.startswith(">>>")):
                joined = "\n\n".join(paragraphs)
                parts.append(f"```pycon\n{joined}\n```" if is_code else label + joined)
    return [part for part in parts if part]


def _describe(package: ModuleType, name: str, value: Any) -> list[str]:
    if not inspect.isclass(value):
        if not inspect.isfunction(inspect.unwrap(value)):
            return [f"### {name}", constant_docstring(package, name)]
        return [f"### {name}", f"`{_signature(name, value)}`", *_markdown(value.__doc__ or "")]
    parts, fields = [f"### {name}", *_markdown(value.__doc__ or "")], _field_docstrings(value)
    if issubclass(value, enum.Enum):
        members = (f"- `{key}` = `{x.value!r}`. {fields.get(key, '')}".strip() for key, x in value.__members__.items())
        parts.append("\n".join(members))
    elif fields:
        parts.append(_table("Attribute", [(key, "", text) for key, text in fields.items()]))
    for key, method, is_property in methods(value):
        label = name if key == "__call__" else f"{name}.{key}"
        parts += [f"**`{label if is_property else _signature(label, method)}`**", *_markdown(method.__doc__ or "")]
    return parts


def core_reference() -> str:
    """The text of docs/core.md."""
    offering = [package for package in packages() if exports(package)]
    rows = (
        f"| [`{each.__name__}`](#{each.__name__.replace('.', '')}) | {(each.__doc__ or '').splitlines()[0]} |"
        for each in offering
    )
    parts = [INTRODUCTION, "\n".join(["| Package | Holds |", "| --- | --- |", *rows])]
    for package in offering:
        offered = dict(sorted(exports(package).items(), key=lambda item: (not item[0].islower(), item[0].isupper())))
        parts += [f"## {package.__name__}", *_markdown(package.__doc__ or "")]
        parts.append(f"Names: {', '.join(f'`{name}`' for name in offered)}.")
        for name, value in offered.items():
            parts += _describe(package, name, value)
    return "\n\n".join(part for part in parts if part) + "\n"
