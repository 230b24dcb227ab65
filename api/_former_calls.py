"""Released functions whose replacements take other arguments. isolume itself does not call them."""

from collections.abc import Mapping
from typing import Any

from isolume.processes.framework.declaration import Process
from isolume.processes.runtime.context import Context
from isolume.processes.runtime.workspace import Workspace
from isolume.processes.workflows import run_steps
from isolume.stac.readers import describe
from isolume.stac.readers.description import Description
from isolume.stac.readers.items.assets import Asset
from isolume.stac.readers.items.plain import describe_stored
from isolume.stac.scene.metadata import Metadata


def run_workflow(job: Workspace, process: Process, inputs: Mapping[str, Any]) -> dict[str, Any]:
    """Run a process in `job`, with all that is nested in it. The results are in stored form."""
    return run_steps(job, process, inputs, Context.run_in)


def describe_ours(metadata: Metadata, assets: Mapping[str, Asset]) -> Description:
    """Describe an item that isolume wrote."""
    return describe_stored(metadata, assets, describe)
