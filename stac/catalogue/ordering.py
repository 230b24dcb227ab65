"""The order of results, and the token that says where a page ended.

A token holds the sort keys of the last item, so paging stays right while items come and go.
"""

import base64
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import BigInteger, ColumnElement, Select, and_, func, or_, select, type_coerce

from isolume.core.errors import InvalidParameterError
from isolume.stac.catalogue import values
from isolume.stac.catalogue.cql2.conditions import Sql
from isolume.stac.catalogue.cql2.filters import COLUMNS
from isolume.stac.catalogue.schema import item_index, item_properties

MAX_KEYS = 5

type Position = Sequence[str | int]


@dataclass(frozen=True)
class SortKey:
    """`id`, `collection` or a property. Items that lack it come last, in either direction."""

    name: str
    descending: bool = False

    @property
    def missing(self) -> str:
        return "" if self.descending else "~"


class Ordering:
    """The keys that were asked for, then the order of arrival."""

    def __init__(self, keys: Sequence[SortKey]) -> None:
        self.keys = [SortKey(key.name.removeprefix("properties."), key.descending) for key in keys]
        self.keys = self.keys or [SortKey("datetime", descending=True)]
        if len(keys) > MAX_KEYS or not all(key.name and values.is_storable(key.name) for key in self.keys):
            raise InvalidParameterError(f"expected up to {MAX_KEYS} property names", "sortby")
        self._descending = [key.descending for key in (*self.keys, self.keys[0])]

    def queries(self, rows: Select[Any], position: Position | None, *, are_many: bool) -> Iterator[Select[Any]]:
        """`rows` after `position`, in order, as queries to read one after another. Each row ends in its position."""
        first = self.keys[0]
        columns: list[Any] = [*map(_column, self.keys), item_index.c.serial]
        if are_many and first.name not in COLUMNS:
            # Walk the property's own index, and stop when the page is full. Those that lack it follow.
            if position is None or position[0] != first.missing:
                walked = item_properties.alias()
                # With `+ 0` the planner cannot start from the items, which would sort them all.
                joined = rows.join(walked, item_index.c.serial == walked.c.serial + 0).where(
                    walked.c.name == first.name
                )
                if position is None or first.descending:
                    joined = joined.where(walked.c.value >= values.BOOLEAN)
                yield self._ordered(joined, [walked.c.value, *columns[1:-1], walked.c.serial], position)
                position = None
            yield self._ordered(rows.where(columns[0] == first.missing), columns, position, skip=1)
        else:
            yield self._ordered(rows, columns, position)

    def _ordered(self, rows: Select[Any], columns: list[Any], position: Position | None, skip: int = 0) -> Select[Any]:
        keys = list(zip(columns, self._descending, strict=True))[skip:]
        if position is not None:
            rows = rows.where(_after(keys, position[skip:]))
        labelled = [column.label(f"key_{number}") for number, column in enumerate(columns)]
        order = [label.desc() if down else label for label, down in zip(labelled, self._descending, strict=True)]
        return rows.add_columns(*labelled).order_by(*order[skip:])

    def position(self, row: Sequence[Any]) -> Position:
        return list(row[-len(self._descending) :])

    def encode(self, position: Position) -> str:
        return base64.urlsafe_b64encode(json.dumps(position, separators=(",", ":")).encode()).decode().rstrip("=")

    def decode(self, token: str) -> Position:
        try:
            position = json.loads(base64.urlsafe_b64decode(token + "=="))
            *keyed, serial = position
            fits = isinstance(position, list) and type(serial) is int and abs(serial) < 2**31
            if fits and all(_fits(key, value) for key, value in zip(self.keys, keyed, strict=True)):
                return position
        except (ValueError, TypeError, RecursionError):
            pass
        raise InvalidParameterError("not a token from a `next` link of this search", "token")


def _fits(key: SortKey, value: Any) -> bool:
    if key.name == "datetime":
        return type(value) is int and abs(value) < 2**63
    return isinstance(value, str) and values.is_storable(value)


def _column(key: SortKey) -> ColumnElement[Any]:
    if key.name in COLUMNS:
        return type_coerce(COLUMNS[key.name], BigInteger) if key.name == "datetime" else COLUMNS[key.name]
    own = item_properties.alias().c
    value = select(own.value).where(
        own.serial == item_index.c.serial, own.name == key.name, own.value >= values.BOOLEAN
    )
    return func.coalesce(value.correlate(item_index).scalar_subquery(), key.missing)


def _after(keys: Sequence[tuple[Any, bool]], position: Position) -> Sql:
    (column, descending), value = keys[0], position[0]
    beyond = column < value if descending else column > value
    if len(keys) == 1:
        return beyond
    return and_(column <= value if descending else column >= value, or_(beyond, _after(keys[1:], position[1:])))
