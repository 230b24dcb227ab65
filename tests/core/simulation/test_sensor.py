from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest

from isolume.core.radiometry import find_sensor
from isolume.core.simulation.atmosphere import SimulatedSun
from isolume.core.simulation.sensor import ETM, TM, at_sensor_radiance, digitize, footprint, resample


def test_numbers_span_the_radiance_range_and_saturate():
    radiance = np.array([[-50] * 6, ETM.radiance_min, ETM.radiance_max, [999] * 6]).T[:, None, :]
    assert np.all(digitize(radiance, replace(ETM, noise_dn=0)) == [1, 1, 255, 255])


def test_noise_has_the_stated_size():
    numbers = digitize(np.full((6, 100, 100), 8.0), replace(TM, noise_dn=2))
    # Rounding adds a variance of 1/12.
    assert numbers.std(axis=(1, 2)) == pytest.approx((4 + 1 / 12) ** 0.5, rel=0.03)


def test_misregistration_moves_a_point_down_and_right():
    point = np.zeros((1, 11, 11))
    point[0, 5, 5] = 1
    moved = resample(point, shift_px=(0.25, 0.5))[0]
    assert (np.indices(moved.shape) * moved).sum(axis=(1, 2)) == pytest.approx([5.25, 5.5])


def test_radiance_is_reflectance_times_the_sunlight_of_the_day():
    """On 4 July the sun is 1.0167 AU away."""
    radiance = at_sensor_radiance(np.full((6, 1, 1), 0.2), TM, SimulatedSun(30, 0), datetime(2001, 7, 4, tzinfo=UTC))
    assert radiance.ravel() == pytest.approx(0.1 * np.array(TM.esun) / np.pi / 1.0167**2, rel=1e-4)


def test_the_swath_is_a_turned_rectangle_that_fits_the_grid():
    swath = footprint((200, 200), tilt_deg=45)
    assert swath.mean() == pytest.approx(0.98**2 / 2, abs=0.01) and swath[100, 5] and not swath[40, 40]
    assert np.array_equal(footprint((200, 200), tilt_deg=45, shift_px=7)[:, 7:], swath[:, :-7])


@pytest.mark.parametrize("sensor", [TM, ETM])
def test_the_simulated_sensors_have_the_real_bands(sensor):
    bands = find_sensor(f"landsat-{sensor.satellite}").bands[:6]
    assert (sensor.esun, sensor.wavelengths_um) == tuple(
        zip(*((band.esun, band.wavelength_um) for band in bands), strict=True)
    )
    assert max(sensor.radiance_min) < 0 and sensor.radiance_max[0] == pytest.approx(192, abs=1)
