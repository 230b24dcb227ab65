import pytest

from isolume.stac.catalogue import Catalogue, Database


@pytest.fixture
def database_url(new_database):
    return new_database()


@pytest.fixture
def catalogue(database_url):
    database = Database(database_url)
    yield Catalogue(database)
    database.engine.dispose()
