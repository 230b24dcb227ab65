"""Cloud, shadow and snow found by comparing the two dates."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from isolume.core.clouds import evidence
from isolume.core.clouds.evidence import Cells, Roles, common_scales
from isolume.core.clouds.objects import DateObservation, Screen, screen
from isolume.core.linear import Linear
from isolume.core.quality import Quality, has_flag
from isolume.core.statistics.strips import map_strips
from isolume.processes.change.shared.no_change_model import NoChangeModel
from isolume.processes.runtime.context import Context
from isolume.processes.runtime.reductions import Sample
from isolume.stac.scene import Pixels, Scene
from isolume.stac.scene.cloud_cells import WEATHER
from isolume.stac.scene.cloud_flags import OWN_TESTS, USUAL_PIXEL_M, method_of, shadow_path
from isolume.stac.scene.grid import Window

_MAX_CELLS = 4_000_000
_WINDOW_PX = 1024
_GROUND = np.uint8(1)
_NOTICEABLE_SHARE = 0.001
_OF_THE_CHANGE = 0.03
_MAX_UNMENTIONED_SHARE = 0.03


@dataclass(frozen=True)
class CloudMask:
    """One date's flags, by cell."""

    cells: np.ndarray
    """`Quality` flags, but with the bit of fill standing for "bright ground, not cloud"."""
    side: int

    def at(self, rows: np.ndarray, cols: np.ndarray) -> np.ndarray:
        return self.cells[rows // self.side, cols // self.side] & np.uint8(WEATHER)

    def applied_to(self, scene: Scene) -> Scene:
        inner = scene.source

        def source(window: Window, names: Sequence[str]) -> Pixels:
            stored, flags = inner(window, names)
            rows, cols = (
                np.clip(np.array(pixels) // self.side, 0, size - 1)
                for pixels, size in zip((window.rows, window.cols), self.cells.shape, strict=True)
            )
            part = self.cells[rows[0] : rows[-1] + 1, cols[0] : cols[-1] + 1]
            if not part.any():
                return stored, flags
            cells = part.take(cols - cols[0], axis=1).take(rows - rows[0], axis=0)
            return stored, flags & ~((cells & _GROUND) * np.uint8(Quality.CLOUD)) | cells & np.uint8(WEATHER)

        return replace(scene, source=source)


def comparable(pair: Sequence[Scene], both: Sample, stable: np.ndarray, roles: Roles) -> list[list[Linear]]:
    """For each date, the maps from its `roles.bands` to the scale on which clouds are looked for."""
    is_reflectance = all(scene.quantity.is_reflectance for scene in pair)
    return [common_scales(values[roles.bands], stable, is_reflectance) for values in both.values]


def find_clouds(
    context: Context, pair: Sequence[Scene], both: Sample, stable: np.ndarray, roles: Roles
) -> tuple[list[CloudMask], dict[str, Any]]:
    """One pass. `stable` marks the pixels of the sample that look unchanged."""
    grid = pair[0].grid
    side = math.ceil(math.sqrt(grid.pixels / _MAX_CELLS))
    scaled = []
    for scene, scales in zip(pair, comparable(pair, both, stable, roles), strict=True):
        names = [scene.names[band] for band in roles.bands]
        scaled.append(scene.select(names).rescale(dict(zip(names, scales, strict=True)), scene.quantity))

    def weigh(values: np.ndarray) -> list[np.ndarray]:
        before, after = values[: len(roles.bands)], values[len(roles.bands) :]
        return [*evidence.weigh(before, after), *evidence.weigh(after, before)]

    def gather(cells: Window) -> list[Cells]:
        window = Window(*(number * side for number in cells))
        before, after = (scene.read(window) for scene in scaled)
        found = map_strips(weigh, [*before.stored, *after.stored], [x.scale for x in (*before.bands, *after.bands)])
        return [
            evidence.gather(found[0], found[1], before.flags, after.flags, side),
            evidence.gather(found[2], found[3], after.flags, before.flags, side),
        ]

    whole = Window(0, 0, -(-grid.height // side), -(-grid.width // side))
    # A rim is not seen across the edge of a window, so the windows must not follow the block size.
    windows = list(whole.split(max(1, _WINDOW_PX // side)))
    dates = np.zeros((2, 3, *whole.shape), np.uint8)
    for window, found in zip(windows, context.map_windows(windows, gather, "Looking for cloud"), strict=True):
        dates[..., *window.within(whole)] = [[cells.marks, cells.peak, cells.rim] for cells in found]

    masks, report = [], {}
    for key, scene, planes in zip(("before", "after"), pair, dates, strict=True):
        method, pixel_m = method_of(scene), grid.pixel_size_m or USUAL_PIXEL_M
        sky = DateObservation(side, pixel_m, method in ("product", "network"), shadow_path(scene), method == "physical")
        verdict = screen(Cells(*planes), sky)
        masks.append(CloudMask(verdict.flags | verdict.ground.view(np.uint8), side))
        report[key] = _describe(scene, verdict, (planes[0] & evidence.UNSEEN) == 0)
        # The sample holds only pixels that the flags of each single date left in.
        added = np.count_nonzero(masks[-1].at(both.rows, both.cols) & np.uint8(scene.excluded))
        report[key]["added_share"] = added / max(both.coverage.imaged, 1)
    return masks, report


def summarize_masking(report: Mapping[str, Any] | None) -> str:
    """From the report of `find_clouds`: a sentence to append to a summary if it masked much, or else nothing."""
    shares = {key: found["added_share"] for key, found in (report or {}).items() if found["added_share"]}
    if sum(shares.values()) <= _MAX_UNMENTIONED_SHARE:
        return ""
    listed = " and ".join(f"{share:.1%} of `{key}`" for key, share in shares.items())
    return (
        f" Comparing the dates masked {listed} as cloud, shadow or snow, so change there is not mapped. If that "
        "ground is clear, give mask=none."
    )


def _describe(scene: Scene, verdict: Screen, seen: np.ndarray) -> dict[str, Any]:
    found = {name: has_flag(verdict.flags, Quality[name.upper()]) for name in ("cloud", "shadow", "snow")}
    shares = {
        f"{name}_share": float((where & seen).sum() / max(seen.sum(), 1))
        for name, where in {**found, "doubtful": verdict.doubtful}.items()
    }
    return {"flags_from": scene.metadata.cloud_mask, **shares, "shadow_offset_px": verdict.shadow_offset_px}


def warn_of_doubts(context: Context, pair: Sequence[Scene], report: Mapping[str, Any], changed_share: float) -> None:
    """From the report of `find_clouds`: what could not be told from cloud or shadow, if it matters to the result."""
    noticeable = max(_NOTICEABLE_SHARE / 10, _OF_THE_CHANGE * changed_share)
    for scene, found in zip(pair, report.values(), strict=True):
        if found["doubtful_share"] > noticeable:
            context.warn(
                "possible-cloud",
                f"{found['doubtful_share']:.2%} of {scene.metadata.name} is as bright as cloud, but has no shadow to "
                "prove it, so it was compared as ground: new roofs look like that. If it is cloud, give `mask`.",
            )
        if found["cloud_share"] > max(noticeable, _NOTICEABLE_SHARE) and not found["shadow_share"]:
            context.warn(
                "shadows-not-found",
                f"{found['cloud_share']:.1%} of {scene.metadata.name} was left out as cloud, but no shadow was found. "
                "If there are shadows, they may be mapped as change: give `mask`. If it is bright ground and not "
                "cloud, give mask=none.",
            )


def warn_of_unflagged_cloud(context: Context, pair: Sequence[Scene], ground: NoChangeModel) -> None:
    """For the methods that use only the flags they are given. It reads no pixels."""
    roles, both = Roles.of(ground.names), ground.sample
    if roles is None or Quality.CLOUD not in pair[0].excluded:
        return
    scaled = [
        np.array([scale(values[band]) for band, scale in zip(roles.bands, scales, strict=True)])
        for values, scales in zip(both.values, comparable(pair, both, ground.stable, roles), strict=True)
    ]
    for scene, own, other in zip(pair, scaled, scaled[::-1], strict=True):
        # The tests of release 0.1.0 take out the core of a cloud, so only its dimmer rim is in the sample.
        cored = scene.metadata.cloud_mask == OWN_TESTS and both.coverage.usable < 0.999 * both.coverage.imaged
        share = (evidence.brightening(own, other) > (2 * evidence.BRIGHT if cored else evidence.VERY_BRIGHT)).mean()
        if share > max(_NOTICEABLE_SHARE, _OF_THE_CHANGE * ground.changed.mean()):
            context.warn(
                "possible-cloud",
                f"{scene.metadata.name} seems to have cloud or snow that is not flagged, which this method maps as "
                "change, like its shadow. Give `mask`, or use `detect-change`, which looks for both.",
            )
