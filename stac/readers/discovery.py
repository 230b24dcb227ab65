"""Which reader a file needs, and which product a folder or archive holds. Both are told from content."""

import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from isolume.core.errors import InputError, InvalidParameterError, MissingBandError, UnreadableProductError
from isolume.stac.access import Access, file_name, public_href
from isolume.stac.access.archives import is_archive
from isolume.stac.access.folders import beside
from isolume.stac.access.hrefs import INSIDE, parent
from isolume.stac.access.markup import LARGEST_METADATA, as_text, parse_json
from isolume.stac.formats.rasters import drivers
from isolume.stac.readers.clues.dates import date_in
from isolume.stac.readers.description import Description
from isolume.stac.readers.folder_contents import groups_in, levels, rasters_among, scenes_among
from isolume.stac.readers.items import parse_item
from isolume.stac.readers.landsat import ndf_fast
from isolume.stac.readers.landsat.espa import describe_espa
from isolume.stac.readers.landsat.mtl import is_mtl
from isolume.stac.readers.landsat.product import describe_landsat
from isolume.stac.readers.modis import granule
from isolume.stac.readers.raster import describe_group, describe_raster, group_of
from isolume.stac.readers.sentinel2 import product as sentinel2
from isolume.stac.readers.spot import describe_spot
from isolume.stac.readers.stacks.companions import is_ard_metadata, is_planet_metadata
from isolume.stac.readers.stacks.groups import scene_key

type Reader = Callable[[str, Access], Description]

_EXPECTED = (
    "a Landsat MTL, ESPA or ARD XML, NDF or FAST header, SPOT DIMAP, Sentinel-2 or Planet metadata, a MODIS HDF "
    "or a STAC item"
)
_MAX_PRODUCTS = 12
# Where a folder has several kinds, the first that has pixels is taken.
_READERS: tuple[tuple[Callable[[str], bool], Reader], ...] = (
    (is_mtl, describe_landsat),
    (lambda start: "<espa_metadata" in start, describe_espa),
    (sentinel2.is_product, sentinel2.describe_product),
    (sentinel2.is_tile, sentinel2.describe_tile),
    (lambda start: "<Dimap_Document" in start and "Volume" not in start and "VOLUME" not in start, describe_spot),
    (ndf_fast.is_ndf, ndf_fast.describe_ndf),
    (ndf_fast.is_fast, ndf_fast.describe_fast),
    (lambda start: start.startswith(granule.SIGNATURE.decode()), granule.describe_granule),
    (
        lambda start: is_planet_metadata(start) or is_ard_metadata(start),
        lambda href, access: _describe_with_xml(href, access),
    ),
    (
        lambda start: start.lstrip().startswith("{") and '"Feature"' in start and "stac_" in start,
        lambda href, access: describe_item_file(href, access),
    ),
)


def describe(reference: Any, *, access: Access | None = None) -> Description:
    """What the metadata say of anything that `open_scene` takes."""
    access = access or Access()
    if hasattr(reference, "to_dict"):  # a pystac item
        from isolume.stac.items.pystac_objects import from_pystac  # pystac is slow to import

        reference = from_pystac(reference)
    if isinstance(reference, dict) and "href" not in reference:
        return describe_item(reference, None, access)
    href = str(reference["href"] if isinstance(reference, dict) else reference)
    if not href.strip():
        raise InvalidParameterError("expected a path or a URL, but got empty text")
    href = access.absolute(href)
    document = read_json(href, access)
    return describe_product(href, access) if document is None else describe_item(document, href, access)


def read_json(href: str, access: Access) -> dict[str, Any] | None:
    """The STAC or GeoJSON document at `href`, or None if something else is there."""
    if access.split_part(href)[1] or access.list_folder(href) is not None:
        return None
    start = as_text(access.read_start(href)).lstrip()
    if not start.startswith("{") or is_mtl(start) or not start[1:].lstrip().startswith(('"', "}")):
        return None
    document = parse_json(access.read_bytes(href), file_name(href))
    return document if "type" in document else None


def describe_item(item: dict[str, Any], href: str | None, access: Access) -> Description:
    """`href` is where the item was found; relative hrefs are seen from there, or else from its self link."""
    return parse_item(item, href, access, describe)


