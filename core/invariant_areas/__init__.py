"""Pseudo-invariant areas from MODIS, and the radiometric model that is fitted to them (Pons et al. 2014)."""
