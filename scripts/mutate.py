"""Mutation testing: plant small faults in the core and the quality decoders, and list those that no direct test sees.

Each module gets a seeded sample of faults. A fault is compiled in a forked process, so no file is changed, and only
the module's direct tests run, up to their first failure. A survivor is a hole in the tests, or a change that does not
matter, such as a slightly different tuning constant.
"""

import argparse
import ast
import copy
import fnmatch
import gc
import importlib
import os
import random
import re
import resource
import signal
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
DECODERS = {
    "stac/readers/landsat/qa.py": "",
    "stac/readers/clues/quality.py": "def (decode_|_bits|_classes)",
    "stac/readers/modis/layers.py": "decode_state",
    "stac/readers/sentinel2/product.py": "decode_scene_classes|_CLASS_FLAGS",
}
"""Each file that decodes quality bits, and a pattern for the first lines of the statements that do so."""
DECODER_TESTS = ROOT / "tests/stac/readers/test_quality_bits.py"
MAX_MEMORY_BYTES = 4 << 30
_UNUSED_PLUGINS = (
    "cacheprovider",
    "unraisableexception",
    "threadexception",
    "faulthandler",
    "logging",
    "doctest",
    "junitxml",
    "pastebin",
    "unittest",
    "warnings",
)
_PYTEST_OPTIONS = [
    "-x",
    "--tb=no",
    "--noconftest",
    "--disable-plugin-autoload",
    *(f"-pno:{name}" for name in _UNUSED_PLUGINS),
]
_PAIRS = [
    (ast.Add, ast.Sub), (ast.Mult, ast.Div), (ast.BitAnd, ast.BitOr), (ast.LShift, ast.RShift), (ast.And, ast.Or),
    (ast.Eq, ast.NotEq), (ast.Lt, ast.GtE), (ast.Gt, ast.LtE), (ast.Is, ast.IsNot), (ast.In, ast.NotIn),
]  # fmt: skip
_OPERATORS: dict[type, type] = {ast.Pow: ast.Mult, ast.FloorDiv: ast.Mult} | dict(_PAIRS) | {b: a for a, b in _PAIRS}
_NAMED = {"min": "max", "any": "all", "minimum": "maximum", "sin": "cos", "argmin": "argmax", "floor": "ceil"}
_CALLS = _NAMED | {b: a for a, b in _NAMED.items()}
_NOT_CALCULATION = ("annotation", "returns", "decorator_list", "exc")


@dataclass(frozen=True)
class Fault:
    """One node of a module, and what takes its place."""

    node: Any
    replacement: Any

    def __str__(self) -> str:
        return f"{self.node.lineno}: {ast.unparse(self.node)[:70]}  →  {ast.unparse(self.replacement)[:70]}"


def _changed(node: Any, **fields: Any) -> Any:
    other = copy.copy(node)
    vars(other).update(fields)
    return other


def _replacement(node: ast.AST) -> Any:
    match node:
        case ast.BinOp(op=op) | ast.BoolOp(op=op) | ast.AugAssign(op=op) if type(op) in _OPERATORS:
            return _changed(node, op=_OPERATORS[type(op)]())
        case ast.Compare(ops=[op, *others]):
            return _changed(node, ops=[_OPERATORS[type(op)](), *others])
        case ast.UnaryOp(operand=operand):
            return operand
        case ast.Constant(value=bool(value)):
            return _changed(node, value=not value)
        case ast.Constant(value=int(value)):
            return _changed(node, value=value + 1 if value < 16 else 2 * value)
        case ast.Constant(value=float(value)):
            return _changed(node, value=2 * value or 1.0)
        case ast.Call(func=ast.Name(id=name) as called) if name in ("min", "max", "any", "all"):
            return _changed(node, func=_changed(called, id=_CALLS[name]))
        case ast.Call(func=ast.Attribute(attr=name) as called) if name in _CALLS:
            return _changed(node, func=_changed(called, attr=_CALLS[name]))
        case ast.Tuple(elts=[ast.Constant(value=str()) as first, ast.Constant(value=str()) as second]):
            return _changed(node, elts=[second, first])
    return None


def faults_in(node: Any) -> Iterator[Fault]:
    """Every fault that can be planted below a node, apart from those in types, messages and `zip`'s `strict`."""
    if isinstance(node, ast.JoinedStr | ast.TypeAlias | ast.Assert) or getattr(node, "arg", None) == "strict":
        return
    if (replacement := _replacement(node)) is not None:
        yield Fault(node, replacement)
    for field, value in ast.iter_fields(node):
        for child in value if isinstance(value, list) else [value]:
            if isinstance(child, ast.AST) and field not in _NOT_CALCULATION:
                yield from faults_in(child)


def direct_tests(module: Path) -> list[Path]:
    """`test_MODULE.py` and `test_MODULE_rules.py`, or else the files in their folder that import from the module."""
    relative = module.relative_to(ROOT)
    if str(relative) in DECODERS:
        return [DECODER_TESTS]
    folder = ROOT / "tests" / relative.parent
    if named := [path for end in ("", "_rules") if (path := folder / f"test_{module.stem}{end}.py").exists()]:
        return named
    imported = re.compile(rf"isolume\.{'[.]'.join(relative.parent.parts)}(\.| import .*\b){module.stem}\b")
    return [path for path in sorted(folder.glob("test_*.py")) if imported.search(path.read_text(encoding="utf-8"))]


