"""The attributes of a target, as people type them: numbers, units, roles and dates."""

import calendar
import re
import unicodedata
from datetime import date, timedelta
from typing import Any, Literal

from isolume.core.errors import InvalidParameterError
from isolume.core.targets.spectrum import ReflectanceUnit
from isolume.stac.formats.tables import DAY_ZERO, is_blank

type Role = Literal["calibration", "validation"]
type Period = tuple[date, date]

_CALIBRATION = {"calibration", "calibrate", "calib", "cal", "fit", "train", "training"}
_VALIDATION = {"validation", "validate", "valid", "val", "check", "test", "verification", "verify"}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
# A date in a cell that has lost its format, with any time of day as decimals. They run from 1950 to 2099.
_DAY_NUMBER = re.compile(r"(\d\d)[,. ]?(\d{3})(?:[.,]\d+)?")
_DAY_NUMBERS = range(18264, 73051)
_TIME_OF_DAY = re.compile(r"[t ]\d{1,2}:\d\d[\d:.]*( ?[ap]m)?( ?z| ?utc| ?[+-]\d\d:?\d\d)?")


def to_number(value: Any) -> float | None:
    """With a decimal point or comma, and any percent sign dropped; None if it is no number."""
    try:
        text = unicodedata.normalize("NFKC", str(value)).strip().strip("'\"").removesuffix("%").replace("−", "-")
        text = re.sub(r"^(\d)(?:[ '’](?=\d{3}\b)|,(?=\d{3}\.)|\.(?=\d{3},))", r"\1", text)  # thousands
        return float(text.replace(",", ".")) if "_" not in text else None
    except ValueError:
        return None


def unit_in(text: str) -> ReflectanceUnit | None:
    """The unit that a heading, a cell or a `unit` attribute states."""
    if re.search(r"%|per ?cent|\bpct\b|_pct\b", text, re.IGNORECASE):
        return "percent"
    return "fraction" if re.search(r"fraction|factor|\b0 ?[-–] ?1\b", text, re.IGNORECASE) else None


def to_role(value: Any, what: str) -> Role:
    word = "calibration" if is_blank(value) else unicodedata.normalize("NFKC", str(value)).strip(" .").lower()
    if word not in _CALIBRATION | _VALIDATION:
        raise InvalidParameterError(f"{what} has the role {word[:40]!r}. Mark it calibration or validation.")
    return "calibration" if word in _CALIBRATION else "validation"


def to_period(value: Any, what: str) -> Period:
    """A day or its number in a spreadsheet, a month, a year, or two of those as `start/end`. An end may be `..`."""
    text = _TIME_OF_DAY.sub("", str(value).strip().lower()).removesuffix(".0")
    ends = re.fullmatch(r"(\d{4}[\d-]*|\.\.) ?(?:/|\.\.| to ) ?(\d{4}[\d-]*|\.\.)", text)
    if ends is None:
        return _span(text, what)
    start = date.min if ends[1] == ".." else _span(ends[1], what)[0]
    return start, date.max if ends[2] == ".." else _span(ends[2], what)[1]


def _span(text: str, what: str) -> Period:
    if (serial := _DAY_NUMBER.fullmatch(text)) and int(serial[1] + serial[2]) in _DAY_NUMBERS:
        numbered = DAY_ZERO + timedelta(int(serial[1] + serial[2]))
        return numbered, numbered
    parts = re.findall(r"\d+|[a-z]+", re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text))
    named = [_MONTHS.index(part[:3]) + 1 for part in parts if part[:3] in _MONTHS]
    digits = [part for part in parts if part.isdigit()]
    years = [part for part in digits if len(part) == 4]
    try:
        rest = [int(part) for part in digits if len(part) != 4]
        if len(years) != 1 or len(named) + len(digits) != len(parts):
            raise ValueError
        if len(rest) == 2 and digits[-1] == years[0]:
            if max(rest) <= 12 and rest[0] != rest[1] and "." not in text:  # with dots, the day always comes first
                raise InvalidParameterError(
                    f"{what} has the date {text!r}, which is ambiguous: the day or the month may come first. "
                    "Write it as YYYY-MM-DD."
                )
            rest = rest if rest[1] > 12 else rest[::-1]
        year, later = int(years[0]), [*named, *rest]
        if not later:
            return date(year, 1, 1), date(year, 12, 31)
        if len(later) == 1:
            return date(year, later[0], 1), date(year, later[0], calendar.monthrange(year, later[0])[1])
        month, day = later
        return date(year, month, day), date(year, month, day)
    except (ValueError, OverflowError):
        raise InvalidParameterError(
            f"{what} has the date {text[:40]!r}. Write it as YYYY-MM-DD, YYYY-MM, YYYY, or start/end."
        ) from None
