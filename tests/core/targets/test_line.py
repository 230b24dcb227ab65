import numpy as np
import pytest
from pytest import approx

from isolume.core.errors import InputError
from isolume.core.targets.line import darkest_values, fit_target_line


def test_the_empirical_line_is_numpys_least_squares():
    seen, field = [30, 80, 150, 200], [0.03, 0.16, 0.41, 0.52]
    line = fit_target_line(seen, field)
    assert (line.gain, line.offset) == approx(np.polyfit(seen, field, 1))


def test_the_historical_line_passes_through_the_dark_object():
    line = fit_target_line([140, 240], [0.31, 0.51], dark=40)
    assert (line(40), line.gain) == approx((0.01, (100 * 0.3 + 200 * 0.5) / (100**2 + 200**2)))


@pytest.mark.parametrize(
    ("seen", "field", "dark", "cause"),
    [
        ([30, 80], [0.1, 0.119], None, "differ by only 0.019"),
        ([80], [0.029], 30, "differ by only"),
        ([80, 30], [0.1, 0.4], None, "not brighter"),
        ([80, 80], [0.1, 0.4], None, "not brighter"),
        ([80], [0.1, 0.4], None, "each target"),
        ([80, np.nan], [0.1, 0.4], None, "each target"),
    ],
)
def test_a_line_that_cannot_be_right_is_refused(seen, field, dark, cause):
    with pytest.raises(InputError, match=cause):
        fit_target_line(seen, field, dark=dark)


def test_green_and_red_share_their_dark_pixels():
    green, red = np.repeat([10.0, 12, 50, np.nan], 10), np.repeat([45.0, 8, 50, 0], 10)
    assert darkest_values({"green": green, "red": red, "nir": green}) == {"green": 12, "red": 8, "nir": 10}


def test_the_dark_value_is_the_median_of_the_darkest_two_in_ten_thousand():
    assert darkest_values({"nir": np.arange(100.0)}) == {"nir": 2}
    assert darkest_values({"nir": np.arange(55_000.0)}) == {"nir": 5}
    assert fit_target_line([30, 80], [0.1, 0.121]).gain == approx(0.021 / 50)


def test_green_and_red_count_alike_whatever_their_units():
    green, red = np.repeat([10.0, 30, 50], 10), np.repeat([1200.0, 1000, 5000], 10)
    assert darkest_values({"green": green, "red": red}) == {"green": 10, "red": 1200}
