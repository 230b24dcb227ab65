"""The steps that the change processes have in common."""
