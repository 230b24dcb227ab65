"""Processes that exist for the standard's test suite."""
