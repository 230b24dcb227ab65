"""Change between classes, against a table worked by hand and a planted clearing."""

import numpy as np
import pytest

from isolume.core.classification.transitions import changed_classes, compare_classes
from isolume.core.errors import AssumptionError


def test_every_pair_of_two_classes_unclassified_and_no_data():
    classes = np.array([0, 1, 2, -1])
    transitions, change = compare_classes(classes[:, None], classes, np.array([True, True, False]))
    assert transitions.tolist() == [[1, 2, 3, 0], [4, 5, 6, 0], [7, 8, 9, 0], [0, 0, 0, 0]]
    assert change.tolist() == [[0, 1, 255, 255], [1, 0, 255, 255], [255] * 4, [255] * 4]


def test_a_class_is_change_if_most_of_it_changed():
    rng = np.random.default_rng(0)
    before = rng.normal(50, 10, (3, 3000))
    after = 1.5 * before + 7 + rng.normal(0, 0.5, before.shape)
    labels = np.repeat([0, 1, 2, 255], [2700, 100, 100, 100])
    after[0, 2700:2760] += 40  # 60% of class 1
    after[0, 2800:2840] += 40  # 40% of class 2
    assert changed_classes(before, after, labels, 4).tolist() == [False, True, False, False]
    assert not changed_classes(before[:, :2700], after[:, :2700], labels[:2700], 1).any()
    with pytest.raises(AssumptionError, match="no band varies"):
        changed_classes(before * 0, after, labels, 4)
