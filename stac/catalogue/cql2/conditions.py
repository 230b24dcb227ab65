"""What an item must satisfy. SQL decides all but the shape of a footprint, for which it tests only the bounds."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from sqlalchemy import ColumnElement, and_, case, false, or_, true

from isolume.stac.catalogue.schema import item_index

type Sql = ColumnElement[bool]

_MAX_PARTS = 8  # of a geometry, each with its own bounds in the query


@dataclass(frozen=True, eq=False)
class Condition:
    """Every match passes `sql`. With no `test` and no `parts`, nothing else does."""

    sql: Sql
    test: Callable[[np.ndarray], np.ndarray] | None = None
    """Which of these footprints match."""
    parts: Sequence["Condition"] = ()
    needs_all: bool = True

    @property
    def is_exact(self) -> bool:
        return self.test is None and not self.parts

    def columns(self, *, assured: bool = True) -> dict["Condition", ColumnElement[int]]:
        """What `holds` needs to know of each row: the parts that SQL decides, unless every row passes them."""
        if self.is_exact:
            return {} if assured else {self: case((self.sql, 1), else_=0)}
        assured = assured and self.needs_all
        return {key: column for part in self.parts for key, column in part.columns(assured=assured).items()}

    def holds(self, footprints: np.ndarray, decided: Mapping["Condition", np.ndarray]) -> np.ndarray:
        """Which of the rows that passed `sql` match."""
        if self.test:
            return self.test(footprints)
        if self.parts:
            answers = [part.holds(footprints, decided) for part in self.parts]
            return np.all(answers, axis=0) if self.needs_all else np.any(answers, axis=0)
        return decided.get(self, np.ones(len(footprints), bool))


def combine(parts: Sequence[Condition], *, needs_all: bool = True) -> Condition:
    each = [part.sql for part in parts]
    sql = and_(true(), *each) if needs_all else or_(false(), *each)
    return Condition(sql) if all(part.is_exact for part in parts) else Condition(sql, None, parts, needs_all)


def spatial(relation: str, area: shapely.Geometry, *, negated: bool = False) -> Condition:
    """`area` intersects, contains … the footprint. An item with no footprint is neither in nor out."""
    if relation == "disjoint":
        relation, negated = "intersects", not negated
    shapely.prepare(area)

    def test(footprints: np.ndarray) -> np.ndarray:
        return (getattr(shapely, relation)(area, footprints) != negated) & ~shapely.is_missing(footprints)

    return Condition(item_index.c.west.is_not(None) if negated else _near(area), test)


def _near(area: shapely.Geometry) -> Sql:
    if area.is_empty:
        return false()
    parts, index = [part for part in shapely.get_parts(area) if not part.is_empty], item_index.c
    boxes = [part.bounds for part in parts] if len(parts) <= _MAX_PARTS else [area.bounds]
    return or_(
        *(
            and_(
                index.south <= north,
                index.north >= south,
                or_(*(and_(index.west <= east + turn, index.east >= west + turn) for turn in (0, 360))),
            )
            for west, south, east, north in boxes
        )
    )
