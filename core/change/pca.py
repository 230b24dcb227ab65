"""Principal components of two dates stacked. Arrays are (bands, pixels)."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Components:
    """The principal components of two dates' standardized bands: loadings · (values − mean) / deviation.

    Attributes
    ----------
    mean, deviation : ndarray, shape (2 × bands,)
        The mean and the standard deviation of each band, the earlier date first. [the unit of the data]
    loadings : ndarray, shape (components, 2 × bands)
        One row for each component, by falling variance.
    variances : ndarray, shape (components,)
        They add up to the number of components.
    """

    mean: np.ndarray
    deviation: np.ndarray
    loadings: np.ndarray
    variances: np.ndarray

    @property
    def agreement(self) -> np.ndarray:
        """1 where a component weighs both dates alike, and −1 where it takes one from the other."""
        before, after = np.hsplit(self.loadings, 2)
        return 2 * (before * after).sum(axis=1)

    @property
    def of_change(self) -> list[int]:
        """The components in which the dates oppose each other. Agreements add up to 0, so there always is one."""
        return np.flatnonzero(self.agreement <= max(self.agreement.min(), 0)).tolist()


def fit_components(before: np.ndarray, after: np.ndarray) -> Components:
    """Find the principal components of two dates stacked.

    The bands are standardized first, so that no gain or offset of either date changes the components.

    Parameters
    ----------
    before, after : ndarray, shape (bands, pixels)
        The same clear pixels on two dates, in any unit. No band may be constant.

    Returns
    -------
    Components
        Twice as many as there are bands.
    """
    both = np.vstack([before, after]).astype(float)
    variances, vectors = np.linalg.eigh(np.corrcoef(both))
    loadings = vectors.T[::-1]
    later = loadings[:, len(before) :]
    largest = later[np.arange(len(later)), np.abs(later).argmax(axis=1)]
    signs = np.where(largest < 0, -1, 1)[:, None]  # so that a rise in the leading band is positive
    return Components(both.mean(axis=1), both.std(axis=1), loadings * signs, np.maximum(variances[::-1], 0))
