import numpy as np
import pytest
from pytest import approx

from isolume.core.errors import InvalidParameterError, MissingBandError
from isolume.core.indices.spectral import INDICES, compute_index

LEAF = {"green": 0.06, "red": 0.04, "nir": 0.36, "swir16": 0.12, "swir22": 0.09}


@pytest.mark.parametrize(
    ("name", "expected"), [("ndvi", 0.8), ("sr", 9), ("nbr", 0.6), ("ndwi", -5 / 7), ("ndmi", 0.5)]
)
def test_each_index_of_a_green_leaf(name, expected):
    """By hand from the published formulas. A moist leaf has a positive NDMI, and a negative NDWI."""
    assert compute_index(name, LEAF) == approx(expected)
    assert eval(INDICES[name].formula, {}, LEAF) == approx(expected)


def test_unsigned_numbers_do_not_wrap_round():
    assert compute_index("ndvi", {"nir": np.uint8([100]), "red": np.uint8([200])}) == approx([-1 / 3])


def test_negative_reflectance_cannot_blow_an_index_up():
    found = compute_index("ndvi", {"nir": [0.02, -0.01, 0.01, 0, np.nan], "red": [-0.01, 0.02, -0.02, 0, 0.1]})
    assert found == approx([1, -1, np.nan, np.nan, np.nan], nan_ok=True)


def test_a_wrong_name_or_a_missing_band_is_named():
    with pytest.raises(InvalidParameterError, match="no index 'evi'"):
        compute_index("evi", LEAF)
    with pytest.raises(MissingBandError, match="nir and swir16"):
        compute_index("ndmi", {"nir": 0.3})
