"""`isolume run`."""

import json
import signal
from typing import Annotated

from typer import Argument, Option

from isolume.server.cli.assignments import parse_assignments, with_absolute_paths
from isolume.server.cli.options import DataDir, Json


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
    as_json: Json = False,
) -> None:
    """Run a process, here or on a server.

    For example: isolume run detect-change before=scenes/2001 after=scenes/2011
    """
    from isolume.server.terminal import print_summary, progress_bar

    inputs = parse_assignments(assignments or [])
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that staged files are removed
    with progress_bar(quiet=as_json) as progress:
        if server:
            from isolume.server.client import describe_remote, run_remote

            inputs = with_absolute_paths(inputs, describe_remote(server, process).get("inputs", {}))
            results = run_remote(server, process, inputs, progress)
        else:
            from isolume.processes.execution import execute
            from isolume.processes.settings import Settings
            from isolume.server.settings import load_settings
            from isolume.stac.links import PathLocator

            settings = load_settings(Settings, data_dir=data_dir)
            stored = execute(process, inputs, settings=settings, trusted=True, progress=progress)
            results = PathLocator(settings.data_dir).render(stored)
    if as_json:
        print(json.dumps(results, indent=2))
    else:
        print_summary(results)
