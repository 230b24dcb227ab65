import numpy as np

from isolume.core.classification.transitions import changed_classes


def test_a_class_that_is_merely_the_noisier_half_is_no_change():
    ground, noise = np.random.default_rng(0).normal(size=(2, 3, 4000))
    size = np.square(noise).sum(axis=0)
    assert not changed_classes(10 * ground, 10 * ground + noise, (size > np.quantile(size, 0.8)).astype(int), 2).any()
