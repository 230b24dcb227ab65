"""Points and polygons from GeoJSON, GeoPackage, Shapefile, KML, WKT and tables. The content tells the format."""

from isolume.stac.formats.vectors.features import Features, parse_crs, rasterize
from isolume.stac.formats.vectors.reading import find_file, is_vector, read_features

__all__ = ["Features", "find_file", "is_vector", "parse_crs", "rasterize", "read_features"]
