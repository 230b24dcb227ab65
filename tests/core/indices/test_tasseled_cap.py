import numpy as np
import pytest
from pytest import approx

from isolume.core.indices.tasseled_cap import TASSELED_CAPS, TM_DN, find_tasseled_cap
from isolume.core.radiometry.quantity import Quantity


@pytest.mark.parametrize("cap", [cap for cap in TASSELED_CAPS if not cap.platform], ids=lambda cap: cap.source)
def test_each_set_is_a_rotation(cap):
    """A mistyped digit or sign breaks this. Landsat 5's set is rescaled from Landsat 4's, and is no rotation."""
    rows = np.array(list(cap.rows.values()))
    assert rows @ rows.T == approx(np.eye(3), abs=0.03)
    assert min(cap.rows["brightness"]) > 0


def test_a_component_adds_its_constant():
    """By hand from the coefficients of Crist et al. (1986)."""
    cap = find_tasseled_cap("landsat-5", "tm", Quantity.DN)
    found = [cap.component(name, np.full((6, 1), 100, np.uint8))[0] for name in ("brightness", "greenness", "wetness")]
    assert found == approx([229.5695, -41.771, -8.0928], abs=1e-3)
    assert TM_DN.component("brightness", [1, 0, 0, 0, 0, 0]) == approx(0.3037)


@pytest.mark.parametrize(
    ("platform", "instrument", "quantity", "author"),
    [
        ("landsat-4", "tm", "dn", "Crist and Cicone"),
        ("landsat-7", "etm+", "toa-reflectance", "Huang"),
        ("landsat-7", "etm+", "surface-reflectance", "Crist 1985"),
        ("landsat-9", "oli", "surface-reflectance", "Zhai"),
    ],
)
def test_the_set_follows_sensor_and_quantity(platform, instrument, quantity, author):
    assert find_tasseled_cap(platform, instrument, Quantity(quantity)).source.startswith(author)
    assert find_tasseled_cap(platform, instrument, Quantity.RADIANCE) is None
