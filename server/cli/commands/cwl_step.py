"""`isolume cwl-step`."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument


def command(
    process: Annotated[str, Argument(metavar="PROCESS")],
    assignments: Annotated[list[str] | None, Argument(metavar="KEY=VALUE...")] = None,
) -> None:
    """What a package from `isolume cwl` runs: STAC catalogues in, ./results out."""
    from isolume.server.cli.cwl.step import run_step

    for note in run_step(process, assignments or [], Path.cwd()):
        print(f"Warning: {note}", file=sys.stderr)
