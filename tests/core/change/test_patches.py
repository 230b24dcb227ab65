import numpy as np

from isolume.core.change import small_patches

MAP = np.array([[1, 1, 0, 1], [0, 1, 2, 255], [1, 0, 2, 2]], "uint8")


def test_patches_share_sides_and_a_value():
    top = np.zeros(MAP.shape, bool)
    top[0] = True
    small, undecided = small_patches(MAP, 3, None, top)
    assert np.argwhere(small).tolist() == [[0, 3], [2, 0]]
    assert np.argwhere(undecided).tolist() == [[0, 3]]


def test_weights_are_the_sizes_of_pixels():
    small, _ = small_patches(MAP, 3, np.array([[3.0] * 4, [0.9] * 4, [0.9] * 4]), np.zeros(MAP.shape, bool))
    assert np.argwhere(small).tolist() == [[1, 2], [2, 0], [2, 2], [2, 3]]
