"""The bands of raster files as they come, each with all that its file says of it."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property

import numpy as np

from isolume.core.errors import UnreadableProductError
from isolume.stac.access import file_name
from isolume.stac.formats.rasters import RasterFile
from isolume.stac.formats.rasters.netcdf import AXIS_TAG, axis_labels
from isolume.stac.formats.rasters.validity import masks_of
from isolume.stac.readers.clues.dates import numeric_days, period_in, time_on_axis
from isolume.stac.readers.clues.names import planet_bands, product_in
from isolume.stac.readers.clues.quality import quality_kinds
from isolume.stac.scene.block import decode
from isolume.stac.scene.fill import is_fill_code
from isolume.stac.scene.grid import Window
from isolume.stac.scene.labels import Label, parse_label, words_of
from isolume.stac.scene.metadata import Band
from isolume.stac.scene.probe import probe

_INITIALS = {"b": "blue", "g": "green", "r": "red", "n": "nir"}
_WAVELENGTH_TAGS = ("wavelength", "central_wavelength_um", "central_wavelength_nm", "center_wavelength")
_COUNTED = re.compile(r"(?:(?i:band|layer)[ _]?|b)0*(\d+)")


@dataclass(frozen=True)
class Plane:
    """One band of one file, before it is known whether it is an image, a quality layer or something else."""

    file: RasterFile
    index: int
    text: str
    """Its description, or what stands in for one."""
    label: Label
    origin: str = "their descriptions"
    """Where `text` was found, for the evidence."""
    kind: str | None = None
    """Its kind, if it is a quality layer."""
    when: datetime | None = None

    @cached_property
    def band(self) -> Band:
        return self.file.describe(self.index, self.text or f"b{self.index}")

    @cached_property
    def stored(self) -> np.ndarray:
        """Some of its stored numbers: with those that are fill, but without those that a mask hides."""
        masks = masks_of(self.file)

        def read(window: Window) -> list[np.ndarray]:
            [stored] = self.file.read([self.index], window)
            return [stored[np.all([mask.read([1], window)[0] for mask in masks], axis=0)] if masks else stored]

        return probe(self.file.grid, read, [self.band])[0]

    @property
    def values(self) -> np.ndarray:
        """Some of its valid values, after the file's own scale. The usual codes of fill are left out."""
        values = decode(self.stored[~is_fill_code(self.stored)], self.band)
        return values[~np.isnan(values)]


def stem_of(href: str) -> str:
    """A file's name without its ending."""
    return re.sub(r"(?<=.)\.[A-Za-z][A-Za-z0-9]{0,4}$|(?<=.)\.\d+$", "", file_name(href))


def planes_of(file: RasterFile, *, is_band_file: bool = False) -> list[Plane]:
    """A file's bands but for alpha. The name of a band file describes its only band, or all dates of that band."""
    parts = [file] if file.rasterio_dataset.count else _variables(file)
    places = [(part, i) for part in parts for i in part.rasterio_dataset.indexes if not part.is_alpha(i)]
    if not places:
        raise UnreadableProductError(f"{file_name(file.href)} holds nothing but alpha bands.")
    is_cube = file.location[1] == "netCDF"
    labels = axis_labels(file.access.local_file(file.location[0])) if is_cube else {}
    planes = [_cube_plane(part, index, labels) if is_cube else _plane(part, index) for part, index in places]
    stem = stem_of(file.href)
    if not is_cube and (days := numeric_days([plane.text for plane in planes])):
        planes = [replace(plane, when=day) for plane, day in zip(planes, days, strict=True)]
    if not all(plane.when for plane in planes) and not is_cube:
        planes = [replace(plane, when=None) for plane in planes]
    is_series = len({plane.when for plane in planes if plane.when}) > 1
    planes = planes if is_series else _uncounted(planes)
    if not any(plane.label.spelling or plane.label.wavelength_um for plane in planes):
        planes = _described_otherwise(
            planes, stem, is_one_band=is_series or len(planes) == 1, is_band_file=is_band_file
        )
    elif is_band_file and len(planes) == 1 and parse_label(stem).number and not planes[0].label.number:
        planes = _labelled(planes, [stem], "the names of their files")
    if is_series:
        return [replace(plane, kind=quality_kinds([plane.text], stem)[0]) for plane in planes]
    kinds = quality_kinds([plane.text for plane in planes], stem)
    return [replace(plane, kind=kind) for plane, kind in zip(planes, kinds, strict=True)]


