"""MODIS surface reflectance."""
