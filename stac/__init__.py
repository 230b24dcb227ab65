"""Scenes in and out: products, STAC items, rasters and the catalogue."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from isolume.stac.items.pystac_objects import to_pystac
    from isolume.stac.readers import open_scene
    from isolume.stac.scene import Scene

__all__ = ["Scene", "open_scene", "to_pystac"]


def __getattr__(name: str) -> Any:
    # On demand, so that the catalogue and the command line load without GDAL.
    if name == "open_scene":
        from isolume.stac.readers import open_scene

        return open_scene
    if name == "to_pystac":
        from isolume.stac.items.pystac_objects import to_pystac

        return to_pystac
    if name == "Scene":
        from isolume.stac.scene import Scene

        return Scene
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
