"""Which reader a file needs, and which product a folder or archive holds. Both are told from content."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from isolume.core.errors import (
    AccessDeniedError,
    InputError,
    InvalidParameterError,
    LimitExceededError,
    UnreadableProductError,
)
from isolume.stac.access import Access, file_name, public_href
from isolume.stac.access.archives import is_archive
from isolume.stac.access.folders import beside, visible
from isolume.stac.access.hrefs import INSIDE, child, parent
from isolume.stac.access.markup import as_text, parse_json
from isolume.stac.formats.rasters import drivers
from isolume.stac.readers.description import Description
from isolume.stac.readers.items import parse_item
from isolume.stac.readers.landsat import ndf_fast
from isolume.stac.readers.landsat.espa import describe_espa
from isolume.stac.readers.landsat.mtl import is_mtl
from isolume.stac.readers.landsat.product import describe_landsat
from isolume.stac.readers.modis import granule
from isolume.stac.readers.raster import describe_raster
from isolume.stac.readers.sentinel2 import product as sentinel2
from isolume.stac.readers.spot import describe_spot

type Reader = Callable[[str, Access], Description]

_EXPECTED = "a Landsat MTL, ESPA XML, NDF or FAST header, SPOT DIMAP, Sentinel-2 metadata, a MODIS HDF or a STAC item"
_DEEPEST_FOLDER = 5
_MAX_FILES = 2_000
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
    if access.list_folder(href) is not None:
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
    """Describe a folder, an archive, a metadata file or a raster."""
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
    if b"<VRTDataset" in start or b"<html" in start.lower():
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


def _levels(folder: str, access: Access) -> Iterator[dict[str, bytes]]:
    """The first bytes of each file, one depth at a time."""
    folders, count = [folder], 0
    for _ in range(_DEEPEST_FOLDER):
        starts, below = {}, []
        for place in folders:
            for name in visible(access.list_folder(place)):
                if (count := count + 1) > _MAX_FILES:
                    raise LimitExceededError(
                        f"{public_href(folder)} holds over {_MAX_FILES:,} files. Name one product's folder or file."
                    )
                href = child(place, name.rstrip("/"))
                # A link that leads away or nowhere matters only if the product needs it.
                with suppress(AccessDeniedError, UnreadableProductError):
                    if name.endswith("/"):
                        access.list_folder(href)
                        below.append(href)
                    else:
                        starts[href] = access.read_start(href)
        yield starts
        folders = below


def _describe_folder(folder: str, access: Access) -> Description:
    seen: dict[str, bytes] = {}
    for starts in _levels(folder, access):
        ranks = {href: rank for href, start in starts.items() if (rank := _rank(start)) is not None}
        if ranks:
            return _only_product(folder, ranks, access)
        seen |= starts
    names = {file_name(href).lower() for href in seen}
    rasters = [
        href
        for href, start in seen.items()
        if drivers.driver_by_content(start) not in (None, "PNG", "JPEG")
        or any(
            f"{stem}.hdr" in names - {name}
            for name in [file_name(href).lower()]
            for stem in (name, os.path.splitext(name)[0])
        )
    ]
    rasters = [href for href in rasters if not href.lower().endswith((".ovr", ".msk", ".aux", ".prj", ".sta", ".stx"))]
    candidates = rasters + [href for href, start in seen.items() if is_archive(start)]
    if len(candidates) == 1 or (len(seen) == 1 and INSIDE in folder):
        return describe_product((candidates or list(seen))[0], access)
    found = ", ".join([file_name(href) for href in candidates or seen][:8]) or "nothing"
    raise UnreadableProductError(
        f"{public_href(folder).removesuffix(INSIDE)} holds no metadata file (such as *_MTL.txt, MTD_MSIL1C.xml or "
        f"METADATA.DIM); found {found}{' …' if len(candidates or seen) > 8 else ''}. "
        "Restore it, or name one product, archive or raster."
    )


def _only_product(folder: str, ranks: dict[str, int], access: Access) -> Description:
    """One product may have several metadata files: they name the same bands, or have the same name."""
    found: list[tuple[int, Description]] = []
    errors: list[InputError] = []
    for rank in sorted(set(ranks.values())):
        hrefs = sorted((href for href in ranks if ranks[href] == rank), key=_preference)
        described: set[str] = set()
        for href in hrefs:
            stem = os.path.splitext(href)[0]
            if (_READERS[rank][1] is describe_landsat and stem in described) or len(described) > _MAX_PRODUCTS:
                continue
            try:
                with _explained(href):
                    found.append((rank, _READERS[rank][1](href, access)))
                described.add(stem)
            except InputError as error:
                errors.append(error)
        if any(description.present for _, description in found):
            break
    if not found or (errors and not any(description.present for _, description in found)):
        raise errors[0]
    with_pixels = [description for _, description in found if description.present]
    distinct: list[Description] = []
    for description in sorted(with_pixels or [d for rank, d in found if rank == found[0][0]], key=_fullness):
        if not any(_same(description, other) for other in distinct):
            distinct.append(description)
    if len(distinct) > 1:
        names = ", ".join(file_name(description.documents[0]) for description in distinct[:6])
        raise UnreadableProductError(
            f"{public_href(folder).removesuffix(INSIDE)} holds several products: "
            f"{', '.join(description.metadata.name for description in distinct[:6])}. "
            f"Name the metadata file of one ({names}). For `scenes`, list each: on the command line, scenes=FOLDER/*."
        )
    return distinct[0]


def _preference(href: str) -> tuple[bool, bool, str]:
    return "mtlold" in href.lower(), not href.lower().endswith(".txt"), href


def _fullness(description: Description) -> int:
    return -sum(entry.default for entry in description.present)


def _same(first: Description, second: Description) -> bool:
    files = [{entry.file.href for entry in each.present if entry.file} for each in (first, second)]
    one_place = parent(first.documents[0]) == parent(second.documents[0])
    marks = [(each.metadata.datetime, each.metadata.name[:21]) for each in (first, second)]
    alike = first.metadata.name == second.metadata.name or (not any(files) and marks[0] == marks[1])
    return bool(files[0] & files[1]) or (one_place and alike and first.format != "MODIS HDF4")