def _variables(file: RasterFile) -> list[RasterFile]:
    """The variables of a netCDF file: those of the largest size."""
    listed = file.rasterio_dataset.tags(ns="SUBDATASETS")
    names = [
        text.rpartition(":")[2]
        for key, text in listed.items()
        if key.endswith("_NAME") and "character)" not in listed.get(key.replace("_NAME", "_DESC"), "")
    ]
    names = [name for name in names if name not in ("lat", "lon", "latitude", "longitude")]
    parts = [replace(file, variable=name, key=f"{file.key}/{name}") for name in names]
    if not parts:
        raise UnreadableProductError(f"{file_name(file.href)} holds no raster.")
    largest = max((part.grid for part in parts), key=lambda grid: grid.pixels)
    return [part for part in parts if part.grid == largest]


def _plane(file: RasterFile, index: int) -> Plane:
    tags = file.tags(index)
    text = file.variable or file.label(index) or tags.get("NETCDF_VARNAME") or ""
    origin = "their descriptions"
    if not text and file.vrt and (sources := {source.href for source in file.vrt.bands[index - 1]}):
        first = file.vrt.bands[index - 1][0]
        part = file.parts[first.href]
        text = part.label(first.index) if 0 < first.index <= len(part.labels) else ""
        names = {parse_label(stem_of(href)).spelling for href in sources}
        if not text and len(part.labels) == 1 and len(names) == 1 and (len(sources) == 1 or any(names)):
            text, origin = stem_of(first.href), "the names of the VRT's sources"
    label = parse_label(text)
    if wavelength := _wavelength_um({key.lower(): value for key, value in tags.items()}):
        label = replace(label, wavelength_um=wavelength)
    return Plane(file, index, text, label, origin, when=None if label.wavelength_um else period_in(text))


def _cube_plane(file: RasterFile, index: int, labels: Mapping[str, Sequence[str]]) -> Plane:
    """A band of a netCDF variable. `labels` are the texts along the axes on which GDAL only counts."""
    plane = _plane(file, index)
    for key, value in file.tags(index).items():
        if (axis := key.removeprefix(AXIS_TAG)) == key:
            continue
        if value.isdecimal() and 0 < int(value) <= len(labels.get(axis, ())):
            value = labels[axis][int(value) - 1]
        if when := time_on_axis(axis, value, file.tags()):
            plane = replace(plane, when=when)
        elif re.search("(?i)wav|^wl$|lambda", axis) and (wavelength := _wavelength_um({"wavelength": value})):
            plane = replace(plane, text=f"{wavelength * 1000:g} nm", label=Label(wavelength_um=wavelength))
        elif value[:1].isalpha():
            plane = replace(plane, text=value, label=parse_label(value))
    return plane


def _wavelength_um(tags: dict[str, str]) -> float | None:
    try:
        value = float(next((tags[key] for key in _WAVELENGTH_TAGS if key in tags), "0"))
    except ValueError:
        return None
    value /= 1000 if value > 100 else 1
    is_length = not tags.get("wavelength_units", "").lower().startswith(("index", "wavenumber", "ghz", "mhz"))
    return value if is_length and 0.3 < value < 15 else None


