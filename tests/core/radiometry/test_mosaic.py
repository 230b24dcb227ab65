import numpy as np
import pytest
from pytest import approx

from isolume.core.errors import InvalidParameterError
from isolume.core.quality import Quality
from isolume.core.radiometry.mosaic import mosaic_images, seam_difference

NAN, CLOUD, SNOW, FILL = np.nan, Quality.CLOUD, Quality.SNOW, Quality.FILL


@pytest.mark.parametrize("order", [1, -1])
def test_only_the_images_that_show_a_pixel_best_enter_its_mean(order):
    """The pixels are: both clear, one cloudy, both unclear, one with a gap, both with gaps, and both empty."""
    first = np.array([[[1, 1, 1, 1, 1, NAN]], [[1, 1, 1, NAN, NAN, NAN]]])
    second = np.array([[[3, 3, 3, 3, NAN, NAN]], [[3, 3, 3, 3, 3, NAN]]])
    flags = [[[0, CLOUD, CLOUD, 0, 0, 0]], [[0, 0, SNOW, CLOUD, 0, 0]]]
    values, joined = mosaic_images([first, second][::order], flags[::order])
    assert values[:, 0] == approx(np.array([[2, 3, 2, 3, 1, NAN], [2, 3, 2, 3, 3, NAN]]), nan_ok=True)
    assert joined.tolist() == [[0, 0, CLOUD | SNOW, CLOUD, FILL, FILL]]


def test_images_are_placed_by_their_corners():
    values, _ = mosaic_images([np.ones((1, 2, 2)), np.full((1, 1, 2), 5)], corners=[(0, 0), (1, 1)])
    assert values[0] == approx(np.array([[1, 1, NAN], [1, 3, 5]]), nan_ok=True)


@pytest.mark.parametrize(
    ("shapes", "corners"),
    [
        ([], None),
        ([(2, 2)], None),
        ([(1, 2, 2), (2, 2, 2)], None),
        ([(1, 2, 2)], [(-1, 0)]),
        ([(1, 2, 2)], [(0, 0), (0, 0)]),
    ],
)
def test_wrong_shapes_are_refused(shapes, corners):
    with pytest.raises(InvalidParameterError):
        mosaic_images([np.ones(shape) for shape in shapes], corners=corners)


def test_a_seam_is_measured_against_the_first_image():
    difference, share = seam_difference(np.array([[10, 30], [80, 80]]), np.array([[25, 25], [70, 70]]))
    assert (difference.tolist(), share) == ([5, -10], 0.15)
