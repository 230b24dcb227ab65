"""The database of STAC items, collections and jobs."""

from isolume.stac.catalogue.database import Database, open_database
from isolume.stac.catalogue.records import Catalogue
from isolume.stac.catalogue.search import Page, Search

__all__ = ["Catalogue", "Database", "Page", "Search", "open_database"]
