"""Seeded, simulated images with a known truth: landscape → reflectance → atmosphere → sensor.

Spectral arrays are (band, row, column), north up, in the order of `reflectance.BANDS`.
"""
