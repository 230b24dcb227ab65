"""Classifiers, by Gaussian maximum likelihood and ISODATA, and change between classes."""

from isolume.core.classification.isodata import Clusters, History, fit_isodata
from isolume.core.classification.likelihood import REJECTED, MaxLikelihood
from isolume.core.classification.signatures import Signature, fit_signatures, independent_features
from isolume.core.classification.splitting import split_pixels, split_sites
from isolume.core.classification.transitions import changed_classes, compare_classes
from isolume.core.classification.validation import hold_out, name_clusters

__all__ = [
    "REJECTED",
    "Clusters",
    "History",
    "MaxLikelihood",
    "Signature",
    "changed_classes",
    "compare_classes",
    "fit_isodata",
    "fit_signatures",
    "hold_out",
    "independent_features",
    "name_clusters",
    "split_pixels",
    "split_sites",
]
