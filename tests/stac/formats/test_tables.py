"""Tables as spreadsheets save them. Expected values are the ones written into each file."""

import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from isolume.core.errors import UnreadableProductError
from isolume.stac.formats.tables import read_table, to_csv

CLEAN = "x,y,class\n500015.5,-0.25,forêt\n1200,3,eau\n"
GERMAN = "X;Y;Class\r\n500015,5;-0,25;forêt\r\n1200;3;eau\r\n"
SAVED = {
    "clean": CLEAN.encode(),
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "windows": GERMAN.encode("cp1252"),
    "title and empty rows": f"Plots, June;;\r\n;;\r\n{GERMAN};;\r\n\r\n".encode(),
    "sep line": f"sep=;\r\n{GERMAN}".encode(),
    "thousands": "x;y;class\n500.015,5;−0,25;forêt\n1.200;3;eau\n".encode(),
    "quoted thousands": 'x,y,class\n"500,015.5",-0.25,forêt\n"1,200",3,eau\n'.encode(),
    "spaces": "x , y , class,\n500\u00a0015.5, -0.25, fore\u0302t ,\n1200, 3, eau,\n".encode(),
    "full-width digits": CLEAN.replace("-0.25", "－０．２５").encode(),
    "old mac": CLEAN.replace("\n", "\r").encode(),
    "index column": ",x,y,class\n0,500015.5,-0.25,forêt\n1,1200,3,eau\n".encode(),
}


@pytest.mark.parametrize("form", SAVED)
def test_every_saved_form_reads_as_the_clean_one(form):
    table = read_table(SAVED[form], "t.csv")
    assert table.columns == ["x", "y", "class"]
    rows = [(table.number(i, "x"), table.number(i, "y"), row["class"]) for i, row in enumerate(table.rows)]
    assert rows == [(500015.5, -0.25, "forêt"), (1200, 3, "eau")]
    assert [notice.code for notice in table.notices] == (["encoding-guessed"] if form == "windows" else [])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('x,y\n"1,234",5\n', "line 2, column x: '1,234' is ambiguous"),
        ("x,y\nn/a,5\n", "line 2, column x: expected a number"),
        ("x,y\n1e999,5\n", "expected a number"),
        ("x,y\n1,5\n2,5\n1,5,2,5\n", "line 4: 4 cells"),
        ("x,X\n1,2\n", "two columns are named 'x'"),
        ('x,y\n1,"a\n2,b\n', "quote left open"),
        ("x,y\n", "no rows"),
        ("", "is empty"),
        ("PK\x03\x04", "Save the sheet as CSV"),
    ],
)
def test_what_cannot_be_read_in_one_way_is_named(text, message):
    with pytest.raises(UnreadableProductError, match=message):
        read_table(text.encode(), "t.csv").number(0, "x")


def test_a_stray_byte_does_not_garble_the_rest():
    with pytest.raises(UnreadableProductError, match="line 3 is not"):
        read_table("x,class\n1,forêt brûlée\n2,".encode() + b"\xe9", "t.csv")


@given(st.lists(st.floats(-1e7, 1e7), min_size=1, max_size=5), st.sampled_from([",.", ";,", "\t.", ";."]))
def test_numbers_survive_any_locale(numbers, style):
    delimiter, mark = style
    text = f"a{delimiter}b\n" + "".join(f"{repr(n).replace('.', mark)}{delimiter}k\n" for n in numbers)
    table = read_table(text.encode(), "t.csv")
    assert [table.number(index, "a") for index in range(len(numbers))] == numbers


def test_names_stay_text_and_numbers_stay_numbers():
    text = to_csv(["class", "=A1"], [["=1+1", -2.5], ["-wet", None], ['a,"b"', float("nan")], ["@x", 3]])
    assert list(csv.reader(io.StringIO(text))) == [
        ["class", "'=A1"],
        ["'=1+1", "-2.5"],
        ["'-wet", ""],
        ['a,"b"', ""],
        ["'@x", "3"],
    ]
