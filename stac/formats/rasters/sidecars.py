"""World files, .prj, .msk and .aux.xml. They are read here, because GDAL would follow the paths in them."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field

from affine import Affine
from rasterio.crs import CRS
from rasterio.errors import CRSError

from isolume.core.errors import AccessDeniedError, UnreadableProductError
from isolume.stac.access import Access, file_name
from isolume.stac.access.folders import beside
from isolume.stac.access.markup import LARGEST_METADATA, as_number, as_text, parse_xml, text_at

_BAND_TAGS = ("NoDataValue", "Description", "Scale", "Offset")


@dataclass(frozen=True)
class Sidecars:
    """What they add to a raster."""

    crs: CRS | None = None
    transform: Affine | None = None
    bands: Mapping[int, Mapping[str, str]] = field(default_factory=dict)
    hrefs: tuple[str, ...] = ()
    mask: str | None = None
    """The href of a .msk file."""
    points: tuple[tuple[float, float, float, float], ...] = ()
    """Ground control points: column, row, x and y."""
    points_crs: CRS | None = None


def read_sidecars(href: str, access: Access, *, placed: bool) -> Sidecars:
    """As in GDAL, .aux.xml overrides the file, while a world file and .prj only serve one that is not `placed`."""
    if placed and access.is_remote(href):
        return Sidecars()
    name = file_name(href)
    stem, ending = os.path.splitext(name)
    world = prj = None
    try:
        aux = beside(href, access, f"{name}.aux.xml")
        mask = None if access.is_remote(href) else beside(href, access, f"{name}.msk")
    except AccessDeniedError:  # the file is allowed, and its folder is not
        return Sidecars()
    if not placed:
        world = beside(href, access, f"{stem}{ending[:2]}{ending[-1:]}w", f"{name}w", f"{stem}.wld")
        prj = beside(href, access, f"{stem}.prj")
    crs = transform = points_crs = None
    bands, points = {}, []
    try:
        if world:
            a, d, b, e, x, y = map(float, as_text(access.read_bytes(world, 4096)).replace(",", ".").split())
            transform = Affine(a, b, x - (a + b) / 2, d, e, y - (d + e) / 2)  # it gives the first pixel's centre
        if prj:
            crs = crs_from_wkt(as_text(access.read_bytes(prj, 1 << 16)))
        if aux:
            root = parse_xml(access.read_bytes(aux, LARGEST_METADATA), file_name(aux))
            if text := root.findtext("SRS") or (not placed and text_at(root, "WKT")):
                crs = crs_from_wkt(text)
            if text := root.findtext("GeoTransform"):
                transform = Affine.from_gdal(*map(float, text.split(",")))
            for band in root.iter("PAMRasterBand"):
                tags = {tag: text for tag in _BAND_TAGS if (text := band.findtext(tag))}
                for tag in tags.keys() & {"Scale", "Offset"}:
                    tags[tag] = str(as_number(tags[tag], f"in {file_name(aux)}, {tag}"))
                bands[int(band.get("band", 0))] = {
                    tag: text if tag == "Description" else repr(float(text)) for tag, text in tags.items()
                }
            if (listed := root.find("GCPList")) is not None and listed.get("Projection"):
                points_crs = crs_from_wkt(listed.attrib["Projection"])
                for point in listed.iter("GCP"):
                    col, row, x, y = (float(point.get(key, "")) for key in ("Pixel", "Line", "X", "Y"))
                    points.append((col, row, x, y))
    except (ValueError, TypeError, CRSError):
        found = ", ".join(file_name(sidecar) for sidecar in (world, prj, aux) if sidecar)
        raise UnreadableProductError(f"a sidecar of {name} is damaged; found {found}.") from None
    hrefs = tuple(sidecar for sidecar in (world, prj, aux, mask) if sidecar)
    return Sidecars(crs, transform, bands, hrefs, mask, tuple(points), points_crs)


def crs_from_wkt(text: str) -> CRS:
    """Only WKT: other forms may be a path or a URL, which GDAL would open."""
    crs = CRS.from_wkt(text.strip())
    return CRS.from_epsg(code) if (code := crs.to_epsg(confidence_threshold=90)) else crs
