"""Each warning comes with its planted cause, and stays away from like targets without it."""

import numpy as np
import pytest

from tests.processes.targets.test_lines import PATCHES, SAND, collection, feature, planted, target
from tests.support.products import DARK_DN, textured_dn, write_tm
from tests.support.warning_codes import assert_warns


@pytest.fixture
def fit(run, tmp_path):
    numbers = textured_dn()
    for row, above_dark in PATCHES.values():
        numbers[:, row : row + 8, 40:48] = np.array(DARK_DN)[:, None, None] + above_dark
    scene = write_tm(tmp_path / "tm", numbers)
    return lambda *targets, **inputs: run("empirical-line", scene=scene, targets=collection(*targets), **inputs)


def test_targets_that_make_a_poor_line(fit):
    ends = target("quarry"), target("road")
    sound = fit(*ends, target("sand"))
    assert_warns("low-contrast", fit(target("quarry"), target("sand")), sound, "blue")
    assert_warns("target-flagged", fit(*ends, mask=feature(30, 40, 8)), sound, "quarry")
    too_bright = {name: value + 0.1 for name, value in planted(70).items()}
    assert_warns("poor-calibration", fit(*ends, target("sand", **too_bright)), sound)
    assert_warns("poor-validation", fit(*ends, target("sand", use="validation", **too_bright)), fit(*ends, SAND))


def test_a_line_is_not_judged_by_its_own_targets(run, fit):
    ends = target("quarry"), target("road")
    scene = fit(*ends)["item"]["id"]
    own, spare = (run("reflectance-error", scene=scene, targets=collection(*x)) for x in (ends, (*ends, SAND)))
    assert_warns("not-independent", own, spare)
