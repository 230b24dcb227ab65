"""The table of sensors. Band numbers are those of the USGS, ESA, CNES and NASA band designations."""

import pytest

from isolume.core.radiometry.sensors import SENSORS, find_sensor, instrument_name, platform_name

MSI = "1 coastal 2 blue 3 green 4 red 5 rededge1 6 rededge2 7 rededge3 8 nir 8A nir08 9 nir09 10 cirrus"
NUMBERS = {
    ("landsat-2", "mss"): "4 green 5 red 6 nir08 7 nir09",
    ("landsat-5", "mss"): "1 green 2 red 3 nir08 4 nir09",
    ("landsat-5", "tm"): "1 blue 2 green 3 red 4 nir 5 swir16 6 lwir 7 swir22",
    ("landsat-7", "etm+"): "1 blue 2 green 3 red 4 nir 5 swir16 6_VCID_1 lwir 6_VCID_2 lwir_high 7 swir22 8 pan",
    ("landsat-9", "oli"): "1 coastal 2 blue 3 green 4 red 5 nir 6 swir16 7 swir22 8 pan 9 cirrus 10 lwir11 11 lwir12",
    ("sentinel-2b", "msi"): f"{MSI} 11 swir16 12 swir22",
    ("spot-5", "hrg2"): "1 green 2 red 3 nir 4 swir16 pan pan",
    ("aqua", "modis"): "1 red 2 nir 3 blue 4 green 5 swir12 6 swir16 7 swir22",
}


@pytest.mark.parametrize("key", NUMBERS)
def test_the_vendors_numbers(key):
    words = NUMBERS[key].split()
    assert {band.number: band.name for band in find_sensor(*key).bands} == dict(
        zip(words[::2], words[1::2], strict=True)
    )


@pytest.mark.parametrize("spelling", ["red", "RED", "4", "04", "B4", "b04", "band 4", "Band_4"])
def test_a_band_in_any_spelling(spelling):
    assert find_sensor("landsat-8").band(spelling).name == "red"


def test_what_is_unknown_is_none():
    assert find_sensor("landsat-8").band("B12") is find_sensor("landsat-8", "tm") is find_sensor(None) is None


def test_names_as_products_write_them():
    platforms = ["LANDSAT_5", "Landsat5", " landsat 05", "S2A", "Sentinel-2B", "Terra, Aqua", "Terra"]
    expected = [*["landsat-5"] * 3, "sentinel-2a", "sentinel-2b", "terra+aqua", "terra"]
    assert [platform_name(name) for name in platforms] == expected
    assert [instrument_name(name) for name in ("ETM", "OLI_TIRS", "HRG 2", "TM")] == ["etm+", "oli", "hrg2", "tm"]
    assert (find_sensor("landsat-5").instrument, find_sensor("SPOT 5", "HRG").instrument) == ("tm", "hrg1")


def test_irradiances_are_those_that_collection_2_implies():
    """Worked out from real MTL files as π d² × RADIANCE_MAXIMUM / REFLECTANCE_MAXIMUM."""
    assert [band.esun for band in find_sensor("landsat-5").bands] == [1944, 1759, 1490, 1033, 209.6, 82.24, None]
    assert [band.esun for band in find_sensor("landsat-7").bands[:7]] == [2036, 1856, 1525, 1071, 221.6, 81.36, 1319]


@pytest.mark.parametrize("sensor", SENSORS, ids=lambda sensor: f"{sensor.platform} {sensor.instrument}")
def test_each_band_is_plausible(sensor):
    """A black body of 5772 K catches slips. The real sun is up to a third brighter, at 1.6 µm."""
    for band in sensor.bands:
        assert band.range_um[0] < band.wavelength_um < band.range_um[1]
        assert band.default == (band.name not in ("pan", "cirrus") and band.wavelength_um < 3) or band.name == "nir09"
        if band.esun:
            black_body = 8092 / band.wavelength_um**5 / (2.718282 ** (2.4927 / band.wavelength_um) - 1)
            assert band.esun == pytest.approx(black_body, rel=0.35)
