"""Choosing the reference of a series: a clear scene that the others resemble."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from isolume.core.errors import InputError, NoValidPixelsError, UnavailableError
from isolume.core.normalization.reference import clearness, likeness
from isolume.core.quality import Quality, has_flag
from isolume.processes.runtime.context import Context
from isolume.stac.scene import Scene
from isolume.stac.scene.calibration import to_reflectance_if_known
from isolume.stac.scene.grid import Grid, Window

_ACROSS, _SIDE = 4, 64
_CANDIDATES, _MAX_TRIED, _WITNESSES = 4, 16, 6
_RELATED = 0.3


def choose_reference(context: Context, references: Sequence[Any], open_scene: Callable[[Any], Scene]) -> int:
    """The index of the best scene, from a few windows of each. Only one number is kept for a scene.

    Of the clearest few, it is the one that best covers and correlates with some others. So a stray scene of
    another place, a small subset or a spoilt file is not chosen however clear it looks.
    """
    clear, first_error = {}, None
    for index, reference in enumerate(references):
        context.progress.say(f"Choosing a reference: scene {index + 1} of {len(references)}")
        try:
            clear[index] = _clearness(context, open_scene(reference))
        except (InputError, UnavailableError) as error:
            first_error = first_error or f"scenes[{index}]: {getattr(error, 'message', error)}"
    if not clear:
        raise NoValidPixelsError(f"none of the scenes can be read. The first failure is {first_error}", "scenes")
    readable, scores, related = list(clear), {}, 0
    for index in sorted(clear, key=lambda index: -clear[index])[:_MAX_TRIED]:
        others = [other for other in readable if other != index]
        candidate = open_scene(references[index])
        witnesses = (open_scene(references[other]) for other in others[:: max(1, -(-len(others) // _WITNESSES))])
        alike = float(np.mean([_likeness(context, candidate, witness) for witness in witnesses] or [1.0]))
        scores[index] = clear[index] * (alike + 0.01)
        related += alike > _RELATED
        if related == _CANDIDATES:
            break
    return max(scores, key=lambda index: scores[index])


def _read_windows(context: Context, scene: Scene, grid: Grid) -> tuple[np.ndarray, int]:
    """Read windows spread over a grid.

    Returns their values (bands, pixels), with NaN where a pixel is not usable, and how many pixels hold data.
    """
    placed = scene.on_grid(grid, "nearest")

    def read(window: Window) -> tuple[np.ndarray, int]:
        block = placed.read(window)
        values = np.where(block.usable, block.values, np.nan).reshape(len(block.bands), -1)
        return values, int(np.count_nonzero(~has_flag(block.flags, Quality.FILL)))

    def spans(length: int) -> list[tuple[int, int]]:
        cell = max(1, length // _ACROSS)
        side = min(_SIDE, cell)
        return [(start + (cell - side) // 2, side) for start in range(0, length - cell + 1, cell)]

    windows = [Window(row, col, high, wide) for row, high in spans(grid.height) for col, wide in spans(grid.width)]
    values, imaged = zip(*context.job.engine.map(read, windows), strict=True)
    return np.hstack(values), sum(imaged)


def _clearness(context: Context, scene: Scene) -> float:
    """Score from 0 to 1 how clear a scene is, from a few windows of its blue band."""
    scene = to_reflectance_if_known(scene.select(["blue"] if "blue" in scene.bands else scene.names[:1]))
    [values], imaged = _read_windows(context, scene, scene.grid)
    return clearness(values, imaged, is_reflectance=scene.quantity.is_reflectance)


def _likeness(context: Context, candidate: Scene, other: Scene) -> float:
    """Score from 0 to 1 how well a candidate covers another scene and correlates with it."""
    try:
        other.grid.overlap(candidate.grid)
        theirs, ours = (_read_windows(context, scene, other.grid)[0] for scene in (other, candidate))
    except (InputError, UnavailableError):
        return 0.0
    places = [(index, candidate.names.index(name)) for index, name in enumerate(other.names) if name in candidate.bands]
    return likeness(ours, theirs, places)
