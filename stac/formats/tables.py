"""Tables as spreadsheets save them, and tables that are safe to open in one."""

import codecs
import csv
import io
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from isolume.core.errors import Notice, UnreadableProductError

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u2060\x1a"))
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，－＋", "0123456789.,-+")
_GROUPED = r"[+-]?[1-9]\d{{0,2}}(?:[{0}]\d{{3}})+"
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_NUMBER = {
    mark: re.compile(rf"(?:{_GROUPED.format(other + " '’")}|[+-]?\d*)(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?")
    for mark, other in (".,", ",.")
}

type _Line = tuple[int, list[str]]


def decode_text(data: bytes, name: str) -> str:
    """UTF-8, UTF-16 or UTF-32, with or without a byte-order mark; anything else is taken as Windows-1252."""
    return decode_with_notices(data, name)[0]


def decode_with_notices(data: bytes, name: str) -> tuple[str, tuple[Notice, ...]]:
    """The text, and a notice if its code page had to be guessed."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise UnreadableProductError(f"{name} is a workbook or an archive, not text. Save the sheet as CSV.")
    encoding = next((encoding for mark, encoding in _BOMS if data.startswith(mark)), None)
    if encoding is None and data[:400].count(0) > len(data[:400]) // 4:
        encoding = "utf-16-le" if data[1:400:2].count(0) > data[:400:2].count(0) else "utf-16-be"
    notices: tuple[Notice, ...] = ()
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise UnreadableProductError(f"{name} is damaged, or not text: it is not valid {encoding}.") from None
        text = data.decode("utf-8", "replace")
        if len(re.findall(r"[^\x00-\x7f]", text)) > 3 * text.count("\ufffd"):
            line = text.count("\n", 0, text.index("\ufffd")) + 1
            raise UnreadableProductError(f"{name} is UTF-8, but line {line} is not. Type that line again.") from None
        text = data.decode("cp1252", "replace")
        word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
        message = (
            f"{name} is not UTF-8 and does not state its code page. It was read as Windows-1252, which gives "
            f"{word and word[0]!r}. If that is misspelt, save the file as UTF-8."
        )
        notices = (Notice("encoding-guessed", message),)
    text = text.rstrip("\0\x1a").lstrip("\ufeff")
    if "\0" in text:
        raise UnreadableProductError(f"{name} is not a text file.")
    return text, notices


def clean_text(text: str) -> str:
    """Without the differences that one cannot see: outer and odd spaces, and how accents are composed."""
    return " ".join(unicodedata.normalize("NFC", text).translate(_INVISIBLE).split())


@dataclass(frozen=True)
class Table:
    """Rows of text under lower-cased column names."""

    name: str
    columns: Sequence[str]
    rows: Sequence[dict[str, str]]
    lines: Sequence[int]
    """The line of the file on which each row ends."""
    delimiter: str = ","
    notices: tuple[Notice, ...] = ()
    """For the report of whatever reads it."""

    def number(self, row_index: int, column: str) -> float:
        """A cell as a finite number, with a decimal point or comma and any grouping of thousands."""
        cell = self.rows[row_index][column]
        text, where = _plain_number(cell), f"{self.name}, line {self.lines[row_index]}, column {column}"
        marks = _decimal_marks(text)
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
        readings = {name: [_decimal_marks(_plain_number(row[name])) for row in self.rows] for name in self.columns}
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


def read_table(data: bytes, name: str, expect: Collection[str] = ()) -> Table:
    """CSV or TSV with a header, which may stand under a title. A row that holds a name in `expect` is the header."""
    text, notices = decode_with_notices(data, name)
    stated = re.match(r'"?sep=(.)"?[^\r\n]*', text, re.IGNORECASE)
    text = text[stated.end() :] if stated else text
    delimiter = stated[1] if stated else max("\t;,|", key=lambda each: _regularity(text[:100_000], each))
    try:
        lines = _split(text, delimiter)
    except csv.Error as error:
        raise UnreadableProductError(f"{name} is not a readable table: {error}. Is a quote left open?") from None
    if not lines:
        raise UnreadableProductError(f"{name} is empty.")
    start = _header_index(lines, expect)
    header = [cell.lower() for cell in lines[start][1]]
    header[0] = header[0].lstrip("# ")
    columns = [column for column in header if column]
    if repeated := [column for column, count in Counter(columns).items() if count > 1]:
        raise UnreadableProductError(f"{name}, line {lines[start][0]}: two columns are named {repeated[0]!r}.")
    body = [line for line in lines[start + 1 :] if line[1] != lines[start][1] and not _is_comment(line[1])]
    if not body:
        raise UnreadableProductError(f"{name} has no rows under its header.")
    rows = []
    for number, cells in body:
        if len(cells) > len(header):
            raise UnreadableProductError(
                f"{name}, line {number}: {len(cells)} cells stand under a header of {len(header)}. Put quotes around "
                f"any cell that holds {delimiter!r}, such as a number with a decimal comma."
            )
        padded = cells + [""] * (len(header) - len(cells))
        rows.append({column: cell for column, cell in zip(header, padded, strict=True) if column})
    return Table(name, columns, rows, [number for number, _ in body], delimiter, notices)


def _split(text: str, delimiter: str) -> list[_Line]:
    """The rows that are not empty, without their empty last cells."""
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


def _header_index(lines: Sequence[_Line], expect: Collection[str]) -> int:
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
