"""xlsx and ods. Expected values are the ones written into each file, by GDAL or part by part."""

from datetime import date

import numpy as np
import pyogrio.raw
import pytest
import shapely

from isolume.core.errors import InputError, LimitExceededError
from isolume.stac.access import Access
from isolume.stac.formats.targets import read_targets
from isolume.stac.formats.targets.fields import to_period
from isolume.stac.formats.vectors import is_vector, read_features
from tests.support.workbooks import ods_parts, xlsx_parts, zipped

ROWS = [["lon", "lat", "class"], [-49.925, -3.755, "forêt"], [1.234, 5, 3]]
POINTS, CLASSES = [[-49.925, -3.755], [1.234, 5]], ["forêt", "3"]
DAY = date(1988, 8, 14)


@pytest.fixture
def saved(tmp_path):
    def save(parts, name="book"):
        (tmp_path / name).write_bytes(zipped(parts))
        return str(tmp_path / name)

    return save


def contents(reference):
    features = read_features(reference, Access())
    return shapely.get_coordinates(features.geometries).round(9).tolist(), [x["class"] for x in features.properties]


@pytest.mark.parametrize("ending", ["xlsx", "ods"])
def test_a_workbook_from_gdal(tmp_path, ending):
    columns = [*np.array(POINTS).T, np.array(CLASSES, object)]
    pyogrio.raw.write(tmp_path / f"a.{ending}", None, columns, ROWS[0], geometry_type=None)
    path = str((tmp_path / f"a.{ending}").rename(tmp_path / "no ending"))
    assert is_vector(path, Access()) and contents(path) == (POINTS, CLASSES)


@pytest.mark.parametrize(
    "sheets",
    [
        {"a": [["Plots, 1988"], [], *([None, *row] for row in ROWS), [None, None, None, None, None, "a note"]]},
        {"Read me": [["About", "these"], ["plots", "and more"]], "empty": [], "a": ROWS, "old": ROWS[:2]},
        {"a": [ROWS[0], ["-49,925", "3°45'18\"S", " forêt "], [(1.234, "unit"), "5", 3.0]]},
        {"a": [ROWS[0], [(-49.925 / 24, "angle"), -3.755, "forêt"], ROWS[2]]},
    ],
    ids=["a title, a margin and a note", "several sheets", "numbers as text", "an angle kept as hours"],
)
def test_sheets_as_people_lay_them_out(saved, sheets):
    assert contents(saved(xlsx_parts(sheets, hidden=["old"]))) == (POINTS, CLASSES)


def test_one_of_two_sheets_of_points_must_be_chosen(saved):
    path = saved(xlsx_parts({"2001": ROWS[:2], "2011": ROWS}))
    with pytest.raises(InputError, match="2001, 2011"):
        read_features(path, Access())
    assert contents({"href": path, "layer": "2011"}) == contents({"href": path, "sheet": 2011}) == (POINTS, CLASSES)


def test_a_merged_class_holds_for_its_rows_and_a_blank_row_is_named(saved):
    path = saved(xlsx_parts({"a": [*ROWS[:2], [None, 1], [1.234, 5]]}, merged=["C2:C4"]))
    assert contents(path) == (POINTS, ["forêt"] * 2)
    assert "sheet a, row 3 has a blank coordinate" in read_features(path, Access()).notices[0].message


def targets(path):
    return read_targets(path, Access(), lambda key: key if key == "red" else None)[0]


@pytest.mark.parametrize(
    ("cell", "is_1904", "period"),
    [
        ((32369, "date"), False, (DAY, DAY)),
        ((32369 - 1462, "date"), True, (DAY, DAY)),
        (32369.6, False, (DAY, DAY)),
        ((32356, "month"), False, (date(1988, 8, 1), date(1988, 8, 31))),
    ],
)
def test_a_cells_format_says_what_its_number_means(saved, cell, is_1904, period):
    rows = [["lon", "lat", "date", "red (%)"], [1, 2, cell, (0.12, "percent")]]
    [target] = targets(saved(xlsx_parts({"a": rows}, is_1904=is_1904)))
    assert target.period == period and target.bands["red"] == pytest.approx(0.12)


@pytest.mark.parametrize("typed", ["32369", 32369, 32369.0, "32369,5", "32,369", "32369/32369"])
def test_a_day_number_is_a_date(typed):
    assert to_period(typed, "it") == (DAY, DAY)


def test_a_spectrum_in_a_workbook(saved, tmp_path):
    saved(xlsx_parts({"other": [[1]], "Sand": [["nm", "reflectance"], [400, 0.2], [900, 0.4]]}), "s.xlsx")
    (tmp_path / "t.csv").write_text("name,lon,lat,spectrum\nsand,1,2,s.xlsx\n")
    [target] = targets(str(tmp_path / "t.csv"))
    assert any(np.array_equal(values, [0.2, 0.4]) for values in vars(target.spectrum).values())


def words(*texts):
    return "".join(f'<t:table-cell o:value-type="string"><x:p>{text}</x:p></t:table-cell>' for text in texts)


def test_an_ods_with_repeats_notes_and_formats(saved):
    rows = f"""<t:table-row>{words("lon", "lat", "name", "date", "red")}</t:table-row>
    <t:table-row t:number-rows-repeated="2"><t:table-cell o:value-type="float" o:value="1.5"
    t:number-columns-repeated="2"><x:p>1,50</x:p></t:table-cell>
    <t:table-cell><o:annotation><x:p>checked</x:p></o:annotation><x:p>dry<x:s/><x:span>sand</x:span></x:p></t:table-cell>
    <t:table-cell o:value-type="date" o:date-value="1988-08-14T00:00:00"/>
    <t:table-cell o:value-type="percentage" o:value="0.005"/><t:table-cell t:number-columns-repeated="16379"/>
    </t:table-row>
    <t:table-row t:number-rows-repeated="1048573"><t:table-cell t:number-columns-repeated="16384"/></t:table-row>"""
    found = [(x.name, x.period, x.bands, x.place.geometries[0].wkt) for x in targets(saved(ods_parts(rows)))]
    assert found == [("dry sand", (DAY, DAY), {"red": 0.005}, "POINT (1.5 1.5)")] * 2


def test_a_few_bytes_cannot_ask_for_much_memory(saved):
    cell = '<t:table-cell t:number-columns-repeated="16384"><x:p>1</x:p></t:table-cell>'
    repeated = ods_parts(f'<t:table-row t:number-rows-repeated="1000000">{cell}</t:table-row>')
    for parts in (repeated, xlsx_parts({"a": ROWS}, merged=["A2:A9999999"]), {"content.xml": b" " * (65 << 20)}):
        with pytest.raises(LimitExceededError):
            read_features(saved(parts), Access())


def test_a_sheet_outside_the_workbook_is_not_opened(saved, tmp_path):
    parts = xlsx_parts({"a": ROWS})
    (tmp_path / "outside.xml").write_text(parts.pop("xl/worksheets/s0.xml"))
    links = "xl/_rels/workbook.xml.rels"
    parts[links] = parts[links].replace("worksheets/s0.xml", str(tmp_path / "outside.xml"))
    with pytest.raises(InputError, match="lacks its part"):
        read_features(saved(parts), Access())
