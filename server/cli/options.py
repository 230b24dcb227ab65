"""Options that several commands take. One left at None is read from its ISOLUME_* variable by `Settings`."""

from pathlib import Path
from typing import Annotated

import typer

DataDir = Annotated[
    Path | None,
    typer.Option(metavar="DIR", file_okay=False, help="Where results and the catalogue lie. [default: isolume-data]"),
]
Json = Annotated[bool, typer.Option("--json", envvar="ISOLUME_JSON", help="Print only the JSON document.")]
Database = Annotated[
    str | None, typer.Option(metavar="URL", help="Such as postgresql://HOST/NAME. [default: SQLite in the data dir]")
]
Config = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="A pygeoapi configuration: metadata, the processes to offer, other resources."),
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="URL", help="Run blocks on this Dask scheduler, tcp://HOST:PORT.")
]
Storage = Annotated[str | None, typer.Option(metavar="URL", help="Keep the assets in s3://BUCKET/PREFIX.")]
AllowPath = Annotated[
    list[Path] | None, typer.Option(metavar="DIR", help="A folder whose files requests may name. Repeatable.")
]
AllowHost = Annotated[
    list[str] | None, typer.Option(metavar="HOST", help="A private host that requests may name. Repeatable.")
]
Workers = Annotated[int | None, typer.Option(help="Jobs that run at once. [default: 2]")]
LogLevel = Annotated[str | None, typer.Option(help="debug, info, warning or error. [default: info]")]
