"""Dates in file names, in the descriptions of bands, and on a netCDF file's time axis."""

import re
from collections.abc import Mapping
from datetime import UTC, datetime, timedelta

_YEAR = r"(?P<year>19[7-9]\d|20\d\d)"
_TIME = r"(?:[T_](?P<hour>[01]\d|2[0-3]):?(?P<minute>[0-5]\d):?(?P<second>[0-5]\d)(?!\d))?"
_DAYS = [
    re.compile(
        rf"(?:L[COTEM]\d{{7}}|(?<![A-Za-z\d])(?:A|doy)|HLS\.[LS]30\.T\w{{5}}\.){_YEAR}(?P<doy>\d{{3}})(?!\d){_TIME}"
    ),
    re.compile(rf"(?<!\d){_YEAR}(?P<mark>[-_.]?)(?P<month>\d\d)(?P=mark)(?P<day>\d\d)(?!\d){_TIME}"),
]
_PERIOD = re.compile(
    rf"(?<![A-Za-z\d.])(?:x|y|yr)?{_YEAR}(?:[-_.](?P<month>0[1-9]|1[0-2]))?(?![A-Za-z\d.])", re.IGNORECASE
)
_SECONDS = {"day": 86400.0, "hour": 3600.0, "minute": 60.0, "second": 1.0}
_SECONDS |= {"millisecond": 1e-3, "microsecond": 1e-6, "nanosecond": 1e-9}


def date_in(text: str) -> datetime | None:
    """The first date in a text, in UTC: 2002-07-20, 20020720T153000, or a mission's day of the year.

    With no time of day, it is noon.
    """
    for found in sorted((found for pattern in _DAYS for found in pattern.finditer(text)), key=re.Match.start):
        parts = {key: int(value) for key, value in found.groupdict().items() if value and key != "mark"}
        day_of_year = parts.pop("doy", 1)
        try:
            when = datetime(**{"month": 1, "day": 1, "hour": 12} | parts, tzinfo=UTC) + timedelta(day_of_year - 1)
        except ValueError:
            continue
        if when.year == parts["year"]:
            return when
    return None


def period_in(text: str) -> datetime | None:
    """A date in a text, or else the middle of a month (2002-07) or a year (2002) that it names."""
    if (when := date_in(text)) or (found := _PERIOD.search(text)) is None:
        return when
    month, day = (int(found["month"]), 15) if found["month"] else (7, 1)
    return datetime(int(found["year"]), month, day, 12, tzinfo=UTC)


def time_on_axis(band_tags: Mapping[str, str], file_tags: Mapping[str, str]) -> datetime | None:
    """The time of a netCDF band, from GDAL's tags: a number of days, seconds or the like since a date."""
    for key, value in band_tags.items():
        axis = key.removeprefix("NETCDF_DIM_")
        units = re.fullmatch(r"\s*([a-z]+?)s?\s+since\s+(.+)", file_tags.get(f"{axis}#units", "").lower())
        is_real = file_tags.get(f"{axis}#calendar", "standard").lower().endswith(("standard", "gregorian"))
        if axis != key and units and units[1] in _SECONDS and is_real:
            try:
                start = _epoch(units[2])
                when = start + timedelta(seconds=round(float(value) * _SECONDS[units[1]]))
            except (ValueError, OverflowError):
                return None
            return when if when.hour or when.minute or when.second else when.replace(hour=12)
    return None


def _epoch(text: str) -> datetime:
    """CF writes it loosely, as in 1990-1-1 0:0:0 -6:00."""
    found = re.match(r"(\d+)-(\d+)-(\d+)(?:[ t]+(\d+)(?::(\d+)(?::(\d+)[.\d]*)?)?)?\s*(?:([-+]\d\d?):?(\d\d)?)?", text)
    if found is None:
        raise ValueError(text)
    year, month, day, hour, minute, second, zone_hours, zone_minutes = (int(part or 0) for part in found.groups())
    zone = timedelta(hours=zone_hours, minutes=-zone_minutes if zone_hours < 0 else zone_minutes)
    return datetime(year, month, day, hour, minute, second, tzinfo=UTC) - zone
