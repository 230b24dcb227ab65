"""The names, values and colours of classes."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from isolume.stac.formats.tables import clean_text
from isolume.stac.writing.layer import Layer, MapClass

UNCLASSIFIED = "unclassified"
_LONGEST_NAME = 200
# Okabe and Ito's colours, then Paul Tol's: both were made for colour-blind readers.
_BLUE, _GREEN, _RED, _YELLOW = "0072B2", "009E73", "D55E00", "F0E442"
_PALETTE = ("E69F00", "56B4E9", _GREEN, _YELLOW, _BLUE, _RED, "CC79A7", "332288", "882255", "999933", "44AA99")
_BY_WORD = {"water": _BLUE, "forest": _GREEN, "urban|built|developed|town": _RED, "crop|agri": _YELLOW}
_RAMP = ("440154", "3B528B", "21918C", "5EC962", "FDE725")
"""Viridis, for more classes than can be told apart by hue."""


@dataclass(frozen=True)
class Class:
    """A class as its source has it. `value` is its number there, if it has one."""

    name: str
    value: int | None = None
    colour: str | None = None

    @property
    def key(self) -> str:
        """What two spellings of one name share."""
        return name_key(self.name)

    @property
    def is_named(self) -> bool:
        return as_code(self.name) is None


def name_key(name: str) -> str:
    return name.casefold().replace("_", " ")


def class_name(label: Any) -> str:
    """A label as text, so that 3, 3.0 and "3,0" are one class. Empty if there is none."""
    if label is None or label != label:
        return ""
    text = clean_text(re.sub(r"[\x00-\x08\x0e-\x1f\ud800-\udfff]", "", str(label)))[:_LONGEST_NAME]
    return whole[1] if (whole := re.fullmatch(r"(-?\d+)[.,]0+", text)) else text


def as_code(name: str) -> int | None:
    return int(name) if re.fullmatch(r"-?[0-9]{1,15}", name) else None


def in_order(classes: Iterable[Class]) -> list[Class]:
    """By number, then by name: the order of a file's rows does not matter."""
    return sorted(classes, key=lambda each: (each.value is None, each.value or 0, each.key))


def numbered(classes: Sequence[Class]) -> list[Class]:
    """Each with a value and a colour. Their own values stay if all have one that a raster can hold."""
    own = {each.value for each in classes if each.value is not None and 0 <= each.value < 65534}
    values = [each.value for each in classes] if len(own) == len(classes) else range(1, len(classes) + 1)
    made = zip(classes, values, colours([each.name for each in classes]), strict=True)
    return [Class(each.name, value, each.colour or colour) for each, value, colour in made]


def colours(names: Sequence[str]) -> list[str]:
    if len(names) > len(_PALETTE):
        anchors = np.array([list(bytes.fromhex(colour)) for colour in _RAMP])
        places = np.linspace(0, len(_RAMP) - 1, len(names))
        ramp = np.array([np.interp(places, range(len(_RAMP)), channel) for channel in anchors.T], np.uint8)
        return [bytes(rgb.tolist()).hex().upper() for rgb in ramp.T]
    chosen: dict[int, str] = {}
    for words, colour in _BY_WORD.items():
        fitting = (i for i, name in enumerate(names) if i not in chosen and re.match(words, name, re.IGNORECASE))
        if (index := next(fitting, None)) is not None:
            chosen[index] = colour
    free = (colour for colour in _PALETTE if colour not in chosen.values())
    return [chosen.get(index) or next(free) for index in range(len(names))]


def class_layer(classes: Sequence[Class], key: str = "classes", title: str = "Classes") -> Layer:
    """For numbered classes. The top value of the type is no data."""
    legend = {int(each.value or 0): MapClass(each.name, str(each.colour)) for each in classes}
    dtype = "uint8" if max(legend) < 255 else "uint16"
    return Layer(key, title, dtype, np.iinfo(dtype).max, classes=dict(sorted(legend.items())))


def with_unclassified(classes: Sequence[Class]) -> list[Class]:
    """With a last class for rejected pixels. Its value is 0, unless a class has that."""
    taken = {each.value for each in classes}
    value = next(value for value in (0, *range(254, 0, -1)) if value not in taken)
    return [*classes, Class(UNCLASSIFIED, value, "000000")]


def listed(names: Iterable[Any], most: int = 12) -> str:
    """Names for a message."""
    every = [str(name) for name in names]
    return ", ".join(every[:most]) + (f" and {len(every) - most:,} more" if len(every) > most else "")