def describe_item_file(href: str, access: Access) -> Description:
    return describe_item(parse_json(access.read_bytes(href), file_name(href)), href, access)


def describe_product(href: str, access: Access) -> Description:
    """Describe a folder, an archive, a metadata file or a raster; or after a #, one scene of a series."""
    whole, key = access.split_part(href)
    if key:
        with _explained(whole):
            return _describe_part(whole, key, access)
    if access.list_folder(href) is not None:
        return _describe_folder(href, access)
    start = access.read_start(href)
    if is_archive(start):
        return _describe_folder(f"{href}{INSIDE}", access)
    with _explained(href):
        if (rank := _rank(start)) is not None:
            return _READERS[rank][1](href, access)
        if drivers.find_driver(href, access):
            return describe_raster(href, access)
        if file_name(href).lower().endswith(".hdr") and (image := _image_of(href, access)):
            return describe_raster(image, access)
    if b"xfdu:XFDU" in start and not access.is_remote(href):  # manifest.safe
        return _describe_folder(parent(href), access)
    if b"<html" in start.lower():
        raise drivers.not_a_raster(href, access)
    raise UnreadableProductError(
        f"{public_href(href)} is {'not' if start else 'empty, and so not'} a product that can be read. "
        f"Expected {_EXPECTED}; a tar or zip of one; or a raster ({drivers.FORMATS})."
    )


@contextmanager
def _explained(href: str) -> Iterator[None]:
    try:
        yield
    except (ValueError, OverflowError, KeyError, IndexError) as error:
        raise UnreadableProductError(f"{file_name(href)} is damaged: {str(error)[:200]}.") from error


def _rank(start: bytes) -> int | None:
    if drivers.driver_by_content(start):
        return None
    text = as_text(start)
    return next((rank for rank, (fits, _) in enumerate(_READERS) if fits(text)), None)


def _image_of(header: str, access: Access) -> str | None:
    stem = file_name(header)[:-4]
    names = [stem + ending for ending in ("", ".dat", ".img", ".bsq", ".bil", ".bip", ".bin", ".raw", ".envi")]
    return next((found for name in names if (found := beside(header, access, name))), None)


def metadata_ranks(starts: Mapping[str, bytes]) -> dict[str, int]:
    """The metadata files among these, given by their first bytes. A lower rank is a kind that is preferred."""
    return {href: rank for href, start in starts.items() if (rank := _rank(start)) is not None}


def _describe_folder(folder: str, access: Access) -> Description:
    seen: dict[str, bytes] = {}
    for starts in levels(folder, access):
        if ranks := metadata_ranks(starts):
            return _only_product(folder, products_in(ranks, access))
        seen |= starts
    rasters, archives = rasters_among(seen), [href for href, start in seen.items() if is_archive(start)]
    candidates, shown = rasters + archives, public_href(folder).removesuffix(INSIDE)
    if len(candidates) == 1 or (len(seen) == 1 and INSIDE in folder):
        return describe_product((candidates or list(seen))[0], access)
    groups = scenes_among(rasters, access)[0]
    if len(groups) == 1 and (len(groups[0].images) > 1 or not archives):
        with _explained(folder):
            return describe_group(groups[0], access)
    if len(groups) > 1 and all(len(group.images) > 1 or date_in(group.name) for group in groups):
        example = (
            groups[0].images[0] if len(groups[0].images) == 1 else f"{parent(groups[0].images[0])}#{groups[0].key}"
        )
        raise UnreadableProductError(
            f"{shown} holds {len(groups)} scenes: {', '.join(group.name for group in groups[:6])}. "
            f"Name one, such as {public_href(example)}, or give the folder as `scenes`."
        )
    found = ", ".join([file_name(href) for href in candidates or seen][:8]) or "nothing"
    raise UnreadableProductError(
        f"{shown} holds no metadata file (such as *_MTL.txt, MTD_MSIL1C.xml or METADATA.DIM), and no files that are "
        f"named for the bands of one scene (such as B04.tif or red.tif); found {found}"
        f"{' …' if len(candidates or seen) > 8 else ''}. Name one product, archive or raster."
    )


