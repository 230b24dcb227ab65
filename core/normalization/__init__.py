"""Relative normalization: bringing one date to the scale of another."""
