"""The scenes that a folder, an archive, a cube, a stack of dates or a list of files stands for."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial

from isolume.core.errors import InputError
from isolume.stac.access import Access, file_name
from isolume.stac.access.archives import is_archive
from isolume.stac.access.hrefs import INSIDE, parent
from isolume.stac.formats.rasters import drivers
from isolume.stac.readers.clues.dates import date_in, numeric_days, period_in, possible_days
from isolume.stac.readers.clues.names import product_in
from isolume.stac.readers.description import Description
from isolume.stac.readers.discovery import describe, metadata_ranks, products_in
from isolume.stac.readers.folder_contents import (
    DEEPEST_FOLDER,
    SIDECAR_ENDINGS,
    contents,
    groups_in,
    is_resolution_folder,
    scenes_among,
)
from isolume.stac.readers.raster import dates_of, describe_group, group_of, period_of
from isolume.stac.readers.stacks.groups import SceneFiles, is_side_layer
from isolume.stac.readers.stacks.planes import stem_of
from isolume.stac.scene.labels import parse_label

_DATED = re.compile(r"[#@]\d{4}-\d\d-\d\d$")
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
    series.scenes = _with_numeric_days(series.scenes)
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
        is_plain = len(found.scenes) == 1 and not _DATED.search(found.scenes[0])
        series.scenes += [place] if is_plain else found.scenes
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


def _of_group(folder: str, group: SceneFiles, access: Access, *, is_alone: bool) -> list[str]:
    dates: Sequence[str] = []
    if not date_in(group.name) or len(group.images) == 1:
        with suppress(InputError):
            dates = list(dates_of(group, access))
    # The folder's name says nothing of one of several scenes in it.
    period = period_of(group) if is_alone else period_in(group.name)
    if period and not dates and not date_in(group.name) and not _states_its_date(group, access):
        dates = [f"{period:%Y-%m-%d}"]
    if len(group.images) == 1:
        return [f"{group.images[0]}#{date}" for date in dates] or [group.images[0]]
    keys = [date if is_alone else f"{group.key}@{date}" for date in dates] or [group.key]
    return [f"{folder}#{key}" for key in keys]


def _states_its_date(group: SceneFiles, access: Access) -> bool:
    with suppress(InputError):
        return describe_group(group, access).metadata.datetime is not None
    return True  # it is raised again when the scene is opened


def with_dates(hrefs: Sequence[str], access: Access) -> list[str]:
    """The scenes of a wildcard. Those with no date of their own get one from a year in a name, or from their folder."""
    sharing, dated = Counter(parent(href) for href in hrefs), []
    for href in hrefs:
        found: list[str] = []
        with suppress(InputError):
            found = _scenes_of_match(href, access, is_alone=sharing[parent(href)] == 1)
        dated.append(found[0] if len(found) == 1 and _DATED.search(found[0]) else href)
    return _with_numeric_days(dated)


def _scenes_of_match(href: str, access: Access, *, is_alone: bool) -> list[str]:
    whole, key = access.split_part(href)
    if not key and date_in(file_name(href)):
        return []
    if access.list_folder(whole) is None:
        is_raster = href.lower().endswith(_RASTER_ENDINGS)
        return _of_group(parent(href), group_of(href, access), access, is_alone=is_alone) if is_raster else []
    if not key:
        return _in_folder(href, access, 1).scenes
    groups = groups_in(whole, access)[0]
    named = (group for group in groups if group.key == key)
    return [scene for group in named for scene in _of_group(whole, group, access, is_alone=len(groups) == 1)]


def _with_numeric_days(scenes: Sequence[str]) -> list[str]:
    """With the day in place of the year, where names such as 20-07-2002 together show which part is the day."""
    paths = [_DATED.sub("", scene) for scene in scenes]
    names = [file_name(path) if possible_days(file_name(path)) else file_name(parent(path)) for path in paths]
    days = numeric_days(names) if all(map(_DATED.search, scenes)) and len(set(paths)) == len(paths) else []
    return [f"{scene[:-10]}{day:%Y-%m-%d}" for scene, day in zip(scenes, days, strict=False)] or list(scenes)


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


def _as_one_scene(group: SceneFiles, listed: set[str], access: Access) -> dict[str, str]:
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
