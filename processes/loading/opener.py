"""What the loading steps need from the run that calls them."""

from typing import Any, Protocol

from isolume.core.errors import Notice
from isolume.processes.runtime.workspace import Workspace
from isolume.stac.scene import Scene


class Opener(Protocol):
    """The part of a `Context` that opens inputs and collects their warnings."""

    job: Workspace

    def note(self, *notices: Notice) -> None:
        """Add warnings to the report."""

    def open_raster(self, reference: Any, input_name: str) -> Scene:
        """Open an input as it is, with no band selection or mask."""
