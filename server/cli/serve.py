"""`isolume serve`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from isolume.server.cli.options import DataDir


def command(
    host: Annotated[str | None, Option(help="The address to listen on. [default: 127.0.0.1]")] = None,
    port: Annotated[int | None, Option(help="0 picks a free port. [default: 5000]")] = None,
    data_dir: DataDir = None,
    allow_path: Annotated[
        list[Path] | None, Option(metavar="DIR", help="A folder whose files requests may name. Repeatable.")
    ] = None,
    allow_host: Annotated[
        list[str] | None, Option(metavar="HOST", help="A private host that requests may name. Repeatable.")
    ] = None,
    workers: Annotated[int | None, Option(help="Jobs that run at once. [default: 2]")] = None,
    queue_size: Annotated[int | None, Option(help="Jobs that may wait. [default: 1000]")] = None,
    log_level: Annotated[str | None, Option(help="debug, info, warning or error. [default: info]")] = None,
) -> None:
    """Serve the processes, the STAC catalogue and its files."""
    options = dict(locals())  # each is the setting of the same name

    from isolume.server.settings import ServerSettings, load_settings

    settings = load_settings(ServerSettings, **options)

    from isolume.server.serving import serve

    serve(settings)
