"""The database of STAC items, collections and jobs."""

from isolume.stac.catalogue.database import Database, open_database
from isolume.stac.catalogue.ordering import SortKey
from isolume.stac.catalogue.records import Catalogue, Record
from isolume.stac.catalogue.search import Page, Search

__all__ = ["Catalogue", "Database", "Page", "Record", "Search", "SortKey", "open_database"]
