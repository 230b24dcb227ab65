import math

import pytest
from pytest import approx

from isolume.core.atmosphere.lighting import Lighting
from isolume.core.linear import Linear
from isolume.core.normalization.cross_calibration import ETM_HIGH_GAIN, ROY, VOGELMANN, paolini_dos3, vogelmann_mismatch


@pytest.mark.parametrize(
    ("lines", "gains", "offsets"),
    [
        (VOGELMANN, [0.9398, 1.7731, 1.5348, 1.4239, 0.9828, 1.3017], [4.2934, 4.7289, 3.9796, 7.0320, 7.0185, 7.6568]),
        (ETM_HIGH_GAIN, [0.775, 0.795, 0.619, 0.637, 0.125, 0.043], [-6.2, -6.4, -5.0, -5.1, -1.0, -0.35]),
        (
            ROY["oli", "ols"],
            [0.8474, 0.8483, 0.9047, 0.8462, 0.8937, 0.9071],
            [0.0003, 0.0088, 0.0061, 0.0412, 0.0254, 0.0172],
        ),
        (
            ROY["etm+", "ols"],
            [0.8850, 0.9317, 0.9372, 0.8339, 0.8639, 0.9165],
            [0.0183, 0.0123, 0.0123, 0.0448, 0.0306, 0.0116],
        ),
    ],
)
def test_the_lines_are_the_papers(lines, gains, offsets):
    """Paolini's tables 1 and 2, and table 2 of Roy et al."""
    assert [lines[name] for name in ("blue", "green", "red", "nir", "swir16", "swir22")] == list(
        map(Linear, gains, offsets)
    )


def test_the_reduced_major_axis_goes_both_ways():
    assert ROY["oli", "rma"]["red"](0.2) == approx(0.9825 * 0.2 - 0.0022)
    assert ROY["etm+", "rma"]["red"](0.9825 * 0.2 - 0.0022) == approx(0.2)


def test_todays_band_7_contradicts_the_table():
    assert vogelmann_mismatch({"swir22": 16.65 / 254}) == approx({"swir22": -0.146}, abs=1e-3)


def test_paolinis_dos3_has_loss_only_on_the_suns_path():
    air, sun = paolini_dos3(40, Lighting(2000, 0.485, 60, 20)), math.exp(-2 * 0.16267)
    assert list(vars(air).values()) == approx([40 - 10 * sun / math.pi, 1, sun, 0, 0.16267], rel=1e-4)
