"""Turning the inputs of a request into scenes, masks and values."""
