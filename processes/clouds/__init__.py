"""Masks of cloud, shadow and snow."""
