"""Recording what the files of a virtual item hold: when it is made, and once for the items of release 0.1.0."""

import logging
from collections.abc import Mapping
from contextlib import closing, suppress
from typing import Any
from weakref import WeakSet

from sqlalchemy import delete, select
from sqlalchemy.exc import SQLAlchemyError

from isolume.core.errors import InputError, IsolumeError
from isolume.processes.runtime.reach import Reach
from isolume.processes.runtime.settings import Settings
from isolume.stac.access import Access, is_url, public_href
from isolume.stac.catalogue import Catalogue, Database
from isolume.stac.catalogue.schema import awaiting_fingerprints
from isolume.stac.items.build import Item, declare_extensions
from isolume.stac.items.links import ASSETS
from isolume.stac.items.source_files import PRODUCT_FILES, fingerprint
from isolume.stac.items.static import write_static_item
from isolume.stac.readers import describe

LOGGER = logging.getLogger(__name__)
_tried: WeakSet[Database] = WeakSet()


def add_fingerprints(item: Item, reach: Reach, access: Access, signed: Mapping[str, str] | None = None) -> None:
    """Give a fingerprint to each file that a virtual item reads.

    `signed` has the URL at which each remote asset can be read. Without it, only local files are looked at.
    """
    assets = item["assets"]
    for key, asset in assets.items():
        href = reach.locate(asset["href"])
        is_left_out = is_url(href) and (signed is None or asset["href"].startswith(ASSETS))
        if key != "product" and not is_left_out and not asset["href"].startswith(f"{ASSETS}{item['id']}/"):
            assets[key] = asset | fingerprint((signed or {}).get(key, href), access)
    if "product" not in assets:
        return
    product = assets["product"] = dict(assets["product"])
    href = reach.locate(product["href"])
    if not is_url(href):
        _list_files(product, href, assets, reach, access, with_urls=signed is not None)
    elif signed is not None:
        with suppress(InputError):  # its URL may have needed a signature, which no item keeps
            _list_files(product, href, assets, reach, access, with_urls=True)


def _list_files(
    product: dict[str, Any], href: str, assets: Mapping[str, Any], reach: Reach, access: Access, *, with_urls: bool
) -> None:
    """The flags come from the product's metadata and quality band, and from any band but the panchromatic one."""
    description = describe(href, access=access)
    unused = {entry.file.href for entry in description.bands if entry.file and entry.band.name == "pan"}
    known = {reach.locate(asset["href"]) for asset in assets.values() if asset is not product}
    flags = {layer.file.href for layer in description.flags} if with_urls else set()
    names = [name for name in description.hrefs if name not in unused | known and (not is_url(name) or name in flags)]
    product[PRODUCT_FILES] = [
        {"href": reach.stored(public_href(name)), **fingerprint(name, access)}
        for name in names
        if access.is_plain(name) and access.exists(name)
    ]
    if not is_url(href) and access.list_folder(href) is not None:  # a server can pass on a file, but not a folder
        with suppress(InputError):
            if describe(description.hrefs[0], access=access).hrefs == description.hrefs:
                product["href"] = reach.stored(description.hrefs[0])


def fingerprint_old_items(settings: Settings, catalogue: Catalogue) -> None:
    """Finish migration r0002: take the files of old virtual items to be as they should be, and record them.

    An item whose files cannot be read just now is tried again by the next program that starts.
    """
    if catalogue.database in _tried:
        return
    _tried.add(catalogue.database)
    with catalogue.database.connect() as connection:
        item_ids = list(connection.scalars(select(awaiting_fingerprints.c.item_id)))
    if not item_ids:
        return
    LOGGER.info("recording the checksums of the sources of %d virtual items", len(item_ids))
    reach = Reach(settings, catalogue, trusted=True)
    with closing(Access(hosts=tuple(settings.allow_host))) as access:
        for item_id in item_ids:
            with suppress(IsolumeError, OSError, SQLAlchemyError):
                if item := catalogue.get_item(item_id):
                    add_fingerprints(item, reach, access)
                    _store_assets(item, reach)


def _store_assets(item: Item, reach: Reach) -> None:
    catalogue, folder = reach.catalogue, reach.storage.assets_dir / item["id"]
    with catalogue.database.begin() as connection:
        done = connection.execute(delete(awaiting_fingerprints).where(awaiting_fingerprints.c.item_id == item["id"]))
        if done.rowcount and (record := catalogue.get_record(item["id"], connection)):
            item = record.document | {"assets": item["assets"]}  # its owner may have annotated it meanwhile
            declare_extensions(item)
            catalogue.replace_item(connection, item)
            if folder.is_dir():
                write_static_item(folder, item)
