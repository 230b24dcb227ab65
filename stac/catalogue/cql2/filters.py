"""CQL2 JSON as a `Condition`.

NOT is carried down to each comparison. So a comparison with a missing property matches neither way, which is what
CQL2's three-valued logic asks for.
"""

from collections.abc import Callable
from typing import Any

from sqlalchemy import Column, Connection, and_, false, func, not_, or_, select, true

from isolume.stac.catalogue import values
from isolume.stac.catalogue.cql2 import literals
from isolume.stac.catalogue.cql2.conditions import Condition, Sql, combine, spatial
from isolume.stac.catalogue.cql2.literals import DEEPEST, MAX_TERMS, property_name, refuse
from isolume.stac.catalogue.schema import item_index, item_properties

COLUMNS = {"id": item_index.c.id, "collection": item_index.c.collection, "datetime": item_index.c.moment}

_LONGEST_LIST = 2000  # each value is a parameter, of which a query may have 32,766
_RARE = 15_000  # up to so many items with a value, it is quicker to list them than to ask of each item

# Each takes a column, and the lowest and highest value that equals the literal.
_COMPARISONS: dict[str, Callable[[Any, Any, Any], Sql]] = {
    "=": lambda column, low, high: column == low if low == high else _from_to(column, low, high),
    "<": lambda column, low, high: column < low,
    "<=": lambda column, low, high: column <= high,
    ">": lambda column, low, high: column > high,
    ">=": lambda column, low, high: column >= low,
}
_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<"}
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "within": "contains", "contains": "within"}
_SPATIAL = ("intersects", "disjoint", "contains", "within", "equals", "touches", "crosses", "overlaps")

# Allen's relations of the period a–b to the period c–d, as CQL2 defines them.
_TEMPORAL: dict[str, Callable[[Any, Any, Any, Any], Sql]] = {
    "after": lambda a, b, c, d: a > d,
    "before": lambda a, b, c, d: b < c,
    "contains": lambda a, b, c, d: and_(a < c, b > d),
    "disjoint": lambda a, b, c, d: or_(a > d, b < c),
    "during": lambda a, b, c, d: and_(a > c, b < d),
    "equals": lambda a, b, c, d: and_(a == c, b == d),
    "finishedby": lambda a, b, c, d: and_(a < c, b == d),
    "finishes": lambda a, b, c, d: and_(a > c, b == d),
    "intersects": lambda a, b, c, d: and_(a <= d, b >= c),
    "meets": lambda a, b, c, d: b == c,
    "metby": lambda a, b, c, d: a == d,
    "overlappedby": lambda a, b, c, d: and_(a > c, a < d, b > d),
    "overlaps": lambda a, b, c, d: and_(a < c, b > c, b < d),
    "startedby": lambda a, b, c, d: and_(a == c, b > d),
    "starts": lambda a, b, c, d: and_(a == c, b < d),
}
_VALUE = item_properties.c.value


