"""The sample from which the change processes are fitted."""

from collections.abc import Sequence

from isolume.processes.change.shared.no_change_model import SAMPLE_SIZE
from isolume.processes.runtime.context import Context
from isolume.processes.runtime.reductions import Sample, sample
from isolume.stac.scene import Scene


def sample_pair(context: Context, pair: Sequence[Scene]) -> tuple[list[Scene], Sample]:
    """Both dates, and a sample of the pixels that are usable on both.

    Undeclared fill is no part of it, because `Context.open_scene` has made that no data.
    """
    return list(pair), sample(context, pair, "Sampling both dates", SAMPLE_SIZE)
