"""Reading windows of raster files, and putting several files together as one scene's source."""

from isolume.stac.formats.rasters.file import Raster, RasterFile
from isolume.stac.formats.rasters.handle import close_files
from isolume.stac.formats.rasters.stack import FileBand, FlagFile, scene_from_files

__all__ = ["FileBand", "FlagFile", "Raster", "RasterFile", "close_files", "scene_from_files"]
