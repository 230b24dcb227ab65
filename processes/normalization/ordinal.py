"""`ordinal`."""

from collections.abc import Sequence

from isolume.processes.context import Context
from isolume.processes.normalization.ranking import rank_pixels
from isolume.stac.scene import Scene


def rank_scenes(context: Context, scenes: Sequence[Scene]) -> list[Scene]:
    """Scenes on one grid as lazy average ranks, divided by the number of pixels usable on all dates."""
    return rank_pixels(context, scenes).scenes
