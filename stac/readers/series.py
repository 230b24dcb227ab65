"""The scenes that a folder, an archive, a cube, a stack of dates or a wildcard stands for."""

import fnmatch
import os
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial

from isolume.core.errors import AccessDeniedError, InputError, LimitExceededError, UnreadableProductError
from isolume.stac.access import Access, file_name, is_url
from isolume.stac.access.archives import is_archive
from isolume.stac.access.folders import visible
from isolume.stac.access.hrefs import INSIDE, child, parent
from isolume.stac.formats.rasters import drivers
from isolume.stac.readers.clues.dates import date_in, period_in
from isolume.stac.readers.clues.names import product_in
from isolume.stac.readers.description import Description
from isolume.stac.readers.discovery import describe, metadata_ranks, products_in
from isolume.stac.readers.folder_contents import (
    DEEPEST_FOLDER,
    MAX_SERIES_FILES,
    SIDECAR_ENDINGS,
    contents,
    groups_in,
    is_resolution_folder,
    scenes_among,
)
from isolume.stac.readers.raster import dates_of, group_of
from isolume.stac.readers.stacks.groups import Group, is_side_layer
from isolume.stac.readers.stacks.planes import stem_of
from isolume.stac.scene.labels import parse_label

_WILDCARD = re.compile(r"[*?]|\[[^]/]+\]")
_RASTER_ENDINGS = (".tif", ".tiff", ".jp2", ".img", ".vrt")


@dataclass
class Series:
    """The hrefs of some scenes, and of the rasters among them that were taken for no scene."""

    scenes: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)


def scenes_in(href: str, access: Access) -> Series:
    """Every scene at an absolute href, oldest first if all have dates. One scene is given as `href` itself."""
    if access.split_part(href)[1]:
        return Series([href])
    series = _series(href, access, DEEPEST_FOLDER)
    if len(series.scenes) < 2:
        return Series([href])
    dates = {scene: _date(scene, access) for scene in series.scenes}
    known = {scene: when for scene, when in dates.items() if when}
    return Series(sorted(known, key=known.__getitem__) if len(known) == len(dates) else series.scenes, series.left_out)


def _date(href: str, access: Access) -> datetime | None:
    _, part = access.split_part(href)
    with suppress(InputError):
        return (
            date_in(part.rpartition("@")[2] if part else file_name(href))
            or describe(href, access=access).metadata.datetime
        )
    return None


def _series(href: str, access: Access, depth: int) -> Series:
    if access.list_folder(href) is not None:
        return _in_folder(href, access, depth) if depth else Series()
    if is_archive(access.read_start(href)):
        return _in_folder(f"{href}{INSIDE}", access, depth) if depth else Series()
    is_raster = drivers.find_driver(href, access)
    dates = dates_of(group_of(href, access), access) if is_raster else {}
    return Series([f"{href}#{date}" for date in dates] or [href])


def _in_folder(folder: str, access: Access, depth: int) -> Series:
    starts, below = contents(folder, access)
    below = [place for place in below if not is_resolution_folder(place)]
    archives = [href for href, start in starts.items() if is_archive(start)]
    groups, left_out = groups_in(folder, access)
    series = Series()
    if ranks := metadata_ranks(starts):
        try:
            products = products_in(ranks, access, limit=None)
        except InputError:  # it is raised again, under the name of that one scene, when it is opened
            return Series([folder])
        used, names = {href for each in products for href in each.hrefs}, [each.metadata.name[:15] for each in products]
        is_other = partial(_is_other_scene, products, used)
        unused = [href for href in ranks if href not in used and not any(name in file_name(href) for name in names)]
        series = Series([product.documents[0] for product in products], sorted({*unused, *filter(is_other, ranks)}))
        if len(products) == 1:  # a lone raster in one product's folder was made from it, or for it
            groups = [group for group in groups if len(group.images) > 1 or product_in(group.name).is_planet]
        below, archives = list(filter(is_other, below)), list(filter(is_other, archives))
        groups, left_out = [group for group in groups if is_other(group.images[0])], []
    for place in below:
        found = _in_folder(place, access, depth - 1) if depth > 1 else Series()
        series.scenes += [place] if len(found.scenes) == 1 else found.scenes
        series.left_out += found.left_out if len(found.scenes) > 1 else []
    unpacked = {*below, *(href.rpartition(".")[0] for group in groups for href in group.images)}
    for href in archives:
        if re.sub(r"(?i)(\.(tar|tgz|zip|gz|bz2|xz))+$", "", href) not in unpacked:
            # An archive with a date in its name is one product, and need not be unpacked to tell.
            series.scenes += [href] if date_in(file_name(href)) else _in_archive(href, access, depth)
    if series.scenes:  # beside products, a lone raster with no date is a DEM, a class map or the like
        strays = [group for group in groups if len(group.images) == 1 and not date_in(group.name)]
        groups, left_out = [g for g in groups if g not in strays], [*left_out, *(g.images[0] for g in strays)]
    own = [scene for group in groups for scene in _of_group(folder, group, access, is_alone=len(groups) == 1)]
    return Series([*own, *series.scenes], [*left_out, *series.left_out])


def _is_other_scene(products: Sequence[Description], their_files: set[str], href: str) -> bool:
    """Whether something beside these products has a date in its name, and is named for none of them."""
    name, when = file_name(href), date_in(file_name(href))
    days = {product.metadata.datetime.date() for product in products if product.metadata.datetime}
    if when is None or href in their_files or any(file.startswith(f"{href}/") for file in their_files):
        return False
    return when.date() not in days or not any(product.metadata.name[:15] in name for product in products)


