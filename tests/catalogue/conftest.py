import pytest

from isolume.stac.catalogue import Catalogue, Database


@pytest.fixture
def catalogue(tmp_path):
    return Catalogue(Database(f"sqlite:///{tmp_path}/new/folder/isolume.db"))
