"""Limits on a geometry that a client sends, checked before the costly work on it."""

import numpy as np
import shapely

from isolume.core.errors import LimitExceededError

MAX_VERTICES = 100_000
MAX_CROSSINGS = 500
_EDGES_AT_ONCE = 64


def check_outline(geometry: shapely.Geometry, input_name: str) -> None:
    """Refuse a geometry with too many vertices, or one that crosses itself too often to be repaired quickly.

    An outline whose 400 vertices are in random order would keep `shapely.make_valid` busy for minutes.
    """
    if (count := shapely.get_num_coordinates(geometry)) > MAX_VERTICES:
        message = f"it has {count:,} vertices, and the limit is {MAX_VERTICES:,}. Simplify it, or use a bbox."
        raise LimitExceededError(message, input_name)
    if np.isfinite(shapely.bounds(geometry)).all() and not geometry.is_valid and _is_tangled(geometry):
        message = f"its outline crosses itself more than {MAX_CROSSINGS} times. Are its vertices in order?"
        raise LimitExceededError(message, input_name)


def _is_tangled(geometry: shapely.Geometry) -> bool:
    parts = shapely.get_parts(geometry)
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts = shapely.get_parts(parts)
    points, ring = shapely.get_coordinates(shapely.get_rings(parts), return_index=True)
    edges = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1)[ring[:-1] == ring[1:]])
    tree, crossings = shapely.STRtree(edges), 0
    for start in range(0, len(edges), _EDGES_AT_ONCE):
        crossings += tree.query(edges[start : start + _EDGES_AT_ONCE], predicate="crosses").shape[1]
        if crossings > 2 * MAX_CROSSINGS:  # each is found from both of its edges
            return True
    return False
