"""Excel's workbook (ECMA-376, SpreadsheetML)."""

import posixpath
import re
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from xml.etree.ElementTree import Element

from isolume.stac.access.markup import parse_xml
from isolume.stac.formats.tables import DAY_ZERO
from isolume.stac.formats.workbooks.cells import CellBudget, Sheet, attribute, hours_text, number_text, percent_text
from isolume.stac.formats.zipped import Zipped

# The formats that a file uses by their number alone, each as a pattern of its kind.
_BUILT_IN = {
    **dict.fromkeys((9, 10), "%"),
    **dict.fromkeys((14, 15, 16, 22, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58), "ymd"),
    **dict.fromkeys((18, 19, 20, 21, 32, 33, 45, 46, 47), "hms"),
    17: "ym",
}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|standard')
_MAX_DAY_NUMBER = 2_900_000


def read_xlsx(archive: Zipped) -> list[Sheet]:
    def part(path: str) -> Element:
        return parse_xml(archive.read(path), f"{path} in {archive.name}")

    def optional(path: str) -> Element:
        return part(path) if path in archive else Element("none")

    workbook, budget = part("xl/workbook.xml"), CellBudget(archive.name)
    targets = {link.get("Id"): link.get("Target", "") for link in part("xl/_rels/workbook.xml.rels")}
    strings = [_text(entry) for entry in optional("xl/sharedStrings.xml").iter("si")]
    formats = _formats(optional("xl/styles.xml"))
    is_1904 = any(options.get("date1904") in ("1", "true") for options in workbook.iter("workbookPr"))
    day_zero = date(1904, 1, 1) if is_1904 else DAY_ZERO
    sheets, paths = [], set()
    for entry in workbook.iter("sheet"):
        path = posixpath.normpath(posixpath.join("/xl", targets[attribute(entry, "id")])).lstrip("/")
        if path.lower() not in paths:
            paths.add(path.lower())
            sheets.append(Sheet(entry.get("name", ""), entry.get("state", "visible") != "visible", budget))
            _fill(sheets[-1], part(path), strings, formats, day_zero)
    return sheets


def _formats(styles: Element) -> dict[str, str]:
    """For each style, the letters and signs of its number format that are not literal text."""
    own = {int(entry.get("numFmtId", 0)): entry.get("formatCode", "")[:255] for entry in styles.iter("numFmt")}
    ids = [int(entry.get("numFmtId", 0)) for entry in styles.iterfind("cellXfs/xf")]
    return {
        str(style): _LITERALS.sub("", (own.get(id_) or _BUILT_IN.get(id_, "")).lower()) for style, id_ in enumerate(ids)
    }


def _fill(sheet: Sheet, root: Element, strings: Sequence[str], formats: Mapping[str, str], day_zero: date) -> None:
    number = 0
    for row in root.iter("row"):
        number, column = int(row.get("r", number + 1)), -1
        for cell in row.iterfind("c"):
            column = _place(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
            kind, value = cell.get("t", "n"), cell.findtext("v", "").strip()
            if kind == "inlineStr":
                value = "".join(map(_text, cell.iterfind("is")))
            elif value and kind == "s":
                value = strings[int(value)]
            elif value and kind == "b":
                value = "false" if value == "0" else "true"
            elif value and kind == "n":
                value = _formatted(float(value), formats.get(cell.get("s", "0"), ""), day_zero)
            sheet.put(number, column, value)
    for merged in root.iter("mergeCell"):
        first, _, last = merged.get("ref", "").partition(":")
        sheet.merge_down(_place(first)[1], _place(first)[0], _place(last or first)[0])


def _place(reference: str) -> tuple[int, int]:
    """The row and column of a cell such as B7."""
    found = re.fullmatch(r"\$?([A-Z]{1,3})\$?(\d{1,7})", reference.upper())
    if not found:
        raise ValueError(reference)
    return int(found[2]), sum(26**power * (ord(letter) - 64) for power, letter in enumerate(reversed(found[1]))) - 1


def _text(entry: Element) -> str:
    """A string, which may be in runs of several fonts. Its phonetic reading is left out."""
    text = "".join(part.text or "" for part in (*entry.iterfind("t"), *entry.iterfind("r/t")))
    return re.sub(r"_x00[01][0-9A-F]_", " ", text)  # how Excel writes a line break


def _formatted(value: float, pattern: str, day_zero: date) -> str:
    if "%" in pattern:
        return percent_text(value)
    if ("y" in pattern or "d" in pattern) and 0 <= value < _MAX_DAY_NUMBER:
        day = (day_zero + timedelta(int(value))).isoformat()
        return day if "d" in pattern else day[:7] if "m" in pattern else day[:4]
    return hours_text(24 * value) if "h" in pattern or "s" in pattern else number_text(value)
