import numpy as np

from isolume.core.evaluation.sampling import allocate_samples


def test_weights_that_are_shares_can_use_every_pixel():
    pixels = np.array([10, 40, 50])
    assert allocate_samples(100, np.array([0.8, 0.1, 0.1]), 0, pixels).tolist() == [10, 40, 50]
    assert allocate_samples(50, np.array([0.8, 0.1, 0.1]), 0, pixels).tolist() == [10, 20, 20]
