"""Field targets of known reflectance."""