def _uncounted(planes: list[Plane]) -> list[Plane]:
    """Band 1, Band 2 … in order is only how a program counts. So is any numbering that goes beyond every sensor's."""
    images = [plane for plane in planes if not (plane.label.quality or plane.label.other or plane.label.angle)]
    counts = [_COUNTED.fullmatch(re.sub(r"\s*\(.*\)$", "", plane.text)) for plane in images]
    is_counted = all(found and int(found[1]) == place for place, found in enumerate(counts, 1))
    if not is_counted and not any(re.fullmatch(r"(?i)b(and)?[ _]?0*13", plane.text) for plane in images):
        return planes
    blank = {id(plane) for plane in images}
    return [
        replace(plane, text="", label=Label(wavelength_um=plane.label.wavelength_um)) if id(plane) in blank else plane
        for plane in planes
    ]


def _described_otherwise(planes: list[Plane], stem: str, *, is_one_band: bool, is_band_file: bool) -> list[Plane]:
    """For bands whose own descriptions mean nothing."""
    own, product = parse_label(stem), product_in(stem)
    if is_one_band:
        is_plain = own.name and all(word.isdigit() for word in own.rest)
        if own.spelling and (is_band_file or is_plain or (own.number and product.instrument)):
            return _labelled(planes, [stem] * len(planes), "the names of their files")
        return planes
    if all(re.fullmatch(r"\d{3,4}(\.\d+)?", plane.text) for plane in planes) and 400 <= float(planes[0].text) < 1000:
        return _labelled(planes, [f"{plane.text} nm" for plane in planes], "their descriptions")
    initials = [plane.text.lower() for plane in planes]
    if len(set(initials) & _INITIALS.keys()) >= 3:
        return [replace(p, label=Label(name=_INITIALS.get(key))) for p, key in zip(planes, initials, strict=True)]
    if any(plane.text for plane in planes):
        return planes
    if product.is_planet and (names := planet_bands(len(planes))):
        return _labelled(planes, names, "the order of the bands in Planet's analytic images")
    listed = [word.upper() for word in words_of(stem) if parse_label(word).number]
    return _labelled(planes, listed, "the list in the file's name") if len(listed) == len(planes) else planes


def _labelled(planes: Sequence[Plane], texts: Sequence[str], origin: str) -> list[Plane]:
    return [replace(p, text=t, label=parse_label(t), origin=origin) for p, t in zip(planes, texts, strict=True)]


def told_apart(planes: list[Plane]) -> list[Plane]:
    """The planes of a set of band files, with labels that hold only what differs between the files."""
    labels = [plane.label for plane in planes]
    if len({label.number for label in labels}) > 1 and len({label.name for label in labels}) == 1:
        labels = [replace(label, name=None) for label in labels]  # as in B02_Red_River
    if any(label.number in ("20", "30", "40") for label in labels):  # older Landsat files write band 1 as B10
        labels = [replace(label, number=label.number and label.number.removesuffix("0")) for label in labels]
    return [replace(plane, label=label) for plane, label in zip(planes, labels, strict=True)]


def by_date(planes: Sequence[Plane]) -> dict[str, list[Plane]]:
    """The bands of each scene of a series, oldest first, by a key such as 2000-03-17. Empty if it is no series.

    Where a day has several scenes, the later ones have the keys 2000-03-17_2 and so on.
    """
    if len({plane.when for plane in planes if plane.when and not plane.kind}) < 2:
        return {}
    scenes: dict[tuple[datetime, int], list[Plane]] = {}
    seen: Counter[tuple[object, ...]] = Counter()
    for plane in planes:
        if plane.when:
            # A variable may have an axis of bands too, so only a described band can come twice.
            words = (plane.label.spelling, *(word for word in plane.label.rest if word.isalpha()))
            seen[slot := (plane.when, plane.file.key, *words)] += plane.file.location[1] != "netCDF"
            scenes.setdefault((plane.when, seen[slot]), []).append(plane)
    keyed: dict[str, list[Plane]] = {}
    days: Counter[str] = Counter()
    for when, repeat in sorted(scenes):
        days[day := f"{when:%Y-%m-%d}"] += 1
        keyed[day if days[day] == 1 else f"{day}_{days[day]}"] = scenes[when, repeat]
    return keyed
