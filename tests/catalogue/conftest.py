import pytest

from isolume.stac.catalogue import Catalogue, Database
from tests.support.databases import empty_database


@pytest.fixture
def database_url(tmp_path):
    with empty_database(tmp_path) as url:
        yield url


@pytest.fixture
def catalogue(database_url):
    database = Database(database_url)
    yield Catalogue(database)
    database.engine.dispose()
