"""The steps that the evaluation processes have in common."""
