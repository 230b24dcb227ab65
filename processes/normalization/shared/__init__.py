"""The steps that the normalization processes have in common."""
