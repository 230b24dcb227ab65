"""Dates in file names, in the descriptions of bands, and on a netCDF file's time axis."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta

_YEAR = r"(?P<year>19[7-9]\d|20\d\d)"
_TIME = r"(?:[T_](?P<hour>[01]\d|2[0-3]):?(?P<minute>[0-5]\d):?(?P<second>[0-5]\d)(?!\d))?"
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH_NAME = (
    "(?P<name>(?i:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?"
    "|oct(?:ober)?|(?:nov|dec)(?:ember)?))"
)
_DAYS = [
    re.compile(
        rf"(?:L[COTEM]\d{{7}}|(?<![A-Za-z\d])(?:A|doy)|HLS\.[LS]30\.T\w{{5}}\.){_YEAR}(?P<doy>\d{{3}})(?!\d){_TIME}"
    ),
    re.compile(rf"(?<!\d){_YEAR}(?P<mark>[-_.]?)(?P<month>\d\d)(?P=mark)(?P<day>\d\d)(?!\d){_TIME}"),
    re.compile(rf"(?<![\d.])(?P<day>\d\d)\.(?P<month>\d\d)\.{_YEAR}(?!\d)"),  # with dots, the day comes first
    re.compile(rf"(?<![A-Za-z\d])(?P<day>\d\d?)[-_ ]?{_MONTH_NAME}[-_ ]?{_YEAR}(?!\d)"),
    re.compile(rf"(?<![A-Za-z]){_MONTH_NAME}[-_ ]?(?P<day>\d\d?),?[-_ ]{_YEAR}(?!\d)"),
]
_PERIODS = [
    re.compile(rf"(?<![A-Za-z]){_MONTH_NAME}[-_ .]?{_YEAR}(?!\d)"),
    re.compile(rf"(?<![A-Za-z\d]){_YEAR}[-_ .]?{_MONTH_NAME}(?![A-Za-z])"),
    re.compile(rf"(?<!\d)(?<!\d\.){_YEAR}(?:[-_.](?P<month>0[1-9]|1[0-2])|\.0)?(?![A-Za-z\d.])"),
    re.compile(rf"(?<![A-Za-z\d]){_YEAR}(?P<doy>\d{{3}})(?![A-Za-z\d])"),
]
_YEAR_LAST = re.compile(rf"(?<!\d)(\d\d?)([-/_])(\d\d?)\2{_YEAR}(?!\d)")
_MODEL_YEARS = {"noleap": 365, "365_day": 365, "360_day": 360}
_SECONDS = {"day": 86400.0, "hour": 3600.0, "minute": 60.0, "second": 1.0}
_SECONDS |= {"millisecond": 1e-3, "microsecond": 1e-6, "nanosecond": 1e-9}


def date_in(text: str) -> datetime | None:
    """The first date in a text, in UTC: 2002-07-20, 20020720T153000, or a mission's day of the year.

    With no time of day, it is noon.
    """
    found = sorted((found for pattern in _DAYS for found in pattern.finditer(text)), key=re.Match.start)
    return next(filter(None, map(_middle, found)), None)


def period_in(text: str) -> datetime | None:
    """A date in a text, or else the middle of a month (2002-07, July 2002) or a year (2002) that it names."""
    found = (found for pattern in _PERIODS for found in pattern.finditer(text))
    return date_in(text) or next(filter(None, map(_middle, found)), None)


def _middle(found: re.Match[str]) -> datetime | None:
    """The middle of the time that a pattern matched, or None if there is no such day."""
    named = {key: value for key, value in found.groupdict().items() if value and key != "mark"}
    parts = {"month": _MONTHS.index(named.pop("name")[:3].lower()) + 1} if "name" in named else {}
    parts |= {key: int(value) for key, value in named.items()}
    usual = {"month": 1, "day": 1} if "doy" in parts else {"day": 15} if "month" in parts else {"month": 7, "day": 1}
    day_of_year = parts.pop("doy", 1)
    try:
        when = datetime(**usual | {"hour": 12} | parts, tzinfo=UTC) + timedelta(day_of_year - 1)
    except ValueError:
        return None
    return when if when.year == parts["year"] else None


def possible_days(text: str) -> dict[str, datetime]:
    """What a date such as 05/07/2002 or 07-20-2002 in a text can be, by the part that comes first: day or month."""
    days = {}
    if not date_in(text) and (found := _YEAR_LAST.search(text)):
        for first, day, month in (("day", found[1], found[3]), ("month", found[3], found[1])):
            with suppress(ValueError):
                days[first] = datetime(int(found["year"]), int(month), int(day), 12, tzinfo=UTC)
    return days


def numeric_days(texts: Sequence[str]) -> list[datetime]:
    """One of the `possible_days` of each text; none unless together they show which part comes first."""
    each = [possible_days(text) for text in texts]
    orders = [first for first in ("day", "month") if all(first in days for days in each)]
    readings = {tuple(days[first] for days in each) for first in orders}
    return list(readings.pop()) if len(readings) == 1 else []


def time_on_axis(axis: str, value: str, file_tags: Mapping[str, str]) -> datetime | None:
    """The time at a value of a netCDF axis: days, seconds or the like since a date; or else a year or a date itself."""
    units = re.fullmatch(r"\s*([a-z]+?)s?\s+since\s+(.+)", file_tags.get(f"{axis}#units", "").lower())
    if units is None:
        return period_in(value) if re.search("(?i)time|date|year|^(t|yr)$", axis) else date_in(value)
    try:
        when = _after(_epoch(units[2]), float(value), units[1], file_tags.get(f"{axis}#calendar", "standard").lower())
    except (ValueError, OverflowError, KeyError):
        return None
    return when if when.hour or when.minute or when.second else when.replace(hour=12)


def _after(start: datetime, count: float, unit: str, calendar: str) -> datetime:
    """A calendar of 360 days is stretched over the real year."""
    if unit in ("month", "year"):
        years, month = divmod(start.month - 1 + int(count * (12 if unit == "year" else 1) // 1), 12)
        return start.replace(year=start.year + years, month=month + 1, day=min(start.day, 28))
    elapsed = timedelta(seconds=round(count * _SECONDS[unit]))
    if calendar.endswith(("standard", "gregorian")):
        return start + elapsed
    common, length = datetime(2001, 1, 1, tzinfo=UTC), _MODEL_YEARS[calendar]
    years, rest = divmod(start.replace(year=common.year) - common + elapsed, timedelta(length))
    return (common + rest + timedelta(rest.days * (365 - length) // length)).replace(year=start.year + years)


def _epoch(text: str) -> datetime:
    """CF writes it loosely, as in 1990-1-1 0:0:0 -6:00."""
    found = re.match(r"(\d+)-(\d+)-(\d+)(?:[ t]+(\d+)(?::(\d+)(?::(\d+)[.\d]*)?)?)?\s*(?:([-+]\d\d?):?(\d\d)?)?", text)
    if found is None:
        raise ValueError(text)
    year, month, day, hour, minute, second, zone_hours, zone_minutes = (int(part or 0) for part in found.groups())
    zone = timedelta(hours=zone_hours, minutes=-zone_minutes if zone_hours < 0 else zone_minutes)
    return datetime(year, month, day, hour, minute, second, tzinfo=UTC) - zone
