"""A field spectrum: inline, or in a CSV file or the text that a spectrometer writes."""

import json
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from isolume.core.errors import UnreadableProductError
from isolume.core.targets.spectrum import ReflectanceUnit, Spectrum, make_spectrum
from isolume.stac.access import Access, file_name
from isolume.stac.access.hrefs import resolve_href
from isolume.stac.formats.tables import clean_text, decode_text
from isolume.stac.formats.targets.fields import is_blank, to_number, unit_in
from isolume.stac.formats.workbooks import is_workbook, read_sheets
from isolume.stac.formats.zipped import MAGIC, Zipped

_WAVELENGTH = re.compile(r"wave|wvl|^wl|lambda|λ|^nm$|^[µμu]m$|micro|nano")
_REFLECTANCE = re.compile(r"refl|^rho|^values?$")
_KEYS = (_WAVELENGTH, _REFLECTANCE)
_SPREAD = re.compile(r"std|\bsd\b|_sd\b|dev|err|uncert")
_MIN_NM = 300
_DELIMITERS = ("\t", ";", "|", r"\s+", ",")


def read_spectrum(value: Any, target: str, base: str | None, access: Access, unit: ReflectanceUnit | None) -> Spectrum:
    """`value` is a target's `spectrum`. A path is relative to `base`; a unit that the file states beats `unit`."""
    what = f"the spectrum of target {target!r}"
    if isinstance(value, str) and value.lstrip().startswith(("[", "{")):  # as a table or a GeoPackage holds it
        try:
            value = json.loads(value)
        except (ValueError, RecursionError):
            raise UnreadableProductError(f"{what} is not valid JSON.") from None
    if isinstance(value, Mapping):
        unit = unit_in(str(value.get("reflectance_unit") or value.get("unit") or value.get("units") or "")) or unit
        value = value.get("href", value)
    if not isinstance(value, str):
        wavelengths, values = _inline(value, what)
        return make_spectrum(wavelengths, values, unit, what)
    if "\n" not in value.strip():
        href = resolve_href(base, value.strip().replace("\\", "/"))
        what = file_name(href)
        value = _as_text(access.read_bytes(href), what, target)
    wavelengths, values, stated = parse_spectrum(value, what, target)
    return make_spectrum(wavelengths, values, stated or unit, what)


def _as_text(data: bytes, name: str, target: str) -> str:
    """Of a workbook, the sheet that is named after the target, or else the only one, with tabs between its cells."""
    if not data.startswith(MAGIC) or not is_workbook(archive := Zipped(data, name)):
        return decode_text(data, name)
    sheets = [sheet for sheet in read_sheets(archive) if not sheet.is_hidden]
    sheets = [sheet for sheet in sheets if sheet.name.lower() == target.lower()] or sheets
    if len(sheets) != 1:
        raise UnreadableProductError(f"{name} has {len(sheets)} sheets. Name the one with the spectrum {target!r}.")
    return "\n".join("\t".join(cells) for _, cells in sheets[0].lines)


def _inline(value: Any, what: str) -> np.ndarray:
    try:
        if isinstance(value, Mapping):
            keys = [next((k for k in value if x.search(k.lower()) and "unit" not in k), None) for x in _KEYS]
            value = list(zip(value[keys[0]], value[keys[1]], strict=True) if all(keys) else value.items())
        return np.array(value, float).reshape(len(value), 2).T
    except (TypeError, ValueError):
        raise UnreadableProductError(
            f'{what} must be a file, [[wavelength, reflectance], …] or {{"wavelength": […], "reflectance": […]}}.'
        ) from None


def parse_spectrum(text: str, name: str, target: str) -> tuple[np.ndarray, np.ndarray, ReflectanceUnit | None]:
    """Wavelengths, values, and the unit if it is stated. Any lines may stand above the numbers."""
    lines = [(number, line) for number, line in enumerate(text.splitlines(), 1) if line.strip(' \t,;|"\xa0')]
    delimiter = max(_DELIMITERS, key=lambda each: sum(_is_reading(_cells(line, each)) for _, line in lines[-300:]))
    split = [_cells(line, delimiter) for _, line in lines]
    readings = [index for index, cells in enumerate(split) if _is_reading(cells)]
    if len(readings) < 2:
        raise UnreadableProductError(f"{name} holds no spectrum: it needs a column of wavelengths and one of values.")
    width = Counter(len(split[index]) for index in readings).most_common(1)[0][0]
    # A line with a wavelength and a spoilt value is a reading too, to be refused and not passed over.
    spoilt = (i for i in (readings[0] - 1, readings[-1] + 1) if 0 <= i < len(split) and len(split[i]) == width)
    readings = sorted([*readings, *(index for index in spoilt if to_number(split[index][0]) is not None)])
    start = next(index for index in readings if len(split[index]) == width)
    above = [line.lower() for _, line in lines[:start]]
    header = [cell.lower() for cell in split[start - 1]] if start else []
    if above and len(header) != width:
        header = [cell.strip() for cell in re.split(r"\t|\s{2,}|[,;]", above[-1].strip())]
    header = header if len(header) == width else []
    # Spectra Vista's .sig has no header: wavelength, reference, target, and reflectance in percent.
    vista = width == 4 and bool(above) and above[-1].replace(" ", "") == "data="
    first = next((index for index, cell in enumerate(header) if _WAVELENGTH.search(cell)), 0)
    column = 3 if vista else _value_column(header, width, first, name, target)

    rows = []
    for index in range(start, readings[-1] + 1):
        cells = split[index] + [""] * width
        if lines[index][1].lstrip().startswith("#") or [cell.lower() for cell in split[index]] == header:
            continue
        if len(split[index]) <= width and is_blank(cells[column]):
            continue
        row = (to_number(cells[first]), to_number(cells[column]))
        if None in row or len(split[index]) > width:
            raise UnreadableProductError(f"{name}, line {lines[index][0]}: expected {width} numbers, as in the others.")
        rows.append(row)
    stated = [header[column] if header else "", split[start][column], *(x for x in above if re.match(r"y.?unit", x))]
    unit = "percent" if vista else unit_in(" ".join(stated))
    wavelengths, values = np.array(rows, float).reshape(-1, 2).T
    if np.any(wavelengths > _MIN_NM):  # among nanometres, 1.025 is 1,025 with its thousands marked
        wavelengths = np.where(wavelengths < 3, wavelengths * 1000, wavelengths)
    return wavelengths, values, unit


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == ",":  # a comma within a number can only stand in quotes
        line = re.sub(r'"([^"]*)"', lambda quoted: quoted[1].replace(",", "" if "." in quoted[1] else "."), line)
    parts = re.split(delimiter, line.strip()) if delimiter == r"\s+" else line.split(delimiter)
    cells = [clean_text(cell).strip('"').strip() for cell in parts]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_reading(cells: Sequence[str]) -> bool:
    return sum(to_number(cell) is not None for cell in cells) >= 2


def _value_column(header: Sequence[str], width: int, first: int, name: str, target: str) -> int:
    others = [index for index in range(width) if index != first]
    if len(others) == 1:
        return others[0]
    bare = [re.sub(r"\s*[(\[].*", "", cell) for cell in header]
    named = [i for i in others if header and bare[i] == target.lower()]
    measured = [i for i in others if header and _REFLECTANCE.search(bare[i]) and not _SPREAD.search(header[i])]
    if len(found := named or measured) != 1:
        raise UnreadableProductError(
            f"{name} has {width} columns, and it is ambiguous which holds the reflectance of {target!r}. "
            "Head that one `reflectance`, or with the target's name."
        )
    return found[0]
