"""Every example in a docstring of `isolume.core` gives what it shows."""

import doctest
import importlib
import pkgutil

import numpy as np
import pytest

import isolume.core


def examples():
    names = [found.name for found in pkgutil.walk_packages(isolume.core.__path__, "isolume.core.")]
    modules = [isolume.core, *map(importlib.import_module, names)]
    found = (test for module in modules for test in doctest.DocTestFinder().find(module, extraglobs={"np": np}))
    return [test for test in found if test.examples]


def failures(test):
    told = []
    doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE).run(test, out=told.append)
    return "".join(told)


@pytest.mark.parametrize("test", examples(), ids=lambda test: test.name.removeprefix("isolume.core."))
def test_an_example_gives_what_it_shows(test):
    if told := failures(test):
        pytest.fail(told, pytrace=False)


def test_a_wrong_example_is_noticed():
    assert "Got:\n    2" in failures(doctest.DocTestParser().get_doctest(">>> 1 + 1\n3", {}, "wrong", None, 0))
