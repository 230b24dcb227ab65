"""What labels, file names and a few pixels tell of a raster that came with no metadata."""