def core_modules() -> list[Path]:
    return [path for path in sorted((ROOT / "core").rglob("*.py")) if path.name != "__init__.py"]


def _plant(module: Path, tree: ast.Module, fault: Fault) -> None:
    """Have the next import of the module compile it with the fault."""

    class Planter(ast.NodeTransformer):
        def visit(self, node: ast.AST) -> Any:
            return fault.replacement if node is fault.node else self.generic_visit(node)

    code, usual = compile(Planter().visit(tree), module, "exec"), SourceFileLoader.get_code

    def get_code(loader: SourceFileLoader, name: str) -> CodeType | None:
        return code if Path(loader.path).resolve() == module else usual(loader, name)

    SourceFileLoader.get_code = get_code  # type: ignore[method-assign, assignment]


def run_tests(module: Path, tree: ast.Module, fault: Fault | None, cpu_seconds: int) -> tuple[bool, float]:
    """Whether the direct tests pass with the fault, and the CPU seconds that they took."""
    if child := os.fork():
        _, status, usage = os.wait4(child, 0)
        return status == 0, usage.ru_utime + usage.ru_stime
    try:
        for limit, most in ((resource.RLIMIT_CPU, cpu_seconds), (resource.RLIMIT_AS, MAX_MEMORY_BYTES)):
            resource.setrlimit(limit, (most, most))
        signal.alarm(15 * cpu_seconds)  # a fault may also wait for ever, which costs no CPU
        for stream in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        if fault:
            _plant(module, tree, fault)
        os._exit(sys.modules["pytest"].main([*_PYTEST_OPTIONS, *map(str, direct_tests(module))]))
    finally:
        os._exit(1)


def _preload() -> None:
    """Import the libraries once, so that each fork has only isolume left to import."""
    for name in ("pytest", "hypothesis.strategies", "scipy.stats", "scipy.ndimage", "scipy.fft", "rasterio", "pyproj"):
        importlib.import_module(name)
    hypothesis = sys.modules["hypothesis"]
    quick = {"derandomize": True, "max_examples": 15, "deadline": None, "phases": ["explicit", "generate"]}
    hypothesis.settings.register_profile("mutate", suppress_health_check=list(hypothesis.HealthCheck), **quick)
    hypothesis.settings.load_profile("mutate")
    # Hypothesis otherwise parses every project module in each fork, to find constants to try.
    providers: Any = importlib.import_module("hypothesis.internal.conjecture.providers")
    providers._get_local_constants = lambda: providers._local_constants
    for plugin in importlib.import_module("_pytest.config").default_plugins:
        importlib.import_module(f"_pytest.{plugin}")
    gc.freeze()  # a collection in a fork would copy every page


def _sample(module: Path, tree: ast.Module, count: int, seed: int) -> list[Fault]:
    name = str(module.relative_to(ROOT))
    if name in DECODERS:  # they are small, and every bit matters
        heads = ((part, ast.unparse(part).partition("\n")[0]) for part in tree.body)
        wanted = [part for part, head in heads if re.search(DECODERS[name], head)]
        return [fault for part in wanted for fault in faults_in(part)]
    every = list(faults_in(tree))
    return random.Random(f"{seed} {name}").sample(every, min(count, len(every)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("patterns", nargs="*", default=["*"], help="paths of modules, such as 'core/terrain/*'")
    parser.add_argument("--sample", type=int, default=10, help="faults for each core module (default: 10)")
    parser.add_argument("--seed", type=int, default=0, help="another seed plants other faults")
    arguments = parser.parse_args()
    os.chdir(ROOT)
    _preload()
    planted = survived = 0
    for module in [*core_modules(), *(ROOT / name for name in DECODERS)]:
        name = str(module.relative_to(ROOT))
        if not any(fnmatch.fnmatch(name, pattern) for pattern in arguments.patterns):
            continue
        tree = ast.parse(module.read_text(encoding="utf-8"))
        if not (faults := _sample(module, tree, arguments.sample, arguments.seed)):
            continue
        passes, seconds = run_tests(module, tree, None, 300) if direct_tests(module) else (False, 0.0)
        if not passes:
            print(f"{name}: SKIPPED, because it has no direct test or that fails with no fault planted", flush=True)
            continue
        survivors = [fault for fault in faults if run_tests(module, tree, fault, round(2 + 3 * seconds))[0]]
        planted, survived = planted + len(faults), survived + len(survivors)
        print(f"{name}: {len(faults) - len(survivors)} of {len(faults)} caught, at {seconds:.1f} s", flush=True)
        print("".join(f"    {name}:{fault}\n" for fault in sorted(survivors, key=lambda x: x.node.lineno)), end="")
    print(f"{planted - survived} of {planted} faults were caught, and {survived} survived.")


if __name__ == "__main__":
    main()
