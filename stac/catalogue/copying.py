"""Copying a whole database as it stands at one moment, between SQLite and PostgreSQL in either direction."""

import sqlite3
from contextlib import closing
from pathlib import Path

from sqlalchemy import Connection, insert, select

from isolume.stac.catalogue.database import Database, sqlite_files
from isolume.stac.catalogue.schema import metadata

_ROWS_AT_ONCE = 500


def snapshot(database: Database, file: Path) -> None:
    """Write an SQLite file that holds what `database` has committed, while others go on writing to that."""
    for path in sqlite_files(file):
        path.unlink(missing_ok=True)
    if database.is_sqlite:
        file.touch(mode=0o600)
        with database.connect() as connection, closing(sqlite3.connect(file)) as target:
            source = connection.connection.driver_connection
            assert source is not None
            source.backup(target)
        return
    copy = Database(f"sqlite:///{file}")
    try:
        with copy.begin() as writing:
            copy_rows(database, writing)
    finally:
        copy.engine.dispose()


def copy_rows(database: Database, writing: Connection) -> None:
    """Put every row of `database` into the empty tables of the transaction `writing`."""
    with database.connect() as reading:
        if not database.is_sqlite:  # all tables as they were at one moment
            reading.execution_options(isolation_level="REPEATABLE READ")
        for table in metadata.sorted_tables:
            statement = insert(table)
            # With RETURNING, SQLAlchemy sends PostgreSQL many rows in one statement.
            many = statement if writing.dialect.name == "sqlite" else statement.returning(*table.primary_key)
            found = reading.execute(select(table).execution_options(yield_per=_ROWS_AT_ONCE))
            for rows in found.mappings().partitions():
                writing.execute(many, [dict(row) for row in rows])
