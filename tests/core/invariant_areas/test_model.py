"""The figures are those of Pons et al. (2014)."""

import math

import numpy as np
import pytest
from pytest import approx

from isolume.core.invariant_areas.model import MSS_BANDS, TM_BANDS, air_mass, nearest_band, radiance_weight

PAPER = {
    "blue": (0.524225166047, -0.000171924013, 2.4651, -1.25, 0.265, 0.600, 17.17, 37.97, 0.017, 241),
    "green": (0.424690785121, -0.000142127493, 2.1028, -1.08, 0.212, 0.433, 7.77, 20.75, 0.015, 199),
    "red": (0.329870334052, -0.000117419948, 1.7625, -0.91, 0.155, 0.337, 3.64, 12.20, 0.015, 193),
    "nir": (0.240047724024, -0.000096115185, 1.4375, -0.73, 0.097, 0.250, 0.13, 5.99, 0.023, 270),
    "swir16": (0.127035444124, -0.000048971938, 0.7141, -0.36, 0.053, 0.150, -0.84, 0.09, 0.022, 309),
    "swir22": (0.103740066427, -0.000035915172, 0.5254, -0.27, 0.049, 0.105, -0.37, 0.05, 0.015, 212),
}
PAPER_MSS = {
    "green": (0.444322570590, -0.000148839670, 2.1868, -1.1210, 0.221, 0.453),
    "red": (0.338446985809, -0.000119629348, 1.7951, -0.9266, 0.160, 0.346),
    "nir08": (0.308032298646, -0.000111491404, 1.6392, -0.8353, 0.141, 0.314),
    "nir09": (0.347199426572, -0.000123280911, 1.6401, -0.7680, 0.158, 0.350),
}


@pytest.mark.parametrize(("bands", "table"), [(TM_BANDS, PAPER), (MSS_BANDS, PAPER_MSS)])
def test_the_constants_are_the_papers(bands, table):
    heights = np.array([0, 700, 3000.0])
    for name, (a0, a1, a2, a3, *rest) in table.items():
        band = bands[name]
        assert band.optical_depth(heights) == approx(np.polyval([a3 * 1e-12, a2 * 1e-8, a1, a0], heights))
        assert [*band.depth_range, *band.path_range, band.tolerance, 1e4 * band.max_deviation][: len(rest)] == approx(
            rest
        )


def test_other_sensors_take_the_nearest_band():
    assert [nearest_band(x).reference for x in (0.443, 0.56, 0.705, 0.865, 1.61, 2.19)] == list(PAPER)


def test_the_weight_is_eq_1_for_numbers_and_arrays():
    assert air_mass(60, [0, 60]) == approx([3, 4])
    expected = math.pi / (0.8 * 1500 * math.exp(-0.2 / 0.5) * math.exp(-0.2))
    assert radiance_weight(1500, air_mass(60, 0), 0.2, 0.8) == approx(expected)
    assert radiance_weight([1500, 750], 3, [0.2, 0.2], [0.8, 0.8]) == approx([expected, 2 * expected])
