import numpy as np
import pytest
from pytest import approx

from isolume.core.errors import AssumptionError
from isolume.core.linear import Linear
from isolume.core.normalization.checks import BandFit, Problem, band_labels, check_fits, require_clear_pixels
from isolume.core.statistics.lines import reduced_major_axis

X = np.linspace(10, 110, 500)


def problems_of(fit, values=X, **options):
    [checked], problems = check_fits([fit], values[None], 2 * values[None], names=["red"], **options)
    assert checked.map == (Linear() if checked.rejected else fit.map)
    assert not checked.rejected or checked.details["rejected_gain"] == fit.map.gain
    return set(problems), checked.rejected


def through(x, y):
    return BandFit.through(x, y, reduced_major_axis)


@pytest.mark.parametrize(
    ("fit", "expected", "rejected"),
    [
        (through(X[::25], 2 * X[::25]), set(), False),
        (through(X[::27], 2 * X[::27]), {"few-pifs"}, False),
        (through(X[:1], X[:1]), {"few-pifs"}, True),
        (through(X[:150], 2 * X[:150]), {"narrow-range"}, False),
        (through(X[:170], 2 * X[:170]), set(), False),
        (through(X, 2 * X + 70 * (-1) ** np.arange(500)), {"scattered-pifs"}, False),
        (through(X, -X), {"negative-gain"}, True),
        (BandFit(Linear(0.0)), {"absurd-gain"}, True),
        (BandFit(Linear(9.9)), set(), False),
        (BandFit(Linear(10.1)), {"absurd-gain"}, True),
        (BandFit(Linear(0.41)), set(), False),
        (BandFit(Linear(0.39)), {"absurd-gain"}, True),
    ],
)
def test_each_fault_of_a_line_is_found(fit, expected, rejected):
    assert problems_of(fit) == (expected, rejected)


@pytest.mark.parametrize(("expected_gain", "rejected"), [(0.7, False), (0.6, True), (5.9, False), (6.1, True)])
def test_a_known_calibration_narrows_what_is_absurd(expected_gain, rejected):
    assert problems_of(BandFit(Linear(2.0)), expected_gains=[expected_gain])[1] == rejected


@pytest.mark.parametrize(("levels", "expected"), [(3, {Problem.NARROW_RANGE}), (4, set())])
def test_a_gain_needs_four_levels(levels, expected):
    assert problems_of(BandFit(Linear(2.0)), np.arange(400.0) % levels)[0] == expected


def test_thirty_clear_pixels_are_the_least():
    require_clear_pixels(30)
    with pytest.raises(AssumptionError, match="only 29 pixels"):
        require_clear_pixels(29)
    assert band_labels(None, 2) == ["b1", "b2"]


def test_one_pif_gives_no_line():
    assert through(X[:1], X[:1]).map == Linear(0.0) and through(X[:2], 3 * X[:2]).map.gain == approx(3)
