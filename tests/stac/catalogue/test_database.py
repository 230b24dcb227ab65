import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import text

from isolume.core.errors import InputError, UnavailableError
from isolume.stac.catalogue import Database, schema


def test_migrations_build_the_declared_schema(catalogue):
    with catalogue.database.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), schema.metadata) == []


def test_processes_can_create_one_database_at_once(database_url):
    code = "import sys; from isolume.stac.catalogue import Database; Database(sys.argv[1])"
    started = [subprocess.Popen([sys.executable, "-c", code, database_url]) for _ in range(3)]
    assert [process.wait() for process in started] == [0, 0, 0]


def test_writers_take_turns(catalogue):
    database = catalogue.database
    with database.begin() as connection:
        connection.execute(text("CREATE TABLE counter AS SELECT 0 AS n"))

    def increment(_):
        with database.begin() as connection:
            n = connection.scalar(text("SELECT n FROM counter"))
            connection.execute(text("UPDATE counter SET n = :n"), {"n": n + 1})
            return n

    with ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(increment, range(40))) == list(range(40))


def test_unusable_databases_are_named(catalogue, database_url, tmp_path):
    with pytest.raises(InputError, match="database: expected sqlite"):
        Database("nonsense")
    (tmp_path / "text.db").write_text("not a database " * 100)
    with pytest.raises(UnavailableError, match=r"text\.db: file is not a database"):
        Database(f"sqlite:///{tmp_path}/text.db")
    with catalogue.database.begin() as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = 'r9999'"))
    with pytest.raises(UnavailableError, match="newer isolume"):
        Database(database_url)


def test_a_missing_driver_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "pg8000", None)
    with pytest.raises(UnavailableError, match=r"isolume\[postgres\]"):
        Database("postgresql:///isolume")
