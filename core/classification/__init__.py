"""Classifiers: Gaussian maximum likelihood and ISODATA."""

from isolume.core.classification.isodata import Clusters, History, fit_isodata
from isolume.core.classification.likelihood import REJECTED, MaxLikelihood
from isolume.core.classification.signatures import Signature, fit_signatures, independent_features
from isolume.core.classification.splitting import split_pixels, split_sites

__all__ = [
    "REJECTED",
    "Clusters",
    "History",
    "MaxLikelihood",
    "Signature",
    "fit_isodata",
    "fit_signatures",
    "independent_features",
    "split_pixels",
    "split_sites",
]
