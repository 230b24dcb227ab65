"""The steps that the atmospheric processes have in common."""
