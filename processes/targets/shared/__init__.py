"""The steps that the field-target processes have in common."""
