"""The science: numpy and scipy on arrays. No rasters, HTTP or STAC."""
