import numpy as np

from isolume.core.change.pca import fit_components


def test_every_component_in_which_the_dates_oppose_is_change():
    """Two independent bands, each alike on both dates, give two sums and two differences."""
    ground, noise = np.random.default_rng(0).normal(size=(2, 2, 5000))
    assert fit_components(ground, ground + noise * [[0.2], [0.6]]).of_change == [2, 3]
