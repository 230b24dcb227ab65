"""Running one request from its inputs to published items."""

import os
import uuid
from collections.abc import Mapping
from typing import Any

from isolume.processes.framework.registry import get_process
from isolume.processes.runtime.context import Context
from isolume.processes.runtime.progress import Listener
from isolume.processes.runtime.settings import Settings
from isolume.processes.runtime.workspace import OnPublish, Workspace
from isolume.processes.workflows import check_workflow, run_and_publish


def execute(
    process_id: str,
    inputs: Mapping[str, Any],
    *,
    settings: Settings,
    job_id: str | None = None,
    trusted: bool = False,
    base_url: str | None = None,
    progress: Listener | None = None,
    on_publish: OnPublish | None = None,
) -> dict[str, Any]:
    """Run a process here, and return its results in stored form. On any error nothing is published.

    Unless `trusted`, it reads only what the settings allow. `on_publish` is called inside the
    transaction that adds the items.
    """
    process = get_process(process_id)
    check_workflow(process, inputs, base_url=base_url, offered=settings.offered_processes())
    job = Workspace(job_id or uuid.uuid4().hex, settings, trusted=trusted, base_url=base_url, listener=progress)
    return run_and_publish(job, process, inputs, Context.run_in, on_publish)


def run(
    process_id: str,
    /,
    *,
    data_dir: str | os.PathLike[str] | None = None,
    progress: Listener | None = None,
    **inputs: Any,
) -> dict[str, Any]:
    """Run a process, and return its results document with the paths of local files as hrefs.

    The results go into the catalogue of `data_dir`: by default ISOLUME_DATA_DIR, or ./isolume-data.
    """
    overrides: dict[str, Any] = {} if data_dir is None else {"data_dir": data_dir}
    settings = Settings(**overrides)
    results = execute(process_id, inputs, settings=settings, trusted=True, progress=progress)
    return settings.open_storage().locator.render(results)
