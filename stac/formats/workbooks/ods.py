"""The OpenDocument spreadsheet."""

import re
from xml.etree.ElementTree import Element

from isolume.stac.access.markup import parse_xml
from isolume.stac.formats.workbooks.cells import CellBudget, Sheet, attribute, hours_text, number_text, percent_text
from isolume.stac.formats.zipped import Zipped

_DURATION = re.compile(r"(-?)PT(\d+)H(\d+)M([\d.]+)S")


def read_ods(archive: Zipped) -> list[Sheet]:
    root, budget = parse_xml(archive.read("content.xml"), archive.name), CellBudget(archive.name)
    hidden = {
        attribute(style, "name")
        for style in root.iter("style")
        if any(attribute(each, "display") == "false" for each in style.iterfind("table-properties"))
    }
    sheets = []
    for table in root.iterfind("body/spreadsheet/table"):
        sheets.append(Sheet(attribute(table, "name"), attribute(table, "style-name") in hidden, budget))
        _fill(sheets[-1], table)
    return sheets


def _fill(sheet: Sheet, table: Element) -> None:
    number, merged = 1, []
    for row in table.iter("table-row"):
        rows, column = _count(row, "number-rows-repeated"), 0
        for cell in row:
            columns = _count(cell, "number-columns-repeated")
            if text := _value(cell):  # empty cells are repeated to the edge of the sheet
                sheet.budget.spend(rows * columns - 1)
                for index in range(rows * columns):
                    sheet.put(number + index // columns, column + index % columns, text)
                merged.append((column, number, number + _count(cell, "number-rows-spanned") - 1))
            column += columns
        number += rows
    for span in merged:
        sheet.merge_down(*span)


def _count(element: Element, name: str) -> int:
    return max(1, int(attribute(element, name, "1")))


def _value(cell: Element) -> str:
    kind = attribute(cell, "value-type")
    if kind in ("float", "currency", "percentage"):
        return (percent_text if kind == "percentage" else number_text)(float(attribute(cell, "value")))
    if kind == "time" and (time := _DURATION.fullmatch(attribute(cell, "time-value"))):
        return hours_text((-1 if time[1] else 1) * (int(time[2]) + int(time[3]) / 60 + float(time[4]) / 3600))
    if kind in ("date", "boolean"):
        return attribute(cell, f"{kind}-value")
    for space in (element for element in cell.iter() if element.tag in ("s", "tab", "line-break")):
        space.text = " "
    return " ".join("".join(paragraph.itertext()) for paragraph in cell.iterfind("p")).strip()
