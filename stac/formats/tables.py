"""Tables as spreadsheets save them, and tables that are safe to open in one."""

import csv
import io
import math
import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from isolume.core.errors import LimitExceededError, Notice, UnreadableProductError
from isolume.stac.formats.text import clean_text, decode_text, decode_with_notices

__all__ = ["Table", "clean_text", "decode_text", "decode_with_notices", "read_table", "to_csv"]

DAY_ZERO = date(1899, 12, 30)
"""Spreadsheets count days from here."""
MAX_EMPTY_CELLS = 10_000_000
"""In the rows that are shorter than the header."""

_BLANK = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "–"}
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，－＋", "0123456789.,-+")
_GROUPED = r"[+-]?[1-9]\d{{0,2}}(?:[{0}]\d{{3}})+"
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_NUMBER = {
    mark: re.compile(rf"(?:{_GROUPED.format(other + " '’")}|[+-]?\d*)(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?")
    for mark, other in (".,", ",.")
}

type Line = tuple[int, list[str]]
"""The number of a line or row, and its cells."""


class ExactNumber(str):
    """A cell that a workbook stores as a number, so that its point certainly marks decimals."""

    __slots__ = ()


def is_blank(value: Any) -> bool:
    """Whether a cell is empty, or holds one of the words that stand for no value."""
    if isinstance(value, str):
        return value.strip().lower() in _BLANK
    return value is None or (isinstance(value, float) and math.isnan(value))


@dataclass(frozen=True)
class Table:
    """Rows of text under lower-cased column names."""

    name: str
    columns: Sequence[str]
    rows: Sequence[dict[str, str]]
    lines: Sequence[int]
    """The line of the file on which each row ends."""
    delimiter: str = ","
    """Empty for a sheet of a workbook."""
    notices: tuple[Notice, ...] = ()
    """For the report of whatever reads it."""

    @property
    def line_word(self) -> str:
        return "line" if self.delimiter else "row"

    def place(self, row_index: int) -> str:
        """Where a row is, for a message."""
        return f"{self.name}, {self.line_word} {self.lines[row_index]}"

    def number(self, row_index: int, column: str) -> float:
        """A cell as a finite number, with a decimal point or comma and any grouping of thousands."""
        cell = self.rows[row_index][column]
        text, where = _plain_number(cell), f"{self.place(row_index)}, column {column}"
        marks = _decimal_marks(text)[: 1 if isinstance(cell, ExactNumber) else None]
        if len(marks) > 1 and _EITHER_WAY.fullmatch(text):
            marks = [mark] if (mark := self._mark_of(column, text[-4])) else []
            if not marks:
                raise UnreadableProductError(
                    f"{where}: {cell!r} is ambiguous: {text[-4]!r} may mark decimals or thousands. "
                    "Save the numbers with a decimal point and no thousands separator."
                )
        if marks:
            value = float(re.sub(rf"[^\deE+\-{marks[0]}]", "", text).replace(",", "."))
            if math.isfinite(value):
                return value
        raise UnreadableProductError(f"{where}: expected a number, but found {repr(cell[:40]) if cell else 'nothing'}.")

    @cached_property
    def _evidence(self) -> dict[str, set[str]]:
        """For each column, the decimal marks of those cells that can be read in one way only."""
        typed = {
            name: [row[name] for row in self.rows if not isinstance(row[name], ExactNumber)] for name in self.columns
        }
        readings = {name: [_decimal_marks(_plain_number(cell)) for cell in cells] for name, cells in typed.items()}
        return {name: {marks[0] for marks in each if len(marks) == 1} for name, each in readings.items()}

    def _mark_of(self, column: str, separator: str) -> str | None:
        """The decimal mark for a number such as 1,234: by its column, the table, or else the delimiter."""
        if seen := self._evidence[column] or set().union(*self._evidence.values()):
            return min(seen) if len(seen) == 1 else None
        return separator if separator == "." or self.delimiter == ";" else None


def _plain_number(cell: str) -> str:
    return cell.translate(_FULL_WIDTH).replace("−", "-").replace("–", "-").removeprefix("'").removesuffix("°").strip()


def _decimal_marks(text: str) -> list[str]:
    """The decimal marks under which the text is a number."""
    has_digits = re.match(r"[+-]?[.,]?\d", text)
    return [mark for mark, pattern in _NUMBER.items() if has_digits and pattern.fullmatch(text)]


def read_table(data: bytes, name: str, expect: Collection[str] = (), encoding: str | None = None) -> Table:
    """CSV or TSV with a header, which may stand under a title. A row that holds a name in `expect` is the header."""
    text, notices = decode_with_notices(data, name, encoding)
    stated = re.match(r'"?sep=([^"\r\n ])"?[^\r\n]*', text, re.IGNORECASE)
    text = text[stated.end() :] if stated else text
    delimiter = stated[1] if stated else max("\t;,|", key=lambda each: _regularity(text[:100_000], each))
    try:
        lines = _split(text, delimiter)
    except csv.Error as error:
        raise UnreadableProductError(f"{name} is not a readable table: {error}. Is a quote left open?") from None
    return table_from_lines(lines, name, expect, delimiter, notices)


def table_from_lines(
    lines: Sequence[Line], name: str, expect: Collection[str], delimiter: str = "", notices: tuple[Notice, ...] = ()
) -> Table:
    """Find the header among rows that are not empty. With no delimiter they are a sheet's, which may have notes at
    its side.
    """
    if not lines:
        raise UnreadableProductError(f"{name} is empty.")
    start = _header_index(lines, expect)
    header = [cell.lower() for cell in lines[start][1]]
    header[0] = header[0].lstrip("# ")
    columns = [column for column in header if column]
    if repeated := [column for column, count in Counter(columns).items() if count > 1]:
        where = f"{name}, {'line' if delimiter else 'row'} {lines[start][0]}"
        raise UnreadableProductError(f"{where}: two columns are named {repeated[0]!r}.")
    body = [line for line in lines[start + 1 :] if line[1] != lines[start][1] and not _is_comment(line[1])]
    if not body:
        raise UnreadableProductError(f"{name} has no rows under its header.")
    if sum(max(0, len(header) - len(cells)) for _, cells in body) > MAX_EMPTY_CELLS:
        raise LimitExceededError(f"{name} has more than {MAX_EMPTY_CELLS:,} empty cells. Remove the unused columns.")
    rows = []
    for number, cells in body:
        if len(cells) > len(header) and delimiter:
            raise UnreadableProductError(
                f"{name}, line {number}: {len(cells)} cells stand under a header of {len(header)}. Put quotes around "
                f"any cell that holds {delimiter!r}, such as a number with a decimal comma."
            )
        padded = cells + [""] * (len(header) - len(cells))
        rows.append({column: cell for column, cell in zip(header, padded, strict=False) if column})
    return Table(name, columns, rows, [number for number, _ in body], delimiter, notices)


def _split(text: str, delimiter: str) -> list[Line]:
    """The rows that are not empty, without their empty last cells."""
    if len(text) > csv.field_size_limit():  # one cell may hold a detailed polygon
        csv.field_size_limit(len(text))
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    lines, previous, unbalanced = [], 0, text.count('"') % 2
    for raw in reader:
        if reader.line_num > previous + 1 and unbalanced:
            raise csv.Error(f"a cell that starts on line {previous + 1} does not end")
        previous = reader.line_num
        cells = [clean_text(cell) for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            lines.append((reader.line_num, cells))
    return lines


def _is_comment(cells: Sequence[str]) -> bool:
    return len(cells) == 1 and cells[0].startswith("#")


def _regularity(text: str, delimiter: str) -> int:
    """How many rows the delimiter splits. Decimal commas split the rows too, but not the header."""
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return 0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    # Another delimiter is seldom there by chance, so it wins even if a title or ragged rows count against it.
    return max(widths.values(), default=0) * (2 if delimiter == "," else 3)


def _header_index(lines: Sequence[Line], expect: Collection[str]) -> int:
    width = Counter(len(cells) for _, cells in lines).most_common(1)[0][0]
    top = [cells for _, cells in lines[:50]]
    named = (i for i, cells in enumerate(top) if any(cell.lower() in expect for cell in cells))
    full = (i for i, cells in enumerate(top) if len(cells) >= width and sum(map(bool, cells)) >= min(width, 2))
    return next(named, next(full, 0))


def to_csv(header: Sequence[Any], rows: Iterable[Sequence[Any]]) -> str:
    """Text is quoted, and gets a leading apostrophe where a spreadsheet would take it for a formula."""
    out = io.StringIO()
    csv.writer(out, quoting=csv.QUOTE_STRINGS).writerows([_cell(value) for value in row] for row in [header, *rows])
    return out.getvalue()


def _cell(value: Any) -> Any:
    value = value.item() if hasattr(value, "item") else value
    if isinstance(value, float):
        return float(f"{value:.10g}") if math.isfinite(value) else None
    if value is None or isinstance(value, int):
        return value
    text = str(value)
    return f"'{text}" if text.lstrip().startswith(tuple("=+-@＝＋－＠")) or text.startswith(("\t", "\r")) else text
