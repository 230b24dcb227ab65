"""Spectral indices and the Tasseled Cap."""
