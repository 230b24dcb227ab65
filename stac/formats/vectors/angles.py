"""Longitudes and latitudes as people write them: degrees, minutes and seconds, with a sign or a hemisphere."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

type Axis = Literal["longitude", "latitude"]

_HEMISPHERES: dict[str, tuple[Axis, int]] = {
    **dict.fromkeys(("n", "north", "с", "сш"), ("latitude", 1)),
    **dict.fromkeys(("s", "south", "ю", "юш"), ("latitude", -1)),
    **dict.fromkeys(("e", "east", "l", "в", "вд"), ("longitude", 1)),
    **dict.fromkeys(("w", "west", "з", "зд"), ("longitude", -1)),
}
_SIGNS = str.maketrans(
    dict.fromkeys("º˚ᵒ", "°") | dict.fromkeys("′’‘´`", "'") | dict.fromkeys("″”“", '"') | dict.fromkeys("−–", "-")
)
_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_WORD = r"([^\W\d_]{1,5})?"
_ANGLE = re.compile(
    rf"""{_WORD} ?([-+]?) ?{_PART}(?:(?: ?[°:*] ?|[ -]){_PART}(?:(?: ?[':] ?|[ -]){_PART})?)? ?[°'"]{{0,2}} ?{_WORD}"""
)
_MAX_LENGTH = 100


@dataclass(frozen=True)
class Angle:
    degrees: float
    """Negative to the west and south."""
    axis: Axis | None
    """What its hemisphere shows it to be, if it names one."""


def parse_angle(text: str) -> Angle:
    """Read 49°55'14.7"W, W 49 55.245, -49:55:14.7, 49d55m14.7s W or 49.92 W. A ValueError says what is wrong."""
    found = _ANGLE.fullmatch(_plain(text))
    if not found or (found[1] and found[6]):
        raise ValueError("expected a number, or degrees, minutes and seconds")
    parts = [part.replace(",", ".") for part in found.groups()[2:5] if part]
    if any("." in part for part in parts[:-1]) or any(float(part) > 60 for part in parts[1:]):
        raise ValueError("minutes and seconds run to 60, and only the last part can have decimals")
    if len(parts) == 2 and found.string[found.end(4) :].lstrip().startswith(('"', "''")):
        raise ValueError("it has seconds but no minutes")
    word, sign = found[1] or found[6], -1 if found[2] == "-" else 1
    axis = None
    if word == "o":
        raise ValueError("O is east in some languages and west in others, so write E or W")
    if word:
        if word not in _HEMISPHERES:
            raise ValueError("expected a number, or degrees with N, S, E or W")
        axis, side = _HEMISPHERES[word]
        if sign < side:
            raise ValueError("its minus sign and its hemisphere disagree")
        sign = side
    return Angle(sign * sum(float(part) / 60**place for place, part in enumerate(parts)), axis)


def split_position(text: str) -> tuple[Angle, Angle]:
    """Read two angles from one cell, in the order that they stand in."""
    text = text.strip("()[] ")
    for separator in (r"\s*[;/|]\s*", r",\s+", ",", r"(?<=[NSEW])\s+(?=[-\d])", r"\s+(?=[NSEW]\s*\d)", r"\s+"):
        if len(halves := re.split(separator, text[: 2 * _MAX_LENGTH])) == 2:
            try:
                return parse_angle(halves[0]), parse_angle(halves[1])
            except ValueError:
                continue
    raise ValueError("expected a latitude and a longitude")


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", text[:_MAX_LENGTH].translate(_SIGNS)).lower().strip().removeprefix("'")
    text = re.sub(r"(?<=[а-я])\. ?", "", text)
    text = re.sub(r"(?<=\d) ?(?:degrees|deg|d)(?![a-z])", "°", text)
    text, minutes = re.subn(r"(?<=\d) ?(?:min|m)(?![a-z])", "'", text) if "°" in text else (text, 0)
    # After an m for minutes, an s that follows a number means seconds, and not south.
    return re.sub(r"(?<=\d) ?sec|(?<=\d)s" if minutes else r"(?<=\d) ?sec", '"', text, count=1)
