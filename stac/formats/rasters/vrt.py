"""GDAL's virtual rasters: stacks and mosaics of other files.

GDAL never sees a VRT's sources, because it would open any path with any driver. It gets a copy that has none, for
the grid and the bands' metadata. `vrt_pixels` composes the pixels from files that are opened through `Access`.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import Element, SubElement, tostring

from rasterio.crs import CRS
from rasterio.errors import CRSError

from isolume.core.errors import AccessDeniedError, InputError, LimitExceededError, UnreadableProductError
from isolume.core.linear import Linear
from isolume.stac.access import Access, file_name, is_url, resolve_href
from isolume.stac.access.hrefs import INSIDE
from isolume.stac.access.markup import LARGEST_METADATA, parse_xml
from isolume.stac.formats.rasters.sidecars import crs_from_wkt
from isolume.stac.scene.grid import Window

MAX_SOURCES = 20_000
MAX_NESTING = 3
MASK = 0
"""The band number that stands for a raster's mask."""
_SOURCES = ("SimpleSource", "ComplexSource", "AveragedSource")
_BAND_TAGS = ("Description", "NoDataValue", "ColorInterp", "Scale", "Offset", "UnitType")
_COMPUTED = ("LUT", "Exponent", "ColorTableComponent", "Kernel", "PixelFunctionType")

type Rectangle = tuple[float, float, float, float]
"""Row, column, height and width, in pixels."""


@dataclass(frozen=True)
class VrtSource:
    """A part of another raster's band, and where it goes. A rectangle that is None is the whole of that raster."""

    href: str
    index: int
    taken: Rectangle | None
    placed: Rectangle | None
    nodata: float | None
    scale: Linear
    uses_mask: bool

    def touches(self, window: Window) -> bool:
        row, col, height, width = self.placed or window
        return window.row - height < row < window.rows.stop and window.col - width < col < window.cols.stop


@dataclass(frozen=True)
class Vrt:
    """A parsed VRT."""

    outline: str
    """The same VRT with no sources, which is safe to give to GDAL."""
    bands: Sequence[Sequence[VrtSource]]
    mask: Sequence[VrtSource]

    @property
    def hrefs(self) -> list[str]:
        return list(dict.fromkeys(source.href for sources in (*self.bands, self.mask) for source in sources))


def read_vrt(href: str, access: Access) -> Vrt:
    """Parse a VRT, and check that each of its local sources exists and may be read."""
    name = file_name(href)
    root = parse_xml(access.read_bytes(href, LARGEST_METADATA), name)
    kinds = [each.get("subClass") for each in root.iter() if each.get("subClass") not in (None, "VRTSourcedRasterBand")]
    kinds += [each.tag for each in root.iter() if each.tag in _COMPUTED]
    kinds += [each.tag for each in root.iter() if each.tag.endswith("Source") and each.tag not in _SOURCES]
    if kinds:
        raise UnreadableProductError(
            f"{name} is a VRT that warps or computes its pixels ({str(kinds[0])[:40]}), and only stacks and mosaics "
            "are read. Convert it with gdal_translate."
        )
    if sum(each.tag in _SOURCES for each in root.iter()) > MAX_SOURCES:
        raise LimitExceededError(f"{name} has more than {MAX_SOURCES:,} sources.")
    checked: dict[str, str] = {}

    def sources(band: Element | None) -> list[VrtSource]:
        found = []
        for element in (each for each in (() if band is None else band) if each.tag in _SOURCES):
            path = (element.findtext("SourceFilename") or "").strip()
            checked[path] = checked.get(path) or _located(path, href, access)
            found.append(_source(element, checked[path]))
        return found

    try:
        bands = [sources(band) for band in root.findall("VRTRasterBand")]
        return Vrt(_outline(root), bands, sources(root.find("MaskBand/VRTRasterBand")))
    except (ValueError, KeyError, CRSError) as error:
        raise UnreadableProductError(f"{name} is a VRT that is damaged: {str(error)[:200]}.") from None


