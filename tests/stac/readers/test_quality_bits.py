"""Every bit and class of every quality layer, against the tables in the products' guides.

Each layout is written here as its guide lists it, and is held against every number that the layer can store.
"""

import numpy as np
import pytest

from isolume.core.quality import Quality
from isolume.core.radiometry.sensors import find_sensor
from isolume.stac.readers.clues import quality
from isolume.stac.readers.landsat import qa
from isolume.stac.readers.modis.layers import decode_state
from isolume.stac.readers.sentinel2.product import decode_scene_classes

CLOUD, SHADOW, SNOW, SATURATED = Quality.CLOUD, Quality.SHADOW, Quality.SNOW, Quality.SATURATED
SET, HIGH = ("1",), ("11",)

# (lowest bit, the patterns of the field that raise the flag, the flag). Bits that are not listed raise nothing.
BITS = {
    "Landsat Collection 2 QA_PIXEL": (
        qa.decode_collection_2,
        [(1, SET, CLOUD), (2, SET, CLOUD), (3, SET, CLOUD), (4, SET, SHADOW), (5, SET, SNOW)],
    ),
    "Landsat Collection 1 BQA": (
        qa.decode_collection_1,
        [(4, SET, CLOUD), (7, HIGH, SHADOW), (9, HIGH, SNOW), (11, HIGH, CLOUD)],
    ),
    "Landsat 8 BQA before the collections": (
        qa.decode_pre_collection,
        [(10, HIGH, SNOW), (12, HIGH, CLOUD), (14, HIGH, CLOUD)],
    ),
    "Landsat Collection 1 pixel_qa": (
        quality.decode_pixel_qa,
        [(3, SET, SHADOW), (4, SET, SNOW), (5, SET, CLOUD), (8, HIGH, CLOUD)],
    ),
    "QA_RADSAT of OLI": (qa.saturation_decoder(find_sensor("landsat-8")), [(n, SET, SATURATED) for n in range(7)]),
    "QA_RADSAT of TM": (
        qa.saturation_decoder(find_sensor("landsat-5")),
        [(n, SET, SATURATED) for n in (0, 1, 2, 3, 4, 6)],
    ),
    "MOD09 state": (
        decode_state,
        [
            (0, ("01", "10"), CLOUD),
            (2, SET, SHADOW),
            (8, HIGH, CLOUD),
            (10, SET, CLOUD),
            (12, SET, SNOW),
            (15, SET, SNOW),
        ],
    ),
    "HLS Fmask": (
        quality.decode_hls_fmask,
        [(0, SET, CLOUD), (1, SET, CLOUD), (2, SET, CLOUD), (3, SET, SHADOW), (4, SET, SNOW)],
    ),
    "Sentinel-2 QA60": (quality.decode_qa60, [(10, SET, CLOUD), (11, SET, CLOUD)]),
    "Planet UDM": (quality.decode_udm, [(1, SET, CLOUD), *((n, SET, SATURATED) for n in range(2, 8))]),
    "FORCE QAI": (
        quality.decode_force_qai,
        [(1, ("01", "10", "11"), CLOUD), (3, SET, SHADOW), (4, SET, SNOW), (9, SET, SATURATED)],
    ),
}
FILL = {"MOD09 state": 65535, "HLS Fmask": 255}
CLASSES = {
    "SCL": (decode_scene_classes, {1: SATURATED, 3: SHADOW, 8: CLOUD, 9: CLOUD, 10: CLOUD, 11: SNOW}),
    "Fmask": (quality.decode_fmask_classes, {2: SHADOW, 3: SNOW, 4: CLOUD}),
    "Digital Earth": (quality.decode_digital_earth_fmask, {2: CLOUD, 3: SHADOW, 4: SNOW}),
}


@pytest.mark.parametrize("name", BITS)
def test_every_number_of_a_layer_of_bits(name):
    decode, fields = BITS[name]
    numbers = np.arange(256, dtype="uint8") if name in ("HLS Fmask", "Planet UDM") else np.arange(65536, dtype="uint16")
    expected = np.zeros(numbers.size, "uint8")
    for lowest, patterns, flag in fields:
        field = numbers.astype(int) // 2**lowest % 2 ** len(patterns[0])
        expected[np.isin(field, [int(pattern, 2) for pattern in patterns])] |= np.uint8(flag)
    expected[numbers == FILL.get(name, -1)] = 0
    for dtype in (numbers.dtype, "int32", "float32"):
        np.testing.assert_array_equal(decode(numbers.astype(dtype)), expected)
    assert decode(numbers).dtype == np.uint8


@pytest.mark.parametrize("name", CLASSES)
def test_every_class(name):
    decode, meanings = CLASSES[name]
    assert decode(np.arange(256, dtype="uint8")).tolist() == [meanings.get(number, 0) for number in range(256)]


@pytest.mark.parametrize(
    ("decode", "examples"),
    [
        (qa.decode_collection_2, {1: 0, 21824: 0, 21952: 0, 5440: 0, 22280: CLOUD, 23888: SHADOW, 30048: SNOW}),
        (qa.decode_collection_1, {1: 0, 672: 0, 2720: 0, 2800: CLOUD, 2976: SHADOW, 3744: SNOW, 6816: CLOUD}),
        (quality.decode_pixel_qa, {1: 0, 66: 0, 322: 0, 324: 0, 328: SHADOW, 336: SNOW, 480: CLOUD}),
    ],
)
def test_the_common_values_that_usgs_lists(decode, examples):
    assert decode(np.array([*examples], "uint16")).tolist() == [*examples.values()]


def test_each_band_of_udm2():
    """Clear, snow, shadow, light haze, heavy haze, cloud, confidence, and the older UDM."""
    kinds = quality.quality_kinds([""] * 8, "20230809_080000_00_0000_3B_udm2")
    decoders = [quality.find_decoder(kind, list, (), "") for kind in kinds]
    found = [decoder and decoder.decode(np.array([0, 1])).tolist() for decoder in decoders]
    assert found == [None, [0, SNOW], [0, SHADOW], *[[0, CLOUD]] * 3, None, [0, 0]]


@pytest.mark.parametrize(
    ("seen", "nodata", "name", "two_means", "is_certain"),
    [
        ([64, 64, 66], (255,), "", CLOUD, True),
        ([0, 0, 2], (255,), "HLS.L30.T19HDD", CLOUD, True),
        ([0, 0, 0, 1, 2, 4], (), "", SHADOW, True),
        ([1, 1, 1, 4], (255,), "", SHADOW, True),
        ([1, 1, 2, 5], (), "", CLOUD, True),
        ([0, 1, 1, 2], (0,), "", CLOUD, True),
        ([1, 1, 1, 2], (), "", CLOUD, False),
    ],
)
def test_which_fmask_it_is(seen, nodata, name, two_means, is_certain):
    decoder = quality.find_decoder("fmask", lambda: np.array(seen), nodata, name)
    assert (decoder.decode(np.array([2], "uint8"))[0], decoder.is_certain) == (two_means, is_certain)


@pytest.mark.parametrize(("clear", "cloudy"), [(2720, 2800), (20480, 53248)])
def test_which_bqa_it_is(clear, cloudy):
    numbers = np.array([clear, cloudy], "uint16")
    assert quality.find_decoder("bqa", lambda: numbers, (), "").decode(numbers).tolist() == [0, CLOUD]
