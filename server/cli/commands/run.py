"""`isolume run`."""

import json
import shlex
import signal
from typing import Annotated

from typer import Argument, Option

from isolume.server.cli.assignments import parse_assignments, with_absolute_paths
from isolume.server.cli.options import Database, DataDir, Json, Scheduler, Storage


def command(
    process: Annotated[str, Argument(metavar="PROCESS", help="`isolume processes` lists them.")],
    assignments: Annotated[
        list[str] | None,
        Argument(metavar="KEY=VALUE...", help="JSON if it parses, else text. A repeated key makes a list."),
    ] = None,
    data_dir: DataDir = None,
    server: Annotated[
        str | None, Option(metavar="URL", envvar="ISOLUME_SERVER", help="Run on this server, not here.")
    ] = None,
    token: Annotated[
        str | None, Option(envvar="ISOLUME_TOKEN", help="For the server. ISOLUME_TOKEN keeps it out of `ps`.")
    ] = None,
    reuse: Annotated[
        bool, Option(envvar="ISOLUME_REUSE", help="Let the server answer with the results of an identical job.")
    ] = True,
    database: Database = None,
    storage: Storage = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> None:
    """Run a process, here or on a server.

    For example: isolume run detect-change before=scenes/2001 after=scenes/2011
    """
    from isolume.server.cli.terminal import print_summary, progress_bar

    inputs = parse_assignments(assignments or [])
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that staged files are removed
    with progress_bar(quiet=as_json) as progress:
        if server:
            from isolume.server.cli.client import describe_remote, run_remote

            inputs = with_absolute_paths(inputs, describe_remote(server, process).get("inputs", {}))
            results = run_remote(server, process, inputs, progress, token=token, reuse=reuse)
        else:
            from isolume.processes.runtime.execution import execute
            from isolume.processes.runtime.settings import Settings
            from isolume.server.jobs.allocator import keep_freed_blocks
            from isolume.server.settings import load_settings

            keep_freed_blocks()
            settings = load_settings(
                Settings, data_dir=data_dir, database=database, storage=storage, scheduler=scheduler
            )
            stored = execute(process, inputs, settings=settings, trusted=True, progress=progress)
            results = settings.open_storage().locator.render(stored)
    if as_json:
        print(json.dumps(results, indent=2))
    else:
        print_summary(results, None if server else f" --data-dir {shlex.quote(str(data_dir))}" if data_dir else "")
