"""`isolume backup`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument

from isolume.server.cli.options import Database, DataDir, Storage

if TYPE_CHECKING:
    from isolume.server.backup import Copied


def command(
    folder: Annotated[Path, Argument(metavar="FOLDER", help="A new or empty folder.")],
    data_dir: DataDir = None,
    database: Database = None,
    storage: Storage = None,
) -> None:
    """Copy the catalogue, the jobs, all results and the uploads into a folder. It is safe while servers run.

    The folder is a data directory: give it to `isolume restore`, or serve it with --data-dir.
    """
    from isolume.processes.runtime.settings import Settings
    from isolume.server.backup import back_up
    from isolume.server.cli.commands.clean import require_database
    from isolume.server.settings import load_settings

    settings = load_settings(Settings, data_dir=data_dir, database=database, storage=storage)
    require_database(settings)
    print_copied(back_up(settings, folder), "Backed up", folder)


def print_copied(copied: "Copied", verb: str, place: Path) -> None:
    for item_id in copied.without_files:
        print(f"Warning: the files of the item {item_id} were already missing.", file=sys.stderr)
    print(f"{verb} {copied.items} items and {copied.uploads} uploads to {place}")
