"""Options that several commands take. One left at None is read from its ISOLUME_* variable by `Settings`."""

from pathlib import Path
from typing import Annotated

import typer

DataDir = Annotated[
    Path | None,
    typer.Option(metavar="DIR", file_okay=False, help="Where results and the catalogue lie. [default: isolume-data]"),
]
Json = Annotated[bool, typer.Option("--json", envvar="ISOLUME_JSON", help="Print only the JSON document.")]
