"""Judging corrections and maps."""
