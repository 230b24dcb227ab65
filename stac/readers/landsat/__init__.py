"""Landsat products."""
