"""`isolume demo`."""

from pathlib import Path
from typing import Annotated

from typer import Option


def command(
    data_dir: Annotated[
        Path, Option(metavar="DIR", file_okay=False, envvar="ISOLUME_DATA_DIR", help="Where the files go.")
    ] = Path("isolume-demo"),
    serve: Annotated[
        bool, Option("--serve", envvar="ISOLUME_SERVE", help="Leave the server running until Ctrl-C.")
    ] = False,
) -> None:
    """Map the change between two simulated scenes."""
    from isolume.server.cli.demo import run_demo

    run_demo(data_dir, keep_serving=serve)
