"""A grid's outline in longitude and latitude, as STAC wants it."""

import json
from typing import Any

import numpy as np
import shapely

from isolume.stac.scene.grid import Grid


def footprint(grid: Grid) -> dict[str, Any]:
    """`geometry` and `bbox`, split at the antimeridian. With no georeferencing, a null geometry."""
    if grid.crs is None:
        return {"geometry": None}
    lon, lat = grid.to_lonlat(*grid.outline(4))
    known = np.isfinite(lon) & np.isfinite(lat)
    if known.sum() < 3:
        return {"geometry": None}
    lon, lat = np.unwrap(lon[known], period=360), lat[known].clip(-90, 90)
    if abs(lon[-1] - lon[0]) > 180:  # the outline goes round a pole
        outline = shapely.box(-180, lat.min(), 180, 90) if lat[0] > 0 else shapely.box(-180, -90, 180, lat.max())
    else:
        lon = lon - 360 * np.floor((lon.min() + 180) / 360)
        outline = shapely.Polygon(np.round(np.column_stack([lon, lat]), 7)).buffer(0)
    if outline.is_empty:  # it is smaller than the rounding
        return {"geometry": None}
    west, south, east, north = outline.bounds
    if east > 180:
        beyond = shapely.transform(outline & shapely.box(180, -90, 540, 90), lambda xy: xy - [360, 0])
        outline, east = (outline & shapely.box(-180, -90, 180, 90)) | beyond, east - 360
    geometry = json.loads(shapely.to_geojson(shapely.orient_polygons(outline)))
    return {"geometry": geometry, "bbox": [west, south, east, north]}
