"""The steps that the registration processes have in common."""
