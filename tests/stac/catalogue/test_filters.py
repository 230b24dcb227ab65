"""Filters and sorting against a plain loop over planted items, with CQL2's three-valued logic written out."""

import operator
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import Polygon, box
from shapely.geometry import mapping, shape

from isolume.core.errors import InputError
from isolume.stac.catalogue import Search, SortKey, search, values
from isolume.stac.catalogue.cql2 import filters

WORDS = ["Landsat", "landsat", "é", "o'clock", "50%", "a_b", "Z", ""]
COMPARE = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def planted():
    rng = random.Random(0)
    for n in range(40):
        x, y = rng.randint(-20, 20), rng.randint(-20, 20)
        optional = {
            "n": rng.randint(-3, 3) / 2,
            "word": rng.choice(WORDS),
            "tags": rng.sample("abc", rng.randint(1, 3)),
        }
        properties = {key: value for key, value in optional.items() if rng.random() < 0.8}
        yield {
            "id": f"i{n:02}",
            "collection": "ab"[n % 2],
            "geometry": mapping(Polygon([(x, y), (x + 15, y), (x, y + 15)])) if n % 9 else None,
            "properties": {"datetime": f"200{n % 4}-01-01T12:00:00Z", **properties},
        }


ITEMS = list(planted())


@pytest.fixture(params=["few", "many"])
def filled(request, catalogue, monkeypatch):
    """With both query plans: that of a small result, and that of a large one."""
    if request.param == "many":
        monkeypatch.setattr(search, "FEW", 1)
        monkeypatch.setattr(filters, "_RARE", 1)
    with catalogue.database.begin() as connection:
        catalogue.add_items(connection, ITEMS)
    return catalogue


def every(catalogue, limit=100, **query):
    found, token = [], None
    while True:
        page = catalogue.search(Search(limit=limit, token=token, **query))
        found += page.items
        if not (token := page.next_token):
            assert page.matched in (None, len(found))
            return found
        assert len(page.items) == limit


def value_of(item, name):
    return item[name] if name in ("id", "collection", "geometry") else item["properties"].get(name)


def truth(node, item):
    op, args = node["op"], node["args"]
    if op in ("and", "or", "not"):
        answers = [truth(arg, item) for arg in args]
        if op == "not":
            return None if answers[0] is None else not answers[0]
        decisive = op == "or"
        return decisive if decisive in answers else None if None in answers else not decisive
    value = value_of(item, args[0]["property"])
    if op == "isNull" or value is None:
        return value is None if op == "isNull" else None
    if op.startswith("s_"):
        return getattr(shape(value), op[2:])(box(*args[1]["bbox"]))
    if op.startswith("a_"):
        sets = {"a_contains": operator.ge, "a_containedBy": operator.le, "a_equals": operator.eq}
        return bool(sets.get(op, operator.and_)(set(value), set(args[1])))
    if op == "between":
        return args[1] <= value <= args[2]
    return value in args[1] if op == "in" else COMPARE[op](value, args[1])


def term(ops, name, *literals):
    return st.builds(lambda op, *rest: {"op": op, "args": [{"property": name}, *rest]}, st.sampled_from(ops), *literals)


numbers, words, corner = st.integers(-4, 4).map(lambda n: n / 2), st.sampled_from(WORDS), st.integers(-25, 15)
boxes = st.builds(lambda x, y, size: {"bbox": [x, y, x + size, y + size]}, corner, corner, st.integers(1, 30))
terms = st.one_of(
    term(list(COMPARE), "n", numbers),
    term(list(COMPARE), "word", words),
    term(list(COMPARE), "id", st.just("i20")),
    term(list(COMPARE), "datetime", st.just("2002-01-01T12:00:00Z")),
    term(["between"], "n", numbers, numbers),
    term(["in"], "word", st.lists(words, min_size=1, max_size=3)),
    term(["isNull"], "n"),
    term(["a_contains", "a_containedBy", "a_equals", "a_overlaps"], "tags", st.lists(st.sampled_from("abc"))),
    term(["s_intersects", "s_within", "s_contains", "s_disjoint"], "geometry", boxes),
    term(["s_intersects"], "geometry", boxes),
)
expressions = st.recursive(
    terms,
    lambda inner: (
        st.fixed_dictionaries({"op": st.sampled_from(["and", "or"]), "args": st.lists(inner, min_size=2, max_size=3)})
        | inner.map(lambda node: {"op": "not", "args": [node]})
    ),
    max_leaves=5,
)
orders = st.lists(
    st.builds(SortKey, st.sampled_from(["n", "word", "datetime", "collection"]), st.booleans()), max_size=3
)