def _describe_part(href: str, key: str, access: Access) -> Description:
    """One scene of a cube, of a stack of dates, or of a folder of band files."""
    if access.list_folder(href) is None:
        if not is_archive(access.read_start(href)):
            return describe_group(group_of(href, access), access, key)
        href += INSIDE
    groups = groups_in(href, access)[0]
    name, _, date = key.partition("@")
    for group in groups:
        if group.key == name:
            return describe_group(group, access, date or None)
    if len(groups) == 1:
        return describe_group(groups[0], access, key)
    keys = ", ".join(f"#{group.key}" for group in groups[:6]) or "none"
    raise UnreadableProductError(f"{public_href(href)} has no scene #{key}; those of its rasters are {keys}.")


def _describe_with_xml(href: str, access: Access) -> Description:
    """A PlanetScope scene or a Landsat ARD tile, from the XML beside its rasters."""
    named = re.search(r"fileName>([^<]+)<", as_text(access.read_bytes(href, LARGEST_METADATA)))
    if named and access.is_remote(href) and (image := beside(href, access, named[1].strip())):
        return describe_group(group_of(image, access), access, metadata=href)
    groups = [] if access.is_remote(href) else groups_in(parent(href), access)[0]
    groups = [group for group in groups if scene_key(group.images[0]) == scene_key(href)]
    if not groups:
        raise MissingBandError(f"no image was found beside {file_name(href)}. Its name must start as that one's does.")
    # The image that the XML names comes first, and then surface reflectance.
    groups.sort(key=lambda group: (not (named and named[1].startswith(f"{group.name}.")), "_SR" not in group.name))
    return describe_group(groups[0], access, metadata=href)


def products_in(ranks: Mapping[str, int], access: Access, limit: int | None = _MAX_PRODUCTS) -> list[Description]:
    """The distinct products of these metadata files. Files of one product name the same bands, or share a name."""
    found: list[tuple[int, Description]] = []
    errors: list[InputError] = []
    for rank in sorted(set(ranks.values())):
        hrefs = sorted((href for href in ranks if ranks[href] == rank), key=_preference)
        described: set[str] = set()
        for href in hrefs:
            stem = os.path.splitext(href)[0]
            if (_READERS[rank][1] is describe_landsat and stem in described) or len(described) > (limit or len(hrefs)):
                continue
            try:
                with _explained(href):
                    found.append((rank, _READERS[rank][1](href, access)))
                described.add(stem)
            except InputError as error:
                errors.append(error)
        if limit and any(description.present for _, description in found):
            break
    if not found or (errors and not any(description.present for _, description in found)):
        raise errors[0]
    with_pixels = [(rank, description) for rank, description in found if description.present]
    distinct: list[Description] = []
    for _, description in sorted(with_pixels or [each for each in found if each[0] == found[0][0]], key=_fullness):
        if not any(_same(description, other) for other in distinct):
            distinct.append(description)
    return distinct


def _only_product(folder: str, distinct: list[Description]) -> Description:
    if len(distinct) > 1:
        names = ", ".join(file_name(description.documents[0]) for description in distinct[:6])
        raise UnreadableProductError(
            f"{public_href(folder).removesuffix(INSIDE)} holds several products: "
            f"{', '.join(description.metadata.name for description in distinct[:6])}. "
            f"Name the metadata file of one ({names}), or give the folder as `scenes`."
        )
    return distinct[0]


def _preference(href: str) -> tuple[bool, bool, str]:
    return "mtlold" in href.lower(), not href.lower().endswith(".txt"), href


def _fullness(ranked: tuple[int, Description]) -> tuple[int, int]:
    return ranked[0], -sum(entry.default for entry in ranked[1].present)


def _same(first: Description, second: Description) -> bool:
    files = [{entry.file.href for entry in each.present if entry.file} for each in (first, second)]
    one_place = parent(first.documents[0]) == parent(second.documents[0])
    marks = [(each.metadata.datetime, each.metadata.name[:21]) for each in (first, second)]
    alike = first.metadata.name == second.metadata.name or (not any(files) and marks[0] == marks[1])
    return bool(files[0] & files[1]) or (one_place and alike and first.format != "MODIS HDF4")
