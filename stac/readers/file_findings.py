"""What the opened files of any product add to it: masks, control points, and the names that they were found by."""

import os
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from isolume.core.errors import Notice
from isolume.core.quality import Quality, flag_where
from isolume.stac.access import file_name
from isolume.stac.formats.rasters import FileBand, FlagFile, RasterFile, scene_from_files
from isolume.stac.formats.rasters.validity import masks_of
from isolume.stac.readers.description import BandEntry
from isolume.stac.scene import Scene
from isolume.stac.scene.fill import hide
from isolume.stac.scene.metadata import Inference, Metadata

_MAX_MISFIT_PIXELS = 0.5


def with_renamed_files(metadata: Metadata, entries: Sequence[BandEntry]) -> Metadata:
    """Say which files stood in for those that the metadata name, and warn if they were not all renamed alike."""
    patterns = {}
    for entry in (entry for entry in entries if isinstance(entry.file, RasterFile) and entry.file_name):
        found, wanted = (
            os.path.splitext(name)[0] for name in (file_name(str(entry.file and entry.file.href)), entry.file_name)
        )
        patterns[found.lower().replace(wanted.lower(), "*") if wanted.lower() in found.lower() else "*"] = found
    if patterns.keys() <= {"*"}:
        return metadata
    examples = " and ".join(list(patterns.values())[:2])
    inference = Inference(
        "files", f"its bands are renamed files, such as {examples}", "their names hold those in the metadata"
    )
    message = (
        f"The band files of {metadata.name} were not all renamed alike ({examples}), so they may not have been "
        "processed alike. Put the metadata file and one set of bands in a folder of their own."
    )
    notices = [Notice("band-files-mixed", message)] if len(patterns) > 1 else []
    return replace(metadata, inferences=(*metadata.inferences, inference), notices=(*metadata.notices, *notices))


def with_masks(scene: Scene, bands: Sequence[FileBand]) -> Scene:
    """Whatever a file's mask or alpha band hides is no data in every band."""
    files = {each.file: each.band.position is not None for each in bands if isinstance(each.file, RasterFile)}
    masks = [mask for file, is_plain in files.items() for mask in masks_of(file, ask_server=is_plain)]
    if not masks:
        return scene
    layers = [FlagFile(mask, _where_hidden) for mask in masks]
    hidden = scene_from_files(scene.metadata, [], flags=layers, grid=scene.grid).source
    inference = Inference("fill", "masked pixels are no data", "; ".join(mask.evidence for mask in masks[:3]))
    scene = scene.with_metadata(inferences=(*scene.metadata.inferences, inference))
    return hide(scene, lambda window: hidden(window, [])[1] != 0)


def _where_hidden(has_data: np.ndarray) -> np.ndarray:
    return flag_where(has_data == 0, Quality.MASKED)


def with_placement(scene: Scene, leader: BandEntry) -> Scene:
    if not isinstance(leader.file, RasterFile) or (placed := leader.file.placement) is None:
        return scene
    fit = f"{placed.points} control points, which it fits to {placed.misfit_pixels:.2f} pixels"
    message = (
        f"{scene.metadata.name} was placed by an affine map through {fit}, so it may not line up with other scenes. "
        "Warp it with gdalwarp -tps, or use `coregister`."
    )
    notices = [Notice("control-points-misfit", message)] if placed.misfit_pixels > _MAX_MISFIT_PIXELS else []
    inferences = (*scene.metadata.inferences, Inference("grid", "an affine map", fit))
    return scene.with_metadata(inferences=inferences, notices=(*scene.metadata.notices, *notices))
