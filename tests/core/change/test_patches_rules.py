import numpy as np

from isolume.core.change.patches import change_values


def test_only_the_values_that_a_map_holds_are_listed():
    assert change_values(np.array([[3, 3], [3, 3]], np.uint8)) == [3]
    assert change_values(np.array([[0, 1], [4, 255]], np.uint8)) == [1, 4]
    assert change_values(np.full((2, 2), 255, np.uint8)) == []
