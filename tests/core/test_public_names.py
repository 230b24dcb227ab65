"""`isolume.core` is a library: its packages declare their names, and each name's docstring stands alone."""

import subprocess
import sys
from dataclasses import dataclass

import pytest

from scripts.core_reference import class_faults, docstring_faults, exports, function_faults, packages


@pytest.mark.parametrize("package", packages(), ids=lambda package: package.__name__)
def test_each_exported_name_is_documented_in_full(package):
    faults = [f"{name}: {fault}" for name in exports(package) for fault in docstring_faults(package, name)]
    if faults:
        pytest.fail("\n".join(faults), pytrace=False)


WHOLE = """Scale values.

Parameters
----------
values : ndarray
    The pixels.
gain, offset : float
    The line.

Returns
-------
ndarray
    The scaled pixels.
"""


@pytest.mark.parametrize(
    ("docstring", "expected"),
    [
        (WHOLE, []),
        (None, ["it has no docstring"]),
        (WHOLE.replace("gain, offset", "gain"), ["Parameters does not describe offset"]),
        (WHOLE.replace("    The pixels.\n", ""), ["Parameters does not describe values"]),
        (WHOLE.replace("offset", "offset, bias"), ["Parameters describes bias, which it does not take"]),
        (WHOLE.partition("Returns")[0], ["Returns does not describe the result"]),
        (WHOLE.replace("    The scaled pixels.\n", ""), ["Returns does not describe the result"]),
    ],
)
def test_an_omitted_parameter_or_result_is_noticed(docstring, expected):
    def scale(values, gain, *, offset=0.0):
        return gain * values + offset

    scale.__doc__ = docstring
    assert function_faults(scale) == expected


def test_an_omitted_field_or_method_is_noticed():
    @dataclass
    class Line:
        """A line."""

        gain: float
        """The slope."""
        offset: float

        def at(self, x):
            """Evaluate it."""

        def inverse(self):
            pass

    assert class_faults(Line) == ["offset is not described", "at does not describe x", "inverse has no docstring"]


def test_each_package_can_be_imported_first():
    """Every package imports its modules, so two that use each other could fail in one order only."""
    code = (
        "import importlib, sys\n"
        "for name in sys.argv[1:]:\n"
        "    for loaded in [key for key in sys.modules if key.startswith('isolume.core')]: del sys.modules[loaded]\n"
        "    importlib.import_module(name)"
    )
    subprocess.run([sys.executable, "-c", code, *(package.__name__ for package in packages())], check=True)
