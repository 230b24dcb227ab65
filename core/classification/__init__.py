"""Classifiers: Gaussian maximum likelihood and ISODATA."""
