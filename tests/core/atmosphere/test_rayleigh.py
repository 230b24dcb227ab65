from pytest import approx

from isolume.core.atmosphere.rayleigh import (
    rayleigh_diffuse_irradiance,
    rayleigh_optical_depth,
    rayleigh_path_reflectance,
)


def test_the_optical_depth_is_songs_eq_8():
    """By hand; Hansen and Travis give 0.0973 at 550 nm."""
    assert rayleigh_optical_depth([0.485, 0.55]) == approx([0.16267, 0.09728], abs=1e-5)
    assert type(rayleigh_optical_depth(1)) is float


def test_skylight_is_near_that_of_songs_table_2():
    """TM 1 on 10 December at a zenith of 58°: 6S gives 139.2, and the table 137.5 to 140.0."""
    assert rayleigh_diffuse_irradiance(0.16267, 58, 1957 / 0.9847**2) == approx(139.2, rel=0.015)
    assert rayleigh_diffuse_irradiance([0, 0], [10, 70], 2000) == approx([0, 0], abs=1e-9)


def test_path_reflectance_is_single_scattering():
    """τ·P / (4 cos θ), where the phase function is 1.5 with the sun overhead and 0.9375 at 60°."""
    assert rayleigh_path_reflectance(0.485, [0, 60]) == approx([0.16267 * 1.5 / 4, 0.16267 * 0.9375 / 2], rel=1e-4)
