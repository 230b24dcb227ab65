"""Relative normalization."""
