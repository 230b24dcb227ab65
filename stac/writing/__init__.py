"""Writing rasters: Cloud Optimized GeoTIFFs, legends and thumbnails."""
