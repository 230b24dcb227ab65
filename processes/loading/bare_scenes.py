"""Scenes with no CRS among scenes that have one."""

from collections.abc import Sequence

from isolume.core.errors import NoOverlapError
from isolume.stac.scene import Scene


def place_bare_scenes(scenes: Sequence[Scene], reference: int = 0) -> list[Scene]:
    """Give each scene with no CRS the grid of a scene of its size, so that it is cropped along with that one.

    A scene with no CRS is matched pixel for pixel: with the reference if that has its size and a CRS, and otherwise
    with the other scenes of its size, which must then share one grid. Where nothing needs cropping, the scenes are
    returned as they are.
    """
    grids = [scene.grid for scene in (scenes[reference], *scenes) if scene.grid.crs is not None]
    if all(grid == grids[0] for grid in grids):
        return list(scenes)

    def placed(scene: Scene) -> Scene:
        if scene.grid.crs is not None:
            return scene
        alike = [grid for grid in grids if grid.window == scene.grid.window]
        if not alike or (alike[0] != scenes[reference].grid and any(x.offset_in(alike[0]) != (0, 0) for x in alike)):
            raise NoOverlapError(
                f"{scene.metadata.name} has no georeferencing, and {'several' if alike else 'none'} of the other "
                f"scenes' grids have its size of {scene.grid.width} × {scene.grid.height} pixels, so its place is "
                "unknown. Georeference it, or make the scene that it matches the reference."
            )
        return scene.on_grid(alike[0])

    return [placed(scene) for scene in scenes]
