"""pyproject.toml declares what the source imports, and gives each a lowest version."""

import ast
import sys
import tomllib
from importlib.metadata import distributions
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS = [text for extra, texts in PROJECT["optional-dependencies"].items() if extra != "dev" for text in texts]
DECLARED = [Requirement(text) for text in (*PROJECT["dependencies"], *EXTRAS)]


def imported_modules():
    for path in (
        path for folder in ("api", "core", "stac", "processes", "server") for path in (ROOT / folder).rglob("*.py")
    ):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module


def test_every_import_is_declared():
    names = {canonicalize_name(requirement.name) for requirement in DECLARED} | {"pystac-core"}  # pystac's own code
    files = [str(file) for each in distributions() if canonicalize_name(each.name) in names for file in each.files]
    provided = {file.partition("/")[0].partition(".")[0] for file in files} | sys.stdlib_module_names | {"isolume"}
    assert {module.partition(".")[0] for module in imported_modules()} - provided == set()


def test_every_dependency_has_a_floor():
    assert [each.name for each in DECLARED if ">=" not in str(each.specifier)] == []
