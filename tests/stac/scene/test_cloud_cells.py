import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from isolume.core.errors import UnreadableProductError
from isolume.stac.scene.cloud_cells import CloudCells, pack_tiles
from isolume.stac.scene.grid import Window

FLAGS = (np.random.default_rng(0).random((320, 610)) < 0.02).astype("uint8") * 4
CELLS = CloudCells.from_json(CloudCells(pack_tiles(FLAGS, Window(0, 0, 320, 610)), 3, 2).to_json())
EXPECTED = ndimage.maximum_filter(np.pad(FLAGS.repeat(3, 0).repeat(3, 1), 100), 5)


@given(st.integers(-50, 950), st.integers(-50, 1820), st.integers(1, 90), st.integers(1, 90))
def test_any_window_is_part_of_the_whole(row, col, height, width):
    found = CELLS.read(Window(row, col, height, width))
    expected = EXPECTED[row + 100 :, col + 100 :][:height, :width]
    np.testing.assert_array_equal(np.zeros_like(expected) if found is None else found, expected)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "[]",
        '{"cell_px": 0, "buffer_px": 0, "tiles": []}',
        '{"cell_px": 1, "buffer_px": 0, "tiles": [[0, 0, "AAAA"]]}',
    ],
)
def test_a_damaged_file_is_named(text):
    with pytest.raises(UnreadableProductError, match="cloud flags"):
        CloudCells.from_json(text).read(Window(0, 0, 5, 5))
