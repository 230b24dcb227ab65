"""Results out: Cloud Optimized GeoTIFFs, thumbnails and STAC items."""
