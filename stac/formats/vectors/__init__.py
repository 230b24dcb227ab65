"""Points and polygons from GeoJSON, GeoPackage, Shapefile and CSV. The format is told from the content."""

from isolume.stac.formats.vectors.features import Features, parse_crs, rasterize
from isolume.stac.formats.vectors.reading import is_vector, read_features

__all__ = ["Features", "is_vector", "parse_crs", "rasterize", "read_features"]
