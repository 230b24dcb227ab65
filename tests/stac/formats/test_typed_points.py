"""Points as people type and export them. Expected values are the ones written into each file."""

import csv
import io
import json
from datetime import date

import numpy as np
import pyogrio.raw
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from isolume.core.errors import InputError
from isolume.stac.access import Access
from isolume.stac.formats.targets import read_targets
from isolume.stac.formats.text import decode_with_notices
from isolume.stac.formats.vectors import is_vector, read_features
from isolume.stac.formats.vectors.angles import parse_angle
from tests.support.shared_data import shared_folder
from tests.support.workbooks import zipped

STYLES = [
    "{d}°{m}'{s:.2f}\"{h}",
    "{d}º {m:02}′ {s:.2f}″ {h}",
    "{d}°{m}’{s:.2f}’’{h}",
    "{h}{d} {m} {s:.2f}",
    "{h} {d}°{dm:.5f}'",
    "{sign}{d}:{m}:{s:.2f}",
    "{sign}{d}° {m}' {s:.2f}''",
    "{d}d{m}m{s:.2f}s {h}",
    "{d} deg {m}' {s:.2f}\" {h}",
    "{d}-{m}-{s:.2f}{h}",
    "{dd:.7f}°{h}",
]


@given(st.integers(0, 89), st.integers(0, 59), st.integers(0, 5999), st.sampled_from("NSEW"), st.booleans())
def test_an_angle_in_any_style(d, m, hundredths, h, has_comma):
    s, sign = hundredths / 100, "-" * (h in "SW")
    for style in STYLES:
        text = style.format(d=d, m=m, s=s, h=h, sign=sign, dm=m + s / 60, dd=d + m / 60 + s / 3600)
        found = parse_angle(text.replace(".", ",") if has_comma else text).degrees
        assert found == pytest.approx(float(f"{sign}{d + m / 60 + s / 3600}"), abs=1e-6), text


def table(*rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


def contents(reference, **options):
    features = read_features(reference, Access(), **options)
    return shapely.get_coordinates(features.geometries).round(6).tolist(), features.properties


GEO = '{"geodesic":false,"type":"Point","coordinates":[-49.925,-0.5]}'
TABLES = {
    "bare quotes": "lon,lat,class\n49°55'30\"W,0°30'0\"S,a",
    "russian": "Долгота;Широта;class\n49°55′30″ з. д.;0°30′ ю.ш.;a",
    "parts": "lat_deg,lat_min,lat_sec,lat_hem,lon_deg,lon_min,lon_sec,lon_hem,class\n0,30,0,S,49,55,30,W,a",
    "hemispheres": "lat,lat_ref,lon,lon_ref,class\n0.5,S,49.925,W,a",
    "one column": table(["coordinates", "class"], ["0°30'00.0\"S 49°55'30.0\"W", "a"]),
    "one column of numbers": table(["Lat, Lon", "class"], ["-0.5, -49.925", "a"]),
    "earth engine": table(["system:index", "class", ".geo"], ["0_0", "a", GEO]),
    "ewkt": "geom;class\n" + '"SRID=4326;POINT(-49.925 -0.5)";a',
    "wkb": f"geom,class\n{shapely.Point(-49.925, -0.5).wkb_hex},a",
}


@pytest.mark.parametrize("form", TABLES)
def test_every_table_gives_the_same_point(form):
    assert contents(TABLES[form]) == ([[-49.925, -0.5]], [{"class": "a"}])


def test_earth_engine_without_geometries_and_with_detailed_ones():
    empty = '{"type":"MultiPoint","coordinates":[]}'
    assert contents(table(["longitude", "latitude", ".geo"], [1, 2, empty]))[0] == [[1, 2]]
    circle = shapely.Point(500_000, 4_000_000).buffer(90, quad_segs=2000)
    geometry = shapely.geometry.mapping(circle) | {"crs": {"type": "name", "properties": {"name": "EPSG:32614"}}}
    features = read_features(table(["class", ".geo"], ["a", json.dumps(geometry)]), Access())
    assert features.geometries == [circle] and features.crs.to_epsg() == 32614


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lon,lat\n3°45'S,49°55'W", "line 2, column lon: .* is a latitude"),
        ("lon,lat\n49°75'W,3", "run to 60"),
        ("lon,lat\n-49°5'E,3", "disagree"),
        ("lon,lat\n49°5'O,3", "write E or W"),
        ("lon,lat\nabout 49,3", "expected a number"),
        ('coords,class\n"3.5, 49.9",a', "either number may be the latitude"),
        ("lon,lat\n1,2\n3,120", "feature 2 is at 3, 120"),
        ("lon,lat,class\n,,a", "holds no geometry"),
    ],
)
def test_a_doubtful_coordinate_is_named(text, message):
    with pytest.raises(InputError, match=message):
        read_features(text, Access())


