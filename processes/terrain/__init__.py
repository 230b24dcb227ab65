"""Terrain: DEMs, illumination and topographic corrections."""
