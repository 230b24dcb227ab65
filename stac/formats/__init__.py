"""File formats: rasters, vectors, tables and field targets."""
