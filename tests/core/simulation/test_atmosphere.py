import numpy as np
import pytest

from isolume.core.simulation.atmosphere import (
    Clouds,
    SimulatedSun,
    illumination,
    simulate_clouds,
    simulate_haze,
    toa_reflectance,
)
from isolume.core.simulation.sensor import TM
from isolume.core.simulation.terrain import Terrain


def plane(east_rise=0.0, north_rise=0.0, size=64):
    rows, columns = np.indices((size, size)) * 30.0
    return Terrain(columns * east_rise - rows * north_rise, np.zeros((size, size), bool), 30.0)


def toa(surface, aot550):
    return toa_reflectance(np.full((6, 1, 1), surface), TM.wavelengths_um, SimulatedSun(60, 120), aot550=aot550).ravel()


@pytest.mark.parametrize(
    ("east", "north", "azimuth", "expected"),
    [(0, 0, 77, 0.5**0.5), (0, 1, 180, 1), (0, 1, 0, 0), (-1, 0, 90, 1), (-1, 0, 180, 0.5), (2, 0, 90, 0)],
)
def test_illumination_of_planes_under_a_sun_at_45_degrees(east, north, azimuth, expected):
    # By geometry: a 45° slope faces that sun squarely, or is grazed by it.
    assert illumination(plane(east, north), SimulatedSun(45, azimuth))[0] == pytest.approx(expected, abs=1e-9)


def test_rayleigh_path_reflectance_is_that_of_single_scattering():
    # τ(0.485 µm) = 0.163; phase 0.75·(1 + cos²30°) = 1.3125; τ·P/(4·cos 30°) = 0.0618, less attenuation.
    assert toa(0.0, aot550=0)[0] == pytest.approx(0.0618, rel=0.06)


def test_haze_brightens_dark_ground_most_in_blue_and_lowers_contrast():
    added = toa(0.01, 0.4) - toa(0.01, 0.05)
    assert np.all(added > 0)
    assert np.all(np.diff(added) < 0)
    assert np.all(toa(0.3, 0.4) - toa(0.01, 0.4) < toa(0.3, 0.05) - toa(0.01, 0.05))


def test_clean_air_is_transparent_in_the_shortwave_infrared():
    assert toa(0.3, aot550=0)[5] == pytest.approx(0.3, abs=0.001)


def test_night_is_refused():
    with pytest.raises(ValueError, match="above the horizon"):
        toa_reflectance(np.zeros((6, 1, 1)), TM.wavelengths_um, SimulatedSun(-5, 0))


def test_shadows_fall_away_from_the_sun():
    # 300 m up under a sun at 45° is 10 pixels away.
    east, south = (simulate_clouds(plane(), SimulatedSun(45, azimuth), 0.2, height_m=300) for azimuth in (90, 180))
    assert (east.opacity > 0).mean() == pytest.approx(0.2, abs=0.01)
    assert east.shadow[1:-1, :50] == pytest.approx(east.opacity[1:-1, 10:60], abs=1e-5)
    assert south.shadow[:50, 1:-1] == pytest.approx(south.opacity[10:60, 1:-1], abs=1e-5)


def test_cloud_is_grey_and_its_shadow_keeps_only_skylight():
    clouds = Clouds(np.array([[1.0, 0, 0]]), np.array([[0.0, 1, 0]]))
    cloud, shadow, clear = toa_reflectance(
        np.full((6, 1, 3), 0.3), TM.wavelengths_um, SimulatedSun(60, 0), clouds=clouds
    )[:, 0].T
    assert cloud == pytest.approx([0.6] * 6) and (shadow < 0.5 * clear).all() and shadow[5] < 0.01


def test_haze_thins_by_e_in_two_kilometres():
    hill = Terrain(np.repeat([[500.0, 2500]], 8, axis=0), np.zeros((8, 2), bool), 30.0)
    assert simulate_haze(hill, 0.4, patchiness=0)[0] == pytest.approx([0.4, 0.4 / np.e])
