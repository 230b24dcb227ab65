"""Gaussian maximum-likelihood classification."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from isolume.core.classification.signatures import Signature
from isolume.core.statistics.strips import strips

MAX_CLASSES = 250
REJECTED = 255
"""The label of a pixel that is too far from its likeliest class."""
_STRIP = 16384


@dataclass(frozen=True)
class MaxLikelihood:
    """A Gaussian maximum-likelihood classifier. Build it with `of`, and call it on pixels.

    A pixel x takes the class with the least (x − m)ᵀ C⁻¹ (x − m) + ln det C − 2 ln p, where m is the class's mean, C
    its covariance and p its prior probability.

    Attributes
    ----------
    origin : ndarray, shape (features,)
        The mean of the classes' means, which is subtracted first to keep float32 exact.
    whitening : ndarray, shape (classes, features, features + 1)
        For each class, the map from a pixel to coordinates in which the class is a unit sphere.
    penalties : ndarray, shape (classes,)
        ln det C − 2 ln p of each class, less the lowest of them.
    limit : float
        The squared Mahalanobis distance beyond which a pixel is rejected.

    Examples
    --------
    >>> from isolume.core.classification import fit_signatures
    >>> training, labels = np.array([[1.0, 2, 3, 21, 22, 23]]), np.array([0, 0, 0, 1, 1, 1])
    >>> classify = MaxLikelihood.of(fit_signatures(training, labels, ["water", "soil"]), threshold=0.05)
    >>> classify(np.array([[2.5, 21.0, 60.0]]))
    array([  0,   1, 255], dtype=uint8)
    """

    origin: np.ndarray
    whitening: np.ndarray
    penalties: np.ndarray
    limit: float

    @classmethod
    def of(
        cls, signatures: Sequence[Signature], priors: Sequence[float] | None = None, threshold: float = 0.0
    ) -> "MaxLikelihood":
        """Build the classifier from the `signatures` of up to 250 classes.

        `priors` gives each class's prior probability, and they are equal by default. A pixel is rejected if less than
        the share `threshold` of its class lies farther out, by the χ² distribution. Paolini et al. (2006) use 0.05.
        """
        origin = np.mean([signature.mean for signature in signatures], axis=0).astype(np.float32)
        whitening, penalties = [], []
        for signature, prior in zip(signatures, priors or [1.0] * len(signatures), strict=True):
            root = np.linalg.cholesky(signature.covariance)
            inverse = np.linalg.inv(root)
            whitening.append(np.column_stack([inverse, inverse @ (origin - signature.mean)]))
            penalties.append(2 * np.log(np.diag(root)).sum() - 2 * np.log(prior))
        limit = float(special.chdtri(len(origin), threshold))
        return cls(
            origin, np.array(whitening, np.float32), (np.array(penalties) - min(penalties)).astype(np.float32), limit
        )

    def __call__(self, values: np.ndarray) -> np.ndarray:
        """Return the uint8 index of the class of each pixel of `values` (features, pixels), or `REJECTED`."""
        labels = np.empty(values.shape[1], np.uint8)
        whitened = np.empty((len(values), _STRIP), np.float32)
        cost, least = np.empty((2, _STRIP), np.float32)
        better, best = np.empty(_STRIP, bool), np.empty(_STRIP, np.uint8)
        with np.errstate(over="ignore", invalid="ignore"):
            for part, strip in strips(values, self.origin, _STRIP):
                least.fill(np.inf)
                best.fill(0)
                for index, (matrix, penalty) in enumerate(zip(self.whitening, self.penalties, strict=True)):
                    np.matmul(matrix, strip, out=whitened)
                    np.einsum("ij,ij->j", whitened, whitened, out=cost)
                    cost += penalty
                    np.less(cost, least, out=better)
                    np.minimum(cost, least, out=least)
                    # Indices rise, so a maximum does the work of a masked copy, and much faster.
                    np.maximum(best, better.view(np.uint8) * np.uint8(index), out=best)
                if np.isfinite(self.limit):
                    best |= (least - self.penalties.take(best) > self.limit).view(np.uint8) * np.uint8(REJECTED)
                labels[part] = best[: part.stop - part.start]
        return labels
