import numpy as np
from scipy import stats
from sklearn.decomposition import PCA

from isolume.core.change import fit_components
from tests.support.change import EVENTS, landscape_pair, pixels


def test_components_are_those_of_scikit_learn():
    before, after = pixels(*landscape_pair(EVENTS["burn"])[:2])
    found, peer = (
        fit_components(before, 3 * after + 1),
        PCA().fit(stats.zscore(np.vstack([before, after]).T.astype(float))),
    )
    np.testing.assert_allclose(found.variances / 12, peer.explained_variance_ratio_, atol=1e-6)
    np.testing.assert_allclose(np.abs((found.loadings * peer.components_).sum(axis=1))[:5], 1, atol=1e-4)


def test_the_component_of_change_takes_the_earlier_date_from_the_later():
    found = fit_components(np.array([[1, 2, 3, 4]]), np.array([[1, 3, 2, 4]]))
    assert found.of_change == [1]
    np.testing.assert_allclose(found.agreement, [1, -1])
    np.testing.assert_allclose(found.loadings[1], np.array([-1, 1]) / np.sqrt(2))
    np.testing.assert_allclose(found.variances, [1.8, 0.2])
