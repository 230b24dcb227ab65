"""What xlsx and ods share: a sheet's cells, and numbers as the text that they stand for."""

from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from isolume.core.errors import LimitExceededError
from isolume.stac.formats.tables import ExactNumber, Line, clean_text

MAX_CELLS = 2_000_000
"""In a workbook, counting the empty cells before the last one of each row."""


@dataclass
class CellBudget:
    """Counts a workbook's cells, since a few bytes can describe millions."""

    name: str
    spent: int = 0

    def spend(self, cells: int) -> None:
        self.spent += cells
        if self.spent > MAX_CELLS:
            raise LimitExceededError(f"{self.name} has more than {MAX_CELLS:,} cells. Save the sheet as CSV.")


@dataclass
class Sheet:
    """One sheet. Rows count from 1, as a spreadsheet shows them, and columns from 0."""

    name: str
    is_hidden: bool
    budget: CellBudget
    cells: dict[int, list[str]] = field(default_factory=dict)

    def put(self, row: int, column: int, text: str) -> None:
        if text := text if isinstance(text, ExactNumber) else clean_text(text):
            cells = self.cells.setdefault(row, [])
            self.budget.spend(max(1, column + 1 - len(cells)))
            cells += [""] * (column + 1 - len(cells))
            cells[column] = text

    def merge_down(self, column: int, first: int, last: int) -> None:
        """Give a merged cell's text to each row that it spans, as a class is often written once for its rows."""
        if column < len(self.cells.get(first, ())):
            self.budget.spend(max(0, last - first))
            for row in range(first + 1, last + 1):
                if row in self.cells:
                    self.put(row, column, self.cells[first][column])

    @property
    def lines(self) -> list[Line]:
        return sorted(self.cells.items())


def attribute(element: Element, name: str, default: str = "") -> str:
    """An attribute, in whatever namespace."""
    return next((value for key, value in element.items() if key.rpartition("}")[2] == name), default)


def number_text(value: float) -> str:
    return ExactNumber(f"{value:.15g}")


def percent_text(value: float) -> str:
    return f"{100 * value:.15g}%"


def hours_text(hours: float) -> str:
    """A time of day or a duration. Spreadsheets also turn an angle typed as 49:55:14 into one."""
    minutes, seconds = divmod(round(abs(hours) * 3600, 4), 60)
    return f"{'-' * (hours < 0)}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:07.4f}".removesuffix(".0000")
