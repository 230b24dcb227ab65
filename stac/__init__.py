"""Scenes in and out: products, STAC items, rasters and the catalogue."""
