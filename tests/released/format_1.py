"""Unpack the data directory that release 0.1.0 wrote, for SQLite or PostgreSQL.

The archive holds `data/`, the simulated `scenes/` that it was made from, and `answers.json`: what that release's own
server answered for each job, item and file, and the mean of each band as that release read it. The server had two
tokens. It wrote under /srv/isolume, and that prefix is the only thing that is changed here.
"""

import json
import sqlite3
import tarfile
from contextlib import closing
from pathlib import Path

from alembic import command
from alembic.config import Config
from sqlalchemy import MetaData, create_engine

import isolume.stac.catalogue

ARCHIVE = Path(__file__).parent / "release-0.1.0" / "data-format-1.tar.xz"
PUBLIC_URL = "http://isolume.example"
TOKENS = {"first": "first-token-0123456789", "second": "second-token-0123456789"}
_WRITTEN_UNDER = "/srv/isolume"


def unpack(folder, postgres_url=None):
    """Put `data/` and `scenes/` in `folder`, and return the release's answers."""
    with tarfile.open(ARCHIVE) as archive:
        archive.extractall(folder, filter="data")
    for path in folder.rglob("*.json"):
        if _WRITTEN_UNDER in (text := path.read_text(encoding="utf-8")):
            path.write_text(text.replace(_WRITTEN_UNDER, str(folder)), encoding="utf-8")
    file = folder / "data/isolume.db"
    with closing(sqlite3.connect(file)) as connection, connection:
        for table, column in (("items", "document"), ("jobs", "request"), ("jobs", "results"), ("jobs", "error")):
            connection.execute(f"UPDATE {table} SET {column} = replace({column}, ?, ?)", (_WRITTEN_UNDER, str(folder)))
    if postgres_url:
        _copy_rows(file, postgres_url)
        file.unlink()
    return json.loads((folder / "answers.json").read_text(encoding="utf-8"))


def _copy_rows(file, postgres_url):
    """The release's own migration makes the tables, so they are what it would have made on PostgreSQL."""
    source, target = create_engine(f"sqlite:///{file}"), create_engine(postgres_url.replace("://", "+pg8000://", 1))
    with source.connect() as reading, target.begin() as writing:
        config = Config(attributes={"connection": writing})
        config.set_main_option("script_location", str(Path(isolume.stac.catalogue.__file__).parent / "migrations"))
        command.upgrade(config, "r0001")
        old, new = MetaData(), MetaData()
        old.reflect(reading)
        new.reflect(writing)
        for table in (table for table in new.sorted_tables if table.name != "alembic_version"):
            for row in reading.execute(old.tables[table.name].select()).mappings():
                writing.execute(table.insert().values({key: value for key, value in row.items() if value is not None}))
    source.dispose()
    target.dispose()