def test_rows_with_a_blank_coordinate_are_skipped_and_named():
    features = read_features("lon,lat,class\n,2,a\n1,2,b\nNA,NA,c\n\n,,d\n3,4,e", Access())
    assert [(features.number(i), x["class"]) for i, x in enumerate(features.properties)] == [(2, "b"), (5, "e")]
    [notice] = features.notices
    assert notice.code == "features-without-geometry" and "lines 2, 4, 6 have" in notice.message


def collection(second):
    first = {"type": "Feature", "properties": None, "geometry": {"type": "Point", "coordinates": [1, 2, None]}}
    return {"type": "FeatureCollection", "crs": None, "features": [first, second and first | second]}


@pytest.mark.parametrize("second", [None, {"geometry": None}, {"geometry": {"type": "Point", "coordinates": None}}])
def test_a_feature_with_no_geometry_is_skipped_and_named(second):
    features = read_features(collection(second), Access())
    assert len(features.geometries) == 1 and "feature 2 has" in features.notices[0].message


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ({"type": None}, "null as a `type`"),
        ({"geometry": {"type": None, "coordinates": [1, 2]}}, "null as a `type`"),
        ({"geometry": {"type": "Point", "coordinates": [None, 2]}}, r"the position \[null, 2\]"),
        ({"geometry": {"type": "Polygon", "coordinates": [[[0, 0], None]]}}, "null among its coordinates"),
        ({"geometry": {"type": "Polygon", "coordinates": [[[0, 0]]]}}, "too few points"),
    ],
)
def test_a_null_that_spoils_a_feature_names_it(second, message):
    with pytest.raises(InputError, match=rf"feature 2 \(well\) has {message}"):
        read_features(collection(second | {"properties": {"name": "well"}}), Access())


NAMES = [
    ("cp1252", "forêt, prés, zone bâtie, 12°N"),
    ("cp1252", "Grünland, Gewässer, Straße"),
    ("cp1252", "água, vegetação, área úmida"),
    ("cp1252", "Grünland, forêt, viña, Åker"),
    ("cp949", "49°55'"),
    ("gbk", "49°55'"),
    ("cp1250", "łąka, las iglasty, zboże"),
    ("cp1250", "jehličnatý les, orná půda, řeka"),
    ("cp1251", "Лес, вода, пашня"),
    ("cp1251", "ліс, ВОДА, луки"),
    ("cp1253", "δάσος, νερό, καλλιέργειες"),
    ("cp1254", "çayır, bağ, yerleşim"),
    ("cp850", "forêt, prés, zone bâtie"),
    ("mac-roman", "forêt, prés, zone bâtie"),
    ("cp866", "Лес, вода, пашня"),
    ("gbk", "森林, 水体, 耕地"),
    ("shift_jis", "森林, 水田, ため池"),
    ("euc-kr", "산림, 농경지, 물"),
    ("big5", "森林, 水體, 農地"),
]


