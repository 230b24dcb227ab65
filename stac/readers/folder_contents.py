"""What lies in a folder or an archive."""

import math
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from isolume.core.errors import (
    AccessDeniedError,
    InputError,
    LimitExceededError,
    NoOverlapError,
    UnreadableProductError,
)
from isolume.stac.access import Access, file_name, public_href
from isolume.stac.access.folders import visible
from isolume.stac.access.hrefs import child
from isolume.stac.formats.rasters import RasterFile, drivers
from isolume.stac.readers.stacks.groups import SceneFiles, group_rasters
from isolume.stac.readers.stacks.planes import by_date, planes_of, stem_of
from isolume.stac.scene.labels import parse_label

DEEPEST_FOLDER = 5
MAX_FILES = 2_000
"""In the folder of one product."""
MAX_SERIES_FILES = 50_000
"""In one folder of a series."""
SIDECAR_ENDINGS = (".ovr", ".msk", ".aux", ".aux.xml", ".prj", ".sta", ".stx", ".tfw", ".tifw", ".wld", ".j2w", ".qml")


def contents(folder: str, access: Access) -> tuple[dict[str, bytes], list[str]]:
    """The first bytes of each file in a folder, and the folders in it."""
    starts, below = {}, []
    if len(names := visible(access.list_folder(folder))) > MAX_SERIES_FILES:
        raise LimitExceededError(f"{public_href(folder)} holds over {MAX_SERIES_FILES:,} files. Use a wildcard.")
    for name in names:
        href = child(folder, name.rstrip("/"))
        # A link that leads away or nowhere matters only if the product needs it.
        with suppress(AccessDeniedError, UnreadableProductError):
            if name.endswith("/"):
                access.list_folder(href)
                below.append(href)
            else:
                starts[href] = access.read_start(href)
    return starts, below


def levels(folder: str, access: Access) -> Iterator[dict[str, bytes]]:
    """The first bytes of each file, one depth at a time."""
    folders, count = [folder], 0
    for _ in range(DEEPEST_FOLDER):
        starts: dict[str, bytes] = {}
        below = []
        for place in folders:
            if (count := count + len(visible(access.list_folder(place)))) > MAX_FILES:
                raise LimitExceededError(
                    f"{public_href(folder)} holds over {MAX_FILES:,} files. Name one product's folder or file."
                )
            files, folders_in = contents(place, access)
            starts |= files
            below += folders_in
        yield starts
        folders = below


def rasters_among(starts: Mapping[str, bytes]) -> list[str]:
    """The files that are rasters, but for previews, overviews and masks."""
    names = {file_name(href).lower() for href in starts}

    def has_header(name: str) -> bool:
        return not name.endswith(".hdr") and any(f"{stem}.hdr" in names for stem in (name, os.path.splitext(name)[0]))

    return [
        href
        for href, start in starts.items()
        if (name := file_name(href).lower()) and not name.endswith((*SIDECAR_ENDINGS, ".xml", ".txt", ".json"))
        if drivers.driver_by_content(start) not in (None, "PNG", "JPEG") or has_header(name) or name.endswith(".hgt")
    ]


def scenes_among(rasters: Sequence[str], access: Access) -> tuple[list[SceneFiles], list[str]]:
    """The scenes that these rasters make, and the rasters that are left out."""
    groups, left_out = group_rasters(rasters)
    checked = []
    for group in groups:
        is_scene = len(group.images) == 1 or _are_bands(group.images[0], group.images[-1], access)
        checked += [group] if is_scene else [SceneFiles(stem_of(href), (href,)) for href in group.images]
    sides = dict.fromkeys([*left_out, *(href for group in checked for href in group.sides)])
    stacks = [href for href in sides if _is_stack_named_for_a_mask(href, access)]
    checked = [replace(group, sides=tuple(href for href in group.sides if href not in stacks)) for group in checked]
    return checked + [SceneFiles(stem_of(href), (href,)) for href in stacks], [h for h in left_out if h not in stacks]


def _is_stack_named_for_a_mask(href: str, access: Access) -> bool:
    """Such as scene_fmask_applied.tif, or june_clouds.tif."""
    label = parse_label(stem_of(href))
    with suppress(InputError):
        planes = planes_of(RasterFile(href, access)) if label.quality or label.other == "unknown-quality" else []
        return sum(not plane.kind for plane in planes) > 1
    return False


def _are_bands(first: str, last: str, access: Access) -> bool:
    """Stacks or tiles may be named like bands too, as block_B1 and block_B2 are."""
    try:
        files = [RasterFile(href, access) for href in (first, last)]
        planes, (one, other) = planes_of(files[0]), (file.grid for file in files)
        return (len(planes) == 1 or bool(by_date(planes))) and 2 * math.prod(one.overlap(other).shape) > one.pixels
    except NoOverlapError:
        return False
    except InputError:  # it is raised again when the scene is opened
        return True


def is_resolution_folder(href: str) -> bool:
    """Whether it is one of the folders R10m, R20m and R60m, over which Sentinel-2 spreads one scene."""
    return bool(re.fullmatch(r"r\d\dm", file_name(href).lower()))


def groups_in(folder: str, access: Access) -> tuple[list[SceneFiles], list[str]]:
    """The scenes that a folder's own rasters make, and the rasters that are left out."""

    def find() -> tuple[list[SceneFiles], list[str]]:
        starts, below = contents(folder, access)
        for inner in filter(is_resolution_folder, below):
            starts |= contents(inner, access)[0]
        return scenes_among(rasters_among(starts), access)

    return access.memo.get(("groups", folder, hash(tuple(access.list_folder(folder) or ()))), find)
