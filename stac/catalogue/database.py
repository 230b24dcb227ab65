"""The connection to SQLite or PostgreSQL, brought to the current schema on opening."""

import os
import sqlite3
import stat
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from pydantic_core import from_json, to_json
from sqlalchemy import Connection, Engine, create_engine, event, inspect, make_url, text
from sqlalchemy.exc import ArgumentError, DBAPIError, InterfaceError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError

from isolume.core.errors import InvalidParameterError, UnavailableError
from isolume.stac.storage.room import is_full, release_reserve

_MIGRATIONS = Path(__file__).parent / "migrations"
_BUSY_TIMEOUT_S = 60
_WRITE_LOCK = 0x150_1DE  # any number that all our processes share
_OUTAGE_STATES = ("08", "53", "57")  # PostgreSQL's classes for a lost connection, a lack of resources and a shutdown
_migrating = threading.Lock()  # Alembic keeps its context in module globals


class Database:
    """An engine, and the two ways to use it: `connect` to read and `begin` to write."""

    def __init__(self, url: str) -> None:
        self.engine = _create_engine(url)
        self.is_sqlite = self.engine.dialect.name == "sqlite"
        name = self.engine.url.database
        self.file = Path(name) if self.is_sqlite and name else None
        try:
            if self.file:
                self.file.parent.mkdir(parents=True, exist_ok=True)
                _keep_private(self.file)
            self._migrate_with_room()
        except (OSError, DBAPIError) as error:
            reason = error.orig if isinstance(error, DBAPIError) else error
            place = self.file or self.engine.url.set(query={})
            raise UnavailableError(f"Cannot open the database {place}: {reason}") from error

    def connect(self) -> Connection:
        """A connection for reading, to use in `with`. It never waits for a writer."""
        return self.engine.connect()

    @contextmanager
    def begin(self) -> Iterator[Connection]:
        """A write transaction. Writers take turns, so what one reads stays true until it commits."""
        with self.engine.begin() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                connection.execute(text("SELECT pg_advisory_xact_lock(:key)"), {"key": _WRITE_LOCK})
            yield connection

    def _migrate_with_room(self) -> None:
        """Even to read a database, SQLite must make a file beside it. On a full disk the reserve gives way to that."""
        try:
            self._migrate()
        except DBAPIError:
            if not (self.file and is_full(self.file.parent)):
                raise
            release_reserve(self.file.parent)
            self._migrate()

    def _migrate(self) -> None:
        # File names start with their revision, so the usual case needs no import of Alembic.
        known = sorted(path.name.partition("_")[0] for path in _MIGRATIONS.glob("versions/r*.py"))
        current = None
        with self.connect() as connection:
            if inspect(connection).has_table("alembic_version"):
                current = connection.scalar(text("SELECT version_num FROM alembic_version"))
        if current == known[-1]:
            return
        if current is not None and current not in known:
            raise UnavailableError("The database was written by a newer isolume. Upgrade this one.")

        from alembic import command
        from alembic.config import Config

        with _migrating, self.begin() as connection:
            config = Config(attributes={"connection": connection})
            config.set_main_option("script_location", str(_MIGRATIONS).replace("%", "%%"))
            command.upgrade(config, "head")


def sqlite_files(file: Path) -> list[Path]:
    """The database file, and those that SQLite keeps beside it."""
    return [file.with_name(file.name + ending) for ending in ("", "-wal", "-shm", "-journal")]


def _keep_private(file: Path) -> None:
    """The database holds whole requests, with their signed URLs, so other accounts must not read it.

    A group that the operator has let write to it keeps its rights. SQLite gives new side files the database's mode.
    """
    if file.name == ":memory:":
        return
    with suppress(FileExistsError):  # an existing file is not opened: closing it would drop SQLite's locks on it
        os.close(os.open(file, os.O_CREAT | os.O_EXCL | os.O_WRONLY, 0o600))
    for path in sqlite_files(file):
        with suppress(OSError):
            mode = stat.S_IMODE(path.stat().st_mode)
            wanted = mode & (0o770 if mode & stat.S_IWGRP and not mode & stat.S_IRWXO else 0o700)
            if wanted != mode:
                path.chmod(wanted)


def is_outage(error: BaseException) -> bool:
    """Whether an error says that the database cannot be used just now, and not that a statement is wrong."""
    if isinstance(error, OperationalError | InterfaceError | PoolTimeoutError):
        return True
    if not isinstance(error, DBAPIError):
        return False
    fields = next(iter(getattr(error.orig, "args", ())), None)
    state = fields.get("C", "") if isinstance(fields, dict) else ""
    return error.connection_invalidated or state.startswith(_OUTAGE_STATES)


def open_database(url: str) -> Database:
    """The one `Database` of this process for `url`."""
    database = _open(url, os.getpid())
    if database.file and not database.file.exists():  # the data directory was deleted meanwhile
        database.engine.dispose()
        _open.cache_clear()
        return _open(url, os.getpid())
    return database


@lru_cache(maxsize=8)
def _open(url: str, process_id: int) -> Database:
    return Database(url)


def _create_engine(url: str) -> Engine:
    options: dict[str, Any] = {
        "json_serializer": lambda value: to_json(value, inf_nan_mode="null").decode(),
        "json_deserializer": from_json,
        "hide_parameters": True,
        "max_overflow": 40,
    }
    try:
        parsed = make_url(url)
        if parsed.drivername in ("postgresql", "postgres"):
            parsed = parsed.set(drivername="postgresql+pg8000")
        if parsed.get_backend_name() != "sqlite":
            return create_engine(parsed, pool_pre_ping=True, **options)
        engine = create_engine(url, connect_args={"timeout": _BUSY_TIMEOUT_S}, **options)
    except (ArgumentError, TypeError, ValueError):
        raise InvalidParameterError("expected sqlite:///FILE or postgresql://HOST/NAME", "database") from None
    except ImportError as error:
        remedy = ": pip install 'isolume[postgres]'" if error.name == "pg8000" else ""
        raise UnavailableError(f"This database needs the Python package {error.name}{remedy}.") from None
    event.listen(engine, "connect", _prepare_sqlite)
    return engine


def _prepare_sqlite(connection: sqlite3.Connection, record: object) -> None:
    connection.isolation_level = None  # `Database.begin` starts transactions, not the driver
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA case_sensitive_like = ON")  # as in CQL2 and PostgreSQL
    connection.execute("PRAGMA cache_size = -16000")  # KiB: the indexes that a search scans
    deadline = time.monotonic() + _BUSY_TIMEOUT_S
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            # A change of journal mode ignores the busy timeout.
            if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.02)
