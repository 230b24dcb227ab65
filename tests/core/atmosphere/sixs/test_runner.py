from dataclasses import replace

import pytest
from pytest import approx

from isolume.core.atmosphere.response import Response
from isolume.core.atmosphere.sixs.case import Case, Conditions
from isolume.core.atmosphere.sixs.program import SixSUnavailableError
from isolume.core.atmosphere.sixs.runner import SixS

CASE = Case(Conditions(58, atmosphere="midlatitude-winter"), Response(0.485, (1.0, 1.0), ""), 0)


def script(folder, text):
    (folder / "sixs").write_text(f"#!/bin/sh\n{text}\n")
    (folder / "sixs").chmod(0o755)
    return folder / "sixs"


def test_the_real_program_runs_once_for_each_case(tmp_path):
    """Single scattering by molecules gives 0.073, which multiple scattering and ozone change a little."""
    told = []
    sixs = SixS(tmp_path, on_progress=told.append)
    first, again = sixs.run([CASE, CASE])
    assert first == again and first.path_reflectance == approx(0.073, rel=0.06)
    assert told[0].endswith(" of 1")
    told.clear()
    assert sixs.run([CASE]) == [first] and not told


@pytest.mark.parametrize(
    ("text", "timeout", "cause"),
    [
        ("echo oops; exit 3", 30, r"status 3 \(oops\)"),
        ("echo half", 30, "incomplete"),
        ("exec sleep 30", 0.05, "timed out"),
    ],
)
def test_a_failure_names_its_cause(tmp_path, text, timeout, cause):
    with pytest.raises(SixSUnavailableError, match=cause):
        SixS(binary=script(tmp_path, text), timeout_s=timeout).run([CASE])


def test_no_more_run_at_once_than_asked(tmp_path):
    log = tmp_path / "log"
    program = script(tmp_path, f"echo started >> {log}; sleep 0.1")
    with pytest.raises(SixSUnavailableError, match="incomplete"):
        SixS(binary=program).run([replace(CASE, aot550=aot) for aot in (0.1, 0.2, 0.3)])
    assert log.read_text() == "started\n"
