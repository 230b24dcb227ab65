"""Slope, sunlight and shadow from elevations, and the corrections that take them out of an image."""
