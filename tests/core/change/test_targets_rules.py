import numpy as np
from pytest import approx

from isolume.core.change.kinds import Kind
from isolume.core.change.targets import fit_target
from tests.support.change import spectra


def test_a_shift_of_all_the_ground_is_not_noise():
    rng = np.random.default_rng(0)
    before, after = (
        {role: x + rng.normal(0, 0.002, x.shape) for role, x in spectra(*["grass"] * 3000).items()} for _ in range(2)
    )
    plain = fit_target(Kind.VEGETATION_LOSS, before, after)
    assert fit_target(Kind.VEGETATION_LOSS, before, after | {"nir": 0.85 * after["nir"]}).noise == approx(
        plain.noise, rel=0.25
    )
    assert plain.max_shift == np.inf
