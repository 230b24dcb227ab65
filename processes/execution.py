"""Running one request from its inputs to published items."""

import os
import uuid
from collections.abc import Callable, Mapping
from contextlib import closing
from typing import Any

from sqlalchemy import Connection
from threadpoolctl import threadpool_limits

from isolume.processes.job import Job
from isolume.processes.progress import Listener
from isolume.processes.registry import get_process
from isolume.processes.settings import Settings
from isolume.processes.workflows import check_workflow, run_workflow


def execute(
    process_id: str,
    inputs: Mapping[str, Any],
    *,
    settings: Settings,
    job_id: str | None = None,
    trusted: bool = False,
    base_url: str | None = None,
    progress: Listener | None = None,
    on_publish: Callable[[Connection, dict[str, Any]], None] | None = None,
) -> dict[str, Any]:
    """Run a process here, and return its results in stored form. On any error nothing is published.

    Unless `trusted`, it reads only what the settings allow. `on_publish` is called inside the
    transaction that adds the items.
    """
    process = get_process(process_id)
    check_workflow(process, inputs, base_url=base_url)
    job = Job(job_id or uuid.uuid4().hex, settings, trusted=trusted, base_url=base_url, listener=progress)
    # Blocks already keep every core busy, so BLAS's own threads would only compete with them.
    with closing(job), threadpool_limits(1):
        results = run_workflow(job, process, inputs)
        job.progress.say("Publishing")
        job.publish(results, on_publish)
    return results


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
