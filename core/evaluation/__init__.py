"""Measures of how good a map, a set of classes or a correction is."""
