"""What the loading steps need from the run that calls them."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, Protocol

from isolume.core.errors import Notice
from isolume.processes.runtime.workspace import Workspace
from isolume.stac.scene import Scene
from isolume.stac.scene.grid import Window


class Opener(Protocol):
    """The part of a `Context` that opens inputs and collects their warnings."""

    job: Workspace

    def warn(self, code: str, message: str) -> None:
        """Add a warning to the report."""

    def map_windows[T](self, windows: Sequence[Window], function: Callable[[Window], T], message: str) -> Iterator[T]:
        """Run `function` on each window, and yield the results in order."""

    def note(self, *notices: Notice) -> None:
        """Add warnings to the report."""

    def open_raster(self, reference: Any, input_name: str) -> Scene:
        """Open an input as it is, with no band selection or mask."""
