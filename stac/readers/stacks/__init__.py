"""Scenes that are plain rasters: a stack in one file, a file for each band, or one date of a cube."""