class Filter:
    """Compiles one filter, asking the database how common each value is."""

    def __init__(self, connection: Connection) -> None:
        self._connection, self._terms = connection, 0

    def compile(self, node: Any, negated: bool = False, depth: int = 0) -> Condition:
        if isinstance(node, bool):
            return Condition(true() if node != negated else false())
        if not (isinstance(node, dict) and isinstance(node.get("op"), str) and isinstance(node.get("args"), list)):
            raise refuse(f'expected a condition, {{"op": …, "args": […]}}, got {node!r:.60}')
        self._terms += 1
        if depth > DEEPEST or self._terms > MAX_TERMS:
            raise refuse(f"may have {MAX_TERMS} terms, nested {DEEPEST} deep; IN (…) takes a long list")
        op, args = node["op"].lower(), node["args"]
        if op in ("and", "or"):
            parts = [self.compile(arg, negated, depth + 1) for arg in args]
            return combine(parts, needs_all=(op == "and") != negated)
        if op == "between" and len(args) == 2 and isinstance(args[1], list):  # as in drafts of CQL2
            args = [args[0], *args[1]]
        count = {"not": 1, "isnull": 1, "between": 3}.get(op, 2)
        if len(args) != count:
            raise refuse(f"{op!r:.40} is not an operator that takes {len(args)} arguments")
        if op == "not":
            return self.compile(args[0], not negated, depth + 1)
        if op.startswith("s_") and op[2:] in _SPATIAL:
            return _spatial(op[2:], args, negated)
        if op.startswith("t_") and op[2:] in _TEMPORAL:
            return Condition(self._temporal(_TEMPORAL[op[2:]], args, negated))
        if op in ("<>", "!="):
            op, negated = "=", not negated
        if op in _COMPARISONS and property_name(args[0]) is None:
            op, args = _MIRRORED.get(op, op), args[::-1]
        if (name := property_name(args[0])) is None:
            raise refuse(f"{op!r:.40} needs a property and a literal; functions and arithmetic are not supported")
        return Condition(self._predicate(op, name, args[1:], negated))

    def _predicate(self, op: str, name: str, args: list[Any], negated: bool) -> Sql:
        if op == "isnull":
            if name == "geometry":
                return _unless(item_index.c.west.is_(None), negated)
            return _unless(false() if name in ("id", "collection") else ~self._has(name, true()), negated)
        if name == "geometry":
            raise refuse("geometry takes S_INTERSECTS and the other spatial functions")
        if op in _OPPOSITE:
            return self._compare(_OPPOSITE[op] if negated else op, name, args[0])
        if op == "between":
            return self._between(name, args[0], args[1], negated)
        if op == "like":
            return self._like(name, literals.text(args[0]), negated)
        listed = [args[0]] if op == "=" else args[0]
        if op not in ("=", "in", "a_contains", "a_overlaps", "a_containedby", "a_equals"):
            raise refuse(f"the operator {op!r:.40} is not supported")
        self._terms += len(listed) // 20 if isinstance(listed, list) else 0
        if not isinstance(listed, list) or len(listed) > _LONGEST_LIST:
            raise refuse(f"{op} takes a list of at most {_LONGEST_LIST} values")
        if op in ("=", "in"):
            return self._among(name, listed, negated)
        return self._array(op, name, [values.ELEMENT + literals.text(entry) for entry in listed], negated)

    def _compare(self, op: str, name: str, literal: Any) -> Sql:
        low, high = _range(name, literal)
        if name in COLUMNS:
            return _COMPARISONS[op](COLUMNS[name], low, high)
        # Only the open end needs the bound of the type: with two on one side, an index may use the wrong one.
        bound = low[0] <= _VALUE if op[0] == "<" else _next(low[0]) > _VALUE
        return self._has(name, and_(_COMPARISONS[op](_VALUE, low, high), bound))

    def _between(self, name: str, first: Any, last: Any, negated: bool) -> Sql:
        if negated:
            return or_(self._compare("<", name, first), self._compare(">", name, last))
        low, high = _range(name, first)[0], _range(name, last)[1]
        if name in COLUMNS:
            return _from_to(COLUMNS[name], low, high)
        return self._has(name, _from_to(_VALUE, low, high)) if low[0] == high[0] else false()

    def _like(self, name: str, pattern: str, negated: bool) -> Sql:
        if len(pattern) > values.LONGEST_TEXT or pattern.count("%") > 10:
            raise refuse(f"a LIKE pattern may have {values.LONGEST_TEXT} characters, and ten %")
        if (len(pattern) - len(pattern.rstrip("\\"))) % 2:
            pattern += "\\"
        if name in ("id", "collection"):
            return _unless(COLUMNS[name].like(pattern, escape="\\"), negated)
        like = _VALUE.like(values.TEXT + pattern, escape="\\")
        return self._has(name, and_(_of_type(values.TEXT), _unless(like, negated)))

    def _among(self, name: str, listed: list[Any], negated: bool) -> Sql:
        """A list of texts equals each text in it, so `instruments = 'tm'` does what it seems to."""
        ranges, column = [_range(name, entry) for entry in listed], COLUMNS.get(name, _VALUE)
        days = [_from_to(column, low, high) for low, high in ranges if low != high]
        self._terms += len(days)
        if self._terms > MAX_TERMS:
            raise refuse(f"may have {MAX_TERMS} terms")
        exact = [low for low, high in ranges if low == high]
        if name in COLUMNS:
            return _unless(or_(column.in_(exact), *days), negated)
        elements = [values.ELEMENT + entry for entry in listed if isinstance(entry, str)]
        found = self._has(name, or_(column.in_(exact + elements), *days))
        if not negated:
            return found
        types = {low[0] for low, _ in ranges} | ({values.ELEMENT} if elements else set())
        return and_(self._has(name, or_(false(), *map(_of_type, sorted(types)))), ~found)

    def _array(self, op: str, name: str, elements: list[str], negated: bool) -> Sql:
        rows = (item_properties.c.serial == item_index.c.serial, item_properties.c.name == name)
        shared = select(func.count()).where(*rows, _VALUE.in_(elements)).correlate(item_index).scalar_subquery()
        has_all = shared == len(set(elements))
        has_others = self._has(name, and_(_of_type(values.ELEMENT), _VALUE.not_in(elements)))
        has_any = self._has(name, _VALUE.in_(elements))
        answer = {
            "a_overlaps": has_any,
            "a_contains": and_(has_any, has_all) if elements else true(),
            "a_containedby": ~has_others,
            "a_equals": and_(has_all, ~has_others),
        }[op]
        return and_(self._has(name, _VALUE == values.OTHER), _unless(answer, negated))

    def _temporal(self, relation: Callable[..., Sql], args: list[Any], negated: bool) -> Sql:
        def is_ours(node: Any) -> bool:
            ends = node.get("interval") if isinstance(node, dict) else None
            return any(map(property_name, ends if isinstance(ends, list) else [node]))

        swapped = not is_ours(args[0])
        subject, literal = args[::-1] if swapped else args
        span: tuple[Any, Any] = literals.period(literal)

        def relate(start: Column[Any], end: Column[Any]) -> Sql:
            return _unless(relation(*span, start, end) if swapped else relation(start, end, *span), negated)

        name = property_name(subject)
        if name is None:
            ends = subject["interval"] if is_ours(subject) else []
            if [property_name(end) for end in ends] != ["start_datetime", "end_datetime"]:
                raise refuse("a temporal function needs a property, or INTERVAL(start_datetime, end_datetime)")
        if name in (None, "datetime"):
            return relate(item_index.c.start_time, item_index.c.end_time)
        span = (values.encode(span[0]), values.encode(span[1]))
        return self._has(str(name), and_(_of_type(values.TEXT), relate(_VALUE, _VALUE)))

    def _has(self, name: str, test: Sql) -> Sql:
        """The item has the property `name`, with a value that passes `test`."""
        rows = select(item_properties.c.serial).where(item_properties.c.name == name, test)
        if self._connection.scalar(rows.offset(_RARE).limit(1)) is None:
            return item_index.c.serial.in_(rows.correlate(None))
        return rows.where(item_properties.c.serial == item_index.c.serial).correlate(item_index).exists()


def _spatial(relation: str, args: list[Any], negated: bool) -> Condition:
    if property_name(args[0]) == "geometry":
        return spatial(_MIRRORED.get(relation, relation), literals.geometry(args[1]), negated=negated)
    if property_name(args[1]) == "geometry":
        return spatial(relation, literals.geometry(args[0]), negated=negated)
    raise refuse("a spatial function compares the property geometry with a geometry or a bbox")


def _range(name: str, literal: Any) -> tuple[Any, Any]:
    if name == "datetime":
        return literals.period(literal)
    return (literals.text(literal),) * 2 if name in COLUMNS else literals.encoded(literal)


def _from_to(column: Any, low: Any, high: Any) -> Sql:
    return and_(column >= low, column <= high)  # PostgreSQL's BETWEEN takes no value with a collation


def _of_type(prefix: str) -> Sql:
    return and_(prefix <= _VALUE, _next(prefix) > _VALUE)


def _next(letter: str) -> str:
    return chr(ord(letter) + 1)


def _unless(sql: Sql, negated: bool) -> Sql:
    return not_(sql) if negated else sql
