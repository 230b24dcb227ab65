"""Atmospheric correction."""
