"""What to show of an item: the scene before and after, and its maps over them."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from isolume.core.errors import AccessDeniedError, IsolumeError
from isolume.core.radiometry.quantity import Quantity
from isolume.processes.runtime.reach import Reach
from isolume.processes.runtime.settings import Settings
from isolume.server.web.pictures import View, placed, reduced, stretch
from isolume.stac.access import Access, is_url
from isolume.stac.catalogue import Catalogue
from isolume.stac.formats.rasters import FileBand, RasterFile, scene_from_files
from isolume.stac.items.build import Item
from isolume.stac.items.links import ASSETS, UrlLocator
from isolume.stac.items.server_paths import hide_folders
from isolume.stac.items.source_files import recorded_files, require_unchanged
from isolume.stac.readers import read_item
from isolume.stac.scene import Scene
from isolume.stac.scene.calibration import to_reflectance_if_known
from isolume.stac.scene.grid import Grid
from isolume.stac.scene.metadata import Metadata
from isolume.stac.writing.layer import MapClass
from isolume.stac.writing.thumbnail import composite_bands

_PREVIEW_SIDE = 1024
_SEE_THROUGH = ("change", "kind", "severity", "mask", "water", "pifs")
"""Their class 0 is left out, so that the image shows under the rest."""
_MAX_OVERLAYS = 4


@dataclass
class Showing:
    """Views by name: `before` and `after`, where there are such, and an overlay for each map's asset key."""

    grid: Grid | None = None
    is_georeferenced: bool = False
    views: dict[str, View] = field(default_factory=dict)
    previews: dict[str, bytes] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


class Gallery:
    """Opens the items of one catalogue for looking at, within the limits that a job would have."""

    def __init__(self, catalogue: Catalogue, settings: Settings, *, trusted: bool = False) -> None:
        self.catalogue, self.storage, self._settings, self._trusted = (
            catalogue,
            settings.open_storage(),
            settings,
            trusted,
        )

    def report(self, item: Item) -> dict[str, Any] | None:
        if "report" not in item["assets"] or not item["assets"]["report"]["href"].startswith(ASSETS):
            return None
        try:
            with self.storage.open(item["id"], "report.json") as file:
                report = json.loads(file.read())
            return report if self._trusted else hide_folders(report)
        except (OSError, ValueError):
            return None

    def parents(self, item: Item) -> list[Item]:
        ids = [link["href"].rpartition("/")[2] for link in item["links"] if link["rel"] == "derived_from"]
        return [parent for parent in map(self.catalogue.get_item, ids[:100]) if parent]

    def shown(self, item: Item, base_url: str = "") -> Item:
        """An item as a page may print it. On a server that is without its paths."""
        return item if self._trusted else UrlLocator(base_url).hide(item)

    def source_problem(self, item: Item, caller: str | None = None) -> str | None:
        """Why a virtual item or its input, if that is one, can no longer be drawn. It is quick if all is well."""
        virtual = [each for each in (item, *self.parents(item)[:2]) if any(recorded_files(each))]
        try:
            for each in virtual:
                reach = self._reach(caller)
                local = (entry for entry in recorded_files(reach.render(each)) if not is_url(entry["href"]))
                require_unchanged(each, None, reach.access_for(each["id"]), local)
        except IsolumeError as error:
            return str(error)
        return None

    def _reach(self, caller: str | None) -> Reach:
        return Reach(self._settings, self.catalogue, caller, trusted=self._trusted)

    def show(self, item: Item, caller: str | None = None) -> Showing:
        """What `caller` may see. An input that is gone, or is another user's upload, is left out with a note."""
        showing, reach = Showing(), self._reach(caller)
        access, located = reach.access_for(item["id"]), reach.render(item)
        is_map = item["properties"].get("isolume:quantity") == Quantity.MAP
        try:
            own = read_item(located, None, access)
            showing.grid, showing.is_georeferenced = placed(own).grid, own.grid.crs is not None
            scale = min(1.0, _PREVIEW_SIDE / max(own.grid.height, own.grid.width))
            preview = reduced(showing.grid, *(max(1, round(side * scale)) for side in own.grid.window.shape))
            images = self._inputs(item, reach, showing.notes) | ({} if is_map else {"after": (own, access)})
            _add_images(showing, images, preview, titles=None if is_map else ("Input", "Result"))
            _add_overlays(showing, located, preview, access, is_map)
        except IsolumeError as error:
            showing.notes.append(f"It cannot be drawn: {error if self._trusted else hide_folders(str(error))}")
        return showing

    def _inputs(self, item: Item, reach: Reach, notes: list[str]) -> dict[str, tuple[Scene, Access]]:
        """Each with its own access, since a virtual input may share an upload that the result does not."""
        properties, parents = item["properties"], self.parents(item)
        expression = properties.get("processing:expression", {}) if "isolume:format" in properties else {}
        given = expression.get("expression", {}).get("inputs", {})
        named = {name: next((p for p in parents if p["id"] == given.get(name)), None) for name in ("before", "after")}
        if not named["before"]:
            same = (p for p in parents if p["properties"].get("isolume:scene") == properties.get("isolume:scene"))
            named = {"before": next(same, parents[0] if parents else None)}
        scenes = {}
        for name, parent in ((name, parent) for name, parent in named.items() if parent):
            try:
                access = reach.access_for(parent["id"])
                scenes[name] = read_item(reach.render(parent), None, access), access
            except IsolumeError as error:
                reason = "is not open to you" if isinstance(error, AccessDeniedError) else "can no longer be read"
                notes.append(f"{parent['properties'].get('title', parent['id'])} {reason}, so it is not shown.")
        return {name: opened for name, opened in scenes.items() if opened[0].quantity is not Quantity.MAP}


