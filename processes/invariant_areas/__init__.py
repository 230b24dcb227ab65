"""Invariant areas: a bank of them from MODIS, and corrections with the model of Pons et al."""
