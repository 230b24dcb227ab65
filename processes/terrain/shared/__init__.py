"""The steps that the terrain processes have in common."""
