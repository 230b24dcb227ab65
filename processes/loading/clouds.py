"""The one place from which every process takes its flags of cloud, shadow and snow."""

from collections import deque
from dataclasses import replace
from weakref import WeakValueDictionary

from isolume.core.clouds.network import NETWORK_BANDS
from isolume.core.errors import InputError, UnreadableProductError
from isolume.core.radiometry.quantity import Quantity
from isolume.processes.framework.inputs import ReadingInputs
from isolume.processes.loading.cloud_bands import CloudBands, assumed_cloud_bands, known_cloud_bands
from isolume.processes.loading.cloud_passes import FoundClouds, find_by_network, find_by_physics
from isolume.processes.loading.opener import Opener
from isolume.processes.runtime.workspace import Workspace
from isolume.stac.items.build import Item
from isolume.stac.items.links import asset_href
from isolume.stac.scene import Scene
from isolume.stac.scene.cloud_cells import CLOUDS_ASSET, CloudCells
from isolume.stac.scene.cloud_flags import NETWORK, PHYSICAL_TESTS, method_of

_MAX_REMEMBERED = 32
_MIN_SUN_ELEVATION_DEG = 10.0
_MIN_SHADOWLESS_SHARE, _MAX_SHADOWLESS_SHARE = 0.02, 0.8
_MIN_DOUBTFUL_SHARE = 0.01


def flag_clouds(context: Opener, scene: Scene, options: ReadingInputs) -> Scene:
    """The scene with the flags that `cloud_method` asks for. Flags that it has already are kept if they will do."""
    method, present = options.cloud_method, method_of(scene)
    if method == present or (method == "auto" and present) or scene.quantity is Quantity.MAP:
        return scene
    if method == "product":
        context.warn(
            "no-cloud-mask",
            f"{scene.metadata.name} has no QA band, so with cloud_method=product its clouds and shadows are taken for "
            "ground. Leave cloud_method out to have them found.",
        )
        return _with_cells(context.job, scene, CloudCells({}), None) if present else scene
    if method != "auto":
        return find_clouds_in(context, scene, assumed_cloud_bands(context, scene), method)[0]
    try:
        bands = known_cloud_bands(scene)
    except InputError:  # bands or calibration are missing, or it is night
        return scene
    if _is_sun_too_low(scene):
        context.warn(
            "no-cloud-mask",
            f"Cloud was not looked for in {scene.metadata.name}: under a sun lower than {_MIN_SUN_ELEVATION_DEG:g}°, "
            "clear air and sunlit slopes look like cloud. Give `mask`, or cloud_method=physical to try anyway.",
        )
        return scene
    return find_clouds_in(context, scene, bands, "physical")[0]


def _is_sun_too_low(scene: Scene) -> bool:
    return scene.metadata.sun_elevation is not None and scene.metadata.sun_elevation < _MIN_SUN_ELEVATION_DEG


def find_clouds_in(context: Opener, scene: Scene, bands: CloudBands, method: str) -> tuple[Scene, FoundClouds]:
    """The scene with flags found in its `bands` by the method `physical` or `network`. A job finds them only once."""
    described = replace(bands.scene.metadata, notices=(), cloud_mask=None)
    key = repr((scene.item_id, method, scene.grid, described, bands.scene.bands))
    recent: deque[tuple[str, FoundClouds]] = context.job.access.memo.get(
        "found clouds", lambda: deque(maxlen=_MAX_REMEMBERED)
    )
    found = dict(recent).get(key) if scene.item_id else None
    if found is None:
        found = find_by_network(context, bands) if method == "network" else _by_physics(context, bands)
        recent.append((key, found))
    if _is_sun_too_low(scene):
        context.warn(
            "low-sun",
            f"The sun is only {scene.metadata.sun_elevation:.1f}° high in {scene.metadata.name}, so clear air and "
            "sunlit slopes may have been flagged as cloud. Look at the mask before you rely on it.",
        )
    _warn_of_doubts(context, scene.metadata.name, found.shares)
    return _with_cells(context.job, scene, found.cells, NETWORK if method == "network" else PHYSICAL_TESTS), found


def _by_physics(context: Opener, bands: CloudBands) -> FoundClouds:
    try:
        return find_by_physics(context, bands)
    except UnreadableProductError as error:
        if not bands.thermal and "cirrus" not in bands.names:
            raise
        found = find_by_physics(context, bands.only(NETWORK_BANDS))
        context.warn("cloud-bands-unread", f"Cloud was sought without the thermal and cirrus bands: {error.message}")
        return found


def _warn_of_doubts(context: Opener, name: str, shares: dict[str, float]) -> None:
    if shares and _MIN_SHADOWLESS_SHARE < shares["cloud"] < _MAX_SHADOWLESS_SHARE and not shares["shadow"]:
        context.warn(
            "shadows-not-found",
            f"{shares['cloud']:.1%} of {name} was flagged as cloud, but no shadow was found. If there are shadows, "
            "give `mask`. If it is salt, white sand or snow and not cloud, give mask=none.",
        )
    if shares and shares["doubtful"] > _MIN_DOUBTFUL_SHARE:
        context.warn(
            "possible-cloud",
            f"{shares['doubtful']:.1%} of {name} looks like small clouds, but has no shadows to prove it, so it was "
            "taken for ground. If it is cloud, give `mask`, or cloud_method=network.",
        )


def _cells_in_use(job: Workspace) -> WeakValueDictionary[tuple[str | None, str | None], CloudCells]:
    """By the id of a scene's item and the source of its flags, for as long as the job holds that scene."""
    return job.access.memo.get("cloud cells", WeakValueDictionary)


def _with_cells(job: Workspace, scene: Scene, cells: CloudCells, source: str | None) -> Scene:
    _cells_in_use(job)[scene.item_id, source] = cells
    return cells.applied_to(scene).with_metadata(cloud_mask=source)


def keep_cloud_flags(job: Workspace, scene: Scene, item: Item) -> None:
    """Give a virtual item the flags that were found for its scene, here or by an earlier job. No file holds them."""
    if cells := _cells_in_use(job).get((scene.item_id, scene.metadata.cloud_mask)):
        (job.folder(item["id"]) / "clouds.json").write_text(cells.to_json(), encoding="utf-8")
        href = asset_href(item["id"], "clouds.json")
        item["assets"][CLOUDS_ASSET] = {
            "href": href,
            "type": "application/json",
            "title": "Cloud flags",
            "roles": ["metadata"],
        }
    elif inherited := (job.find_item(str(scene.item_id)) or {}).get("assets", {}).get(CLOUDS_ASSET):
        item["assets"][CLOUDS_ASSET] = inherited