def _located(path: str, href: str, access: Access) -> str:
    path = re.sub(r"^/vsis3/", "s3://", path.replace("\\", "/").removeprefix("/vsicurl/"))
    if packed := re.fullmatch(
        r"/vsi(?:zip|tar)/(?:/vsicurl/)?(.+?\.(?:zip|tar|tgz|tar\.gz))/(.+)", path, re.IGNORECASE
    ):
        path = f"{packed[1]}{INSIDE}{packed[2]}"
    try:
        found = resolve_href(href, path)
        if is_url(href) and not is_url(found):
            raise AccessDeniedError("a file at a URL may not point at a file on this machine.")
        if not is_url(found) and not access.exists(found):
            raise UnreadableProductError(f"there is no file {found[:300]}.")
    except InputError as error:
        raise type(error)(f"{file_name(href)} is a VRT whose source cannot be read: {error.message}") from None
    return found


def _number(text: str | None, default: float) -> float:
    if not math.isfinite(value := float(text or default)):
        raise ValueError(f"{text} is not a usable number")
    return value


def _source(element: Element, href: str) -> VrtSource:
    def rectangle(tag: str) -> Rectangle | None:
        if (found := element.find(tag)) is None:
            return None
        row, col, height, width = (_number(found.attrib[key], 0) for key in ("yOff", "xOff", "ySize", "xSize"))
        if min(height, width) < 1e-6 or max(abs(row), abs(col), height, width) > 2**31:
            raise ValueError(f"a {tag} is empty or too large")
        return row, col, height, width

    band, nodata = (element.findtext("SourceBand") or "1").strip(), element.findtext("NODATA")
    return VrtSource(
        href,
        MASK if band.startswith("mask") else int(band),
        rectangle("SrcRect"),
        rectangle("DstRect"),
        float(nodata) if nodata else None,
        Linear(_number(element.findtext("ScaleRatio"), 1), _number(element.findtext("ScaleOffset"), 0)),
        (element.findtext("UseMaskBand") or "").strip().lower() == "true",
    )


def _outline(root: Element) -> str:
    copy = Element("VRTDataset", {key: str(int(root.attrib[key])) for key in ("rasterXSize", "rasterYSize")})
    if text := (root.findtext("SRS") or "").strip():
        code = re.fullmatch(r"EPSG:(\d+)", text, re.IGNORECASE)
        SubElement(copy, "SRS").text = (CRS.from_epsg(int(code[1])) if code else crs_from_wkt(text)).to_wkt()
    if text := root.findtext("GeoTransform") or "":
        SubElement(copy, "GeoTransform").text = ",".join(repr(_number(part, 0)) for part in text.split(","))
    if (points := root.find("GCPList")) is not None and points.get("Projection"):
        listed = SubElement(copy, "GCPList", Projection=crs_from_wkt(points.attrib["Projection"]).to_wkt())
        for point in points.iter("GCP"):
            SubElement(listed, "GCP", {key: repr(_number(point.attrib[key], 0)) for key in ("Pixel", "Line", "X", "Y")})
    _copy_tags(root, copy)
    for index, band in enumerate(root.findall("VRTRasterBand"), 1):
        own = SubElement(copy, "VRTRasterBand", dataType=band.get("dataType", "Byte"), band=str(index))
        _copy_tags(band, own)
        for tag in _BAND_TAGS:
            if text := band.findtext(tag) or "":
                SubElement(own, tag).text = text
    return tostring(copy, encoding="unicode")


def _copy_tags(source: Element, copy: Element) -> None:
    tags = SubElement(copy, "Metadata")
    for entry in (entry for group in source.findall("Metadata") if not group.get("domain") for entry in group):
        SubElement(tags, "MDI", key=entry.get("key", "")).text = entry.text
