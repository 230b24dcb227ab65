"""The steps that the classification processes have in common."""
