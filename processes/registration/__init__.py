"""Lining scenes up with each other."""
