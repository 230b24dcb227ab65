"""`isolume restore`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from isolume.server.cli.commands.backup import print_copied
from isolume.server.cli.options import Database, DataDir, Storage


def command(
    backup: Annotated[Path, Argument(metavar="BACKUP", help="A folder that `isolume backup` wrote.")],
    data_dir: DataDir = None,
    database: Database = None,
    storage: Storage = None,
) -> None:
    """Fill an empty data directory, or an empty database and a bucket, from a backup."""
    from isolume.processes.runtime.settings import Settings
    from isolume.server.backup import restore
    from isolume.server.settings import load_settings

    settings = load_settings(Settings, data_dir=data_dir, database=database, storage=storage)
    print_copied(restore(backup, settings), "Restored", settings.data_dir)