def _in_archive(href: str, access: Access, depth: int) -> list[str]:
    try:
        found = _series(href, access, depth - 1).scenes
    except InputError:
        return [href]
    return [href] if len(found) == 1 else found


def _of_group(folder: str, group: Group, access: Access, *, is_alone: bool) -> list[str]:
    dates: Sequence[str] = []
    if not date_in(group.name) or len(group.images) == 1:
        with suppress(InputError):
            dates = list(dates_of(group, access))
    if len(group.images) == 1 and not dates and not date_in(group.name) and (period := period_in(group.name)):
        dates = [f"{period:%Y-%m-%d}"]
    if len(group.images) == 1:
        return [f"{group.images[0]}#{date}" for date in dates] or [group.images[0]]
    keys = [date if is_alone else f"{group.key}@{date}" for date in dates] or [group.key]
    return [f"{folder}#{key}" for key in keys]


def is_wildcard(href: str, access: Access) -> bool:
    """Whether a path has *, ? or [...], and is not itself the name of a file or folder."""
    if is_url(href) or not _WILDCARD.search(href):
        return False
    with suppress(InputError):
        access.absolute(href)
        return INSIDE in href and not access.exists(href) and access.list_folder(href) is None
    return True


def match_wildcard(pattern: str, access: Access) -> list[str]:
    """The files and folders that match, by name. ** stands for any depth of folders."""
    fixed, _, rest = pattern.partition(found[0]) if (found := _WILDCARD.search(pattern)) else (pattern, "", "")
    root, slash, start = fixed.rpartition("/")
    root = access.absolute(f"{root}{slash}" if root.endswith("!") or (not root and slash) else root or os.curdir)
    places = [root]
    for part in filter(None, f"{start}{found[0] if found else ''}{rest}".split("/")):
        if part == "**":
            level = places
            for _ in range(DEEPEST_FOLDER):
                places += (level := _matching(level, "*", access, folders_only=True))
        else:
            places = _matching(places, part, access)
    if not places:
        raise UnreadableProductError(f"no file or folder matches {pattern[:300]}.")
    return sorted(places)


def _matching(folders: Sequence[str], pattern: str, access: Access, *, folders_only: bool = False) -> list[str]:
    found: list[str] = []
    for folder in folders:
        with suppress(AccessDeniedError):
            names = [name for name in visible(access.list_folder(folder)) if name.endswith("/") or not folders_only]
            found += [child(folder, name) for name in fnmatch.filter([name.rstrip("/") for name in names], pattern)]
        if len(found) > MAX_SERIES_FILES:
            raise LimitExceededError(f"the wildcard matches over {MAX_SERIES_FILES:,} files.")
    return found


def gather(hrefs: Sequence[str], access: Access) -> list[str]:
    """A list of paths, such as a wildcard gives, with each scene in it once.

    Sidecars and quality layers are dropped where their image is listed too. Where all band files of a scene are
    listed, that scene takes their place.
    """
    listed, replaced = set(hrefs), {}
    stems = {
        f"{parent(href)}/{stem_of(href)}" for href in hrefs if not href.lower().endswith((*SIDECAR_ENDINGS, ".hdr"))
    }
    for href in hrefs:
        ending = next(
            (ending for ending in (".aux.xml", *SIDECAR_ENDINGS, ".hdr") if href.lower().endswith(ending)), ""
        )
        if ending and {href[: -len(ending)]} & (listed | stems):
            replaced[href] = ""
    rasters = [href for href in hrefs if href.lower().endswith(_RASTER_ENDINGS)]
    for group in scenes_among(rasters, access)[0]:
        replaced |= dict.fromkeys(filter(is_side_layer, group.sides), "")
        if len(group.images) > 1:
            with suppress(InputError):
                replaced |= _as_one_scene(group, listed, access)
    scenes, seen = [], set()
    for href in hrefs:
        if href not in replaced:
            scenes.append(href)
        elif replaced[href] and replaced[href] not in seen:
            scenes.append(replaced[href])
            seen.add(replaced[href])
    # Whoever lists the bands of just one scene means them as scenes.
    return list(hrefs) if seen and len(scenes) == 1 and len(scenes_in(scenes[0], access).scenes) == 1 else scenes


def _as_one_scene(group: Group, listed: set[str], access: Access) -> dict[str, str]:
    """For each listed file that is part of the same scene as a group's band files, the href of that scene."""
    folder = parent(group.images[0])
    products = access.memo.get(("products", folder), lambda: _products(folder, access))
    named = [href for href in listed if href.startswith((f"{folder}/{group.name}_", f"{folder}/{group.name}."))]
    by_products = [h for h in named if parse_label(stem_of(h)).other or not h.lower().endswith(_RASTER_ENDINGS)]
    for product in (product for product in products if group.images[0] in product.hrefs):
        if all(entry.file.href in listed for entry in product.present if entry.default and entry.file):
            return dict.fromkeys([*product.hrefs, *group.images, *by_products], product.documents[0])
        return {}
    is_whole = any(each.images == group.images for each in groups_in(folder, access)[0])
    scenes = _of_group(folder, group, access, is_alone=False) if is_whole else []
    return dict.fromkeys([*group.images, *by_products], scenes[0] if len(scenes) == 1 else folder) if scenes else {}


def _products(folder: str, access: Access) -> list[Description]:
    ranks = metadata_ranks(contents(folder, access)[0])
    return products_in(ranks, access, limit=None) if ranks else []