def _add_images(
    showing: Showing, images: Mapping[str, tuple[Scene, Access]], preview: Grid, titles: tuple[str, str] | None
) -> None:
    scenes = {name: scene for name, (scene, _) in images.items()}
    shared = (
        [name for name in next(iter(scenes.values())).names if all(name in s.bands for s in scenes.values())]
        if scenes
        else []
    )
    chosen = {
        name: scene.select(list(dict.fromkeys(composite_bands(shared or scene.names))))
        for name, scene in scenes.items()
    }
    calibrated = {name: _reflectance(scene) for name, scene in chosen.items()}
    if all(scene.quantity.is_reflectance for scene in calibrated.values()):
        chosen = calibrated
    views = {}
    for name, scene in chosen.items():
        when = scene.metadata.datetime
        title = (
            titles[name == "after"]
            if titles and len(chosen) > 1
            else f"{when:%Y-%m-%d}"
            if when
            else scene.metadata.name
        )
        views[name] = View(title, placed(scene), images[name][1])
    values = {name: view.read(preview) for name, view in views.items()}
    is_one_scale = bool(shared) and len({scene.quantity.unit for scene in chosen.values()}) == 1
    for name, view in views.items():
        limits = stretch(*values.values()) if is_one_scale else stretch(values[name])
        showing.views[name] = view = replace(view, low=limits["low"], high=limits["high"])
        showing.previews[name] = view.png(values[name])
    if views:
        bands = ", ".join(next(iter(chosen.values())).names)
        both = (
            " Both sides have one stretch."
            if is_one_scale
            else " The sides are in different units, so each has its own stretch."
        )
        showing.notes.append(f"Shown: {bands}.{both * (len(views) > 1)}")


def _reflectance(scene: Scene) -> Scene:
    try:
        return to_reflectance_if_known(scene)
    except IsolumeError:  # a night scene
        return scene


def _add_overlays(showing: Showing, item: Item, preview: Grid, access: Access, is_map: bool) -> None:
    if "isolume:format" not in item["properties"]:
        return
    rasters = {key: asset for key, asset in item["assets"].items() if "raster:bands" in asset and key != "quality"}
    maps = {key: asset for key, asset in rasters.items() if is_map or "eo:bands" not in asset}
    for key in sorted(maps, key=lambda key: "classification:classes" not in maps[key])[:_MAX_OVERLAYS]:
        file = RasterFile(maps[key]["href"], access)
        scene = placed(scene_from_files(Metadata(key), [FileBand(file.describe(1, key), file)]))
        classes = {
            entry["value"]: MapClass(entry.get("title", entry["name"]), entry["color_hint"])
            for entry in maps[key].get("classification:classes", ())
            if entry["value"] or key not in _SEE_THROUGH or not showing.views
        }
        view = View(maps[key].get("title", key), scene, access, classes=classes or None)
        values = view.read(preview)
        limits = {} if classes else stretch(values)
        showing.views[key] = view = replace(view, low=limits.get("low"), high=limits.get("high"))
        showing.previews[key] = view.png(values)