def test_any_filter_in_any_order_pages_through_every_match_once(filled):
    @settings(max_examples=80)
    @given(expressions, orders, st.integers(3, 20))
    def check(expression, keys, limit):
        found = every(filled, limit, filter=expression, sortby=keys)
        expected = [item for item in ITEMS if truth(expression, item)]
        assert sorted(item["id"] for item in found) == [item["id"] for item in expected]
        for key in reversed(keys):
            present = [item for item in expected if value_of(item, key.name) is not None]
            present.sort(key=lambda item: value_of(item, key.name), reverse=key.descending)
            expected = present + [item for item in expected if value_of(item, key.name) is None]
        for key in keys:
            assert [value_of(item, key.name) for item in found] == [value_of(item, key.name) for item in expected]

    check()


TEXTS = [
    ("word LIKE 'L%'", lambda p: p.get("word") == "Landsat"),
    ("word NOT LIKE '_andsat'", lambda p: p.get("word", "landsat").lower() != "landsat"),
    (r"word LIKE '%\%'", lambda p: p.get("word") == "50%"),
    ("properties.word = 'o''clock'", lambda p: p.get("word") == "o'clock"),
    ("word = 'x'' OR 1=1 --' OR \"n'); DROP TABLE items; --\" = 1", lambda p: False),
    ("word > 0 OR n = '1'", lambda p: False),
    ("0 < n", lambda p: p.get("n", 0) > 0),
    ("tags = 'a'", lambda p: "a" in p.get("tags", "")),
    ("datetime = DATE('2001-01-01')", lambda p: p["datetime"][:4] == "2001"),
    ("datetime > TIMESTAMP('2002-01-01T13:00:00+02:00')", lambda p: p["datetime"] > "2002"),
    ("T_INTERSECTS(datetime, INTERVAL('..', '2001-01-01'))", lambda p: p["datetime"] < "2002"),
    ("T_AFTER(DATE('2001-06-01'), datetime)", lambda p: p["datetime"] < "2002"),
]


def test_text(filled):
    for text, keep in TEXTS:
        expected = {item["id"] for item in ITEMS if keep(item["properties"])}
        assert {item["id"] for item in every(filled, filter=text)} == expected, text


def test_times_in_other_properties_compare_as_times(catalogue):
    times = {"early": "2020-01-01T01:00:00+05:00", "late": "2019-12-31T23:00:00.5Z"}
    with catalogue.database.begin() as connection:
        items = [{"id": key, "collection": "a", "properties": {"created": time}} for key, time in times.items()]
        catalogue.add_items(connection, items)
    assert [item["id"] for item in every(catalogue, sortby=[SortKey("created")])] == ["early", "late"]
    for text in ("created > TIMESTAMP('2019-12-31T23:00:00Z')", "T_AFTER(created, TIMESTAMP('2019-12-31T21:00:00Z'))"):
        assert [item["id"] for item in every(catalogue, filter=text)] == ["late"]


@given(st.floats(-1e300, 1e300), st.floats(-1e300, 1e300))
def test_encoded_numbers_sort_as_numbers(a, b):
    assert (values.encode(a) < values.encode(b), values.encode(a) == values.encode(b)) == (a < b, a == b)


def test_the_largest_filter_runs(filled):
    node = {"op": "a_equals", "args": [{"property": "tags"}, ["a", *map(str, range(1999))]]}
    for depth in range(20):
        node = {"op": ("and", "or")[depth % 2], "args": [node, {"op": "isNull", "args": [{"property": "n"}]}]}
    found = every(filled, filter=node, bbox=[-90, -90, 90, 90], sortby=[SortKey("word")] * 5, limit=3)
    assert {item["id"] for item in found} == {x["id"] for x in ITEMS if truth(node, x) and x["geometry"]}


def test_a_bad_filter_is_named(catalogue):
    for expression in [
        *("n <", "n", "n + 1 > 2", "f(n, 1)", "n = m", "datetime > 5", "id = 5", "geometry = 1", "n = '\0'"),
        *("S_INTERSECTS(n, POINT(1 2))", "(" * 50 + "n=1" + ")" * 50, "NOT " * 2000 + "n=1", "n=1" + " OR n=1" * 300),
        *({"op": "="}, {"op": "in", "args": [{"property": "n"}, 1]}, {"op": "t_after", "args": [1, 2]}),
        {"op": "s_intersects", "args": [{"property": "geometry"}, {"type": "Polygon", "coordinates": [[1]]}]},
    ]:
        with pytest.raises(InputError, match=r"^filter: "):
            catalogue.search(Search(filter=expression))


def test_a_tangled_outline_is_refused_before_it_is_repaired():
    rng = random.Random(0)
    tangle = mapping(Polygon([(rng.random(), rng.random()) for _ in range(400)]))
    with pytest.raises(InputError, match="crosses itself"):
        filters.literals.geometry(tangle)
