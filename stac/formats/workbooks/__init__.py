"""The sheets of an xlsx or ods workbook, as rows of text.

They are read here because GDAL's drivers drop a cell's format, which says whether 0.12 is 12%, a date or an angle,
and because no part of a workbook may lead to another file. No formula is run: its saved value is read.
"""

from isolume.core.errors import UnreadableProductError
from isolume.stac.formats.workbooks.cells import Sheet
from isolume.stac.formats.workbooks.ods import read_ods
from isolume.stac.formats.workbooks.xlsx import read_xlsx
from isolume.stac.formats.zipped import Zipped

__all__ = ["Sheet", "is_workbook", "read_sheets"]


def is_workbook(archive: Zipped) -> bool:
    return any(part in archive for part in ("xl/workbook.xml", "xl/workbook.bin", "content.xml"))


def read_sheets(archive: Zipped) -> list[Sheet]:
    """Return the sheets that hold anything, in order."""
    if "xl/workbook.bin" in archive:
        raise UnreadableProductError(f"{archive.name} is a binary workbook (xlsb). Save it as xlsx or CSV.")
    try:
        sheets = read_xlsx(archive) if "xl/workbook.xml" in archive else read_ods(archive)
    except (ValueError, LookupError, OverflowError):
        raise UnreadableProductError(
            f"{archive.name} is a damaged workbook: a cell's place or value is malformed. Open it and save it again."
        ) from None
    if not (sheets := [sheet for sheet in sheets if sheet.cells]):
        raise UnreadableProductError(f"{archive.name} has no sheet with anything in it.")
    return sheets