@pytest.mark.parametrize(("encoding", "names"), NAMES)
def test_a_code_page_is_guessed_with_a_warning(encoding, names):
    text, [notice] = decode_with_notices(f"class\nwater, {names}".encode(encoding), "a.csv")
    assert text == f"class\nwater, {names}" and notice.code == "encoding-guessed"


def test_a_code_page_that_is_given_is_used(tmp_path):
    (path := tmp_path / "a.csv").write_bytes("lon,lat,class\n1,2,יער".encode("cp1255"))
    for features in (
        read_features({"href": str(path), "encoding": "Windows-1255"}, Access()),
        read_features(str(path), Access(), encoding="1255"),
    ):
        assert features.properties == [{"class": "יער"}] and not features.notices
    for encoding in ("klingon", "zlib", "punycode"):
        with pytest.raises(InputError, match="not a known encoding"):
            read_features(str(path), Access(), encoding=encoding)


def shapefile(path, names, **options):
    wkb = shapely.to_wkb(shapely.points([[index, 2] for index in range(len(names))]))
    pyogrio.raw.write(
        path, wkb, [np.array(names, object)], ["класс"], geometry_type="Point", crs="EPSG:4326", **options
    )


def test_a_shapefile_by_its_folder_or_any_part_and_with_no_code_page(tmp_path):
    shapefile(tmp_path / "plots.shp", ["Лес", "вода"], encoding="cp1251")
    (tmp_path / "plots.cpg").unlink()
    for reference in (str(tmp_path), {"href": str(tmp_path / "plots.dbf")}):
        assert is_vector(reference, Access())
        assert contents(reference) == ([[0, 2], [1, 2]], [{"класс": "Лес"}, {"класс": "вода"}])
    shapefile(tmp_path / "roads.shp", ["a"])
    with pytest.raises(InputError, match="layers plots, roads"):
        contents(str(tmp_path))
    assert contents({"href": str(tmp_path), "layer": "roads"})[1] == [{"класс": "a"}]
    for path in tmp_path.glob("*.shp"):
        path.unlink()
    with pytest.raises(InputError, match=r"not its \.shp"):
        contents(str(tmp_path))


def test_any_one_file_in_a_zip(tmp_path):
    (tmp_path / "a.zip").write_bytes(zipped({"in/a.geojson": GEO, "readme.txt": ""}))
    assert is_vector(str(tmp_path / "a.zip"), Access()) and contents(str(tmp_path / "a.zip"))[0] == [[-49.925, -0.5]]


@pytest.fixture(scope="module")
def typed():
    return shared_folder("data/user-files/typed")


@pytest.mark.parametrize(
    "name", ["points.xlsx", "points-dms.csv", "points-earth-engine.csv", "points-empty-cell.csv", "points-cp1251.csv"]
)
def test_the_points_that_users_brought(typed, name):
    rows = list(csv.DictReader((typed / "points-cp1251.csv").read_text(encoding="cp1251").splitlines()))
    rows = rows[1:] if "empty" in name else rows
    forest = {} if "1251" in name else {"Зеву Вотеде": "forest"}
    points, properties = contents(str(typed / name))
    np.testing.assert_allclose(points, [[float(row["lon"]), float(row["lat"])] for row in rows], atol=1e-5)
    assert properties == [{"class": forest.get(row["class"], row["class"])} for row in rows]


def test_the_other_files_that_users_brought(typed, scenes):
    kml, clean = contents(str(typed / "training.kml")), contents(str(scenes / "para-tm-1988/training.geojson"))
    assert sorted(map(tuple, kml[0])) == sorted(map(tuple, clean[0])) and kml[1] == clean[1]
    targets, _ = read_targets(str(typed / "targets-date-serial.csv"), Access(), {"red": "red"}.get)
    assert {target.period for target in targets} == {(date(1988, 8, 14),) * 2}
    for name in ("training-null-number.geojson", "training-null-text.geojson"):
        with pytest.raises(InputError, match=r"feature 1 \(forest\) has .*null"):
            contents(str(typed / name))
