import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from isolume.core.atmosphere.transfer import Transfer, TransferTable


def air_at(aot):
    return Transfer(0.05 + 0.1 * aot - 0.01 * aot**2, 0.9 * np.exp(-0.5 * aot), 0.1 + 0.05 * aot)


TABLE = TransferTable([0, 0.2, 0.5], [air_at(aot) for aot in (0, 0.2, 0.5)])


@given(st.floats(-0.1, 1))
def test_the_equation_and_its_inverse(surface):
    toa = 0.05 + 0.8 * surface / (1 - 0.2 * surface)
    assert Transfer(0.05, 0.8, 0.2).to_toa(surface) == approx(toa)
    assert Transfer(0.05, 0.8, 0.2).to_surface(toa) == approx(surface, abs=1e-12)


def test_an_impossible_value_stays_negative():
    assert Transfer(0.05, 0.8, 0.2).to_surface(-50) == approx(-1.25)


def test_a_table_interpolates_and_solves_for_arrays():
    aots = np.array([0.07, 0.33, 0.49])
    assert TABLE.at(aots).to_toa(0.3) == approx(air_at(aots).to_toa(0.3))
    assert TABLE.solve(air_at(aots).to_toa(0.01), 0.01) == approx(aots, abs=2e-4)
    assert TABLE.solve(np.array([0.0, 0.9]), 0.01).tolist() == [0, 0.5]
    assert TABLE.solve(0.07, np.zeros(2)).shape == (2,)


def test_an_atmosphere_moves_as_a_clear_one_does():
    moved = Transfer(0.1, 0.6, 0.2).moved(Transfer(0.06, 0.8, 0.12), Transfer(0.04, 0.88, 0.09))
    assert (moved.path_reflectance, moved.transmittance, moved.spherical_albedo) == approx((0.08, 0.66, 0.17))
