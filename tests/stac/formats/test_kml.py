"""KML and KMZ. Expected values are the ones written into each file, by GDAL or in the layouts of other programs."""

import numpy as np
import pyogrio.raw
import pytest
import shapely

from isolume.core.errors import InputError
from isolume.stac.access import Access
from isolume.stac.formats.vectors import is_vector, read_features
from tests.support.workbooks import zipped

RING = shapely.Polygon([(0, 0), (4, 0), (4, 4), (0, 4)], [[(1, 1), (2, 1), (2, 2)]])
SHAPES = [RING, shapely.Point(5.5, -6), shapely.MultiPolygon([shapely.box(7, 7, 8, 8), shapely.box(9, 9, 10, 10)])]
POINT = "<Point><coordinates>1.5,2,0</coordinates></Point>"


def kml(body):
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>file</name>{body}</Document></kml>'


def read(text):
    return read_features(text, Access())


@pytest.mark.parametrize(("name", "driver"), [("a.kml", "KML"), ("a.kml", "LIBKML"), ("a.kmz", "LIBKML")])
def test_a_file_from_gdal(tmp_path, name, driver):
    columns = [np.array(["a", "b", "c"], object), np.array(["forêt", "eau", "R&D"], object)]
    options = {"driver": driver, "geometry_type": "Unknown", "crs": "EPSG:4326"}
    pyogrio.raw.write(tmp_path / name, shapely.to_wkb(SHAPES), columns, ["Name", "class"], **options)
    path = str((tmp_path / name).rename(tmp_path / "no ending"))
    features = read(path)
    assert is_vector(path, Access()) and shapely.equals(features.geometries, SHAPES).all() and not features.notices
    assert [(x["name"], x["class"]) for x in features.properties] == list(zip(*columns, strict=True))


def test_folders_are_an_attribute_and_can_be_chosen(tmp_path):
    folders = [f"<Folder><name>{x}</name><Placemark>{POINT}</Placemark></Folder>" for x in ("forest", "water")]
    (tmp_path / "a.kml").write_text(kml("".join(folders)), encoding="utf-16")
    assert read(str(tmp_path / "a.kml")).properties == [{"folder": "forest"}, {"folder": "water"}]
    assert len(read({"href": str(tmp_path / "a.kml"), "layer": "water"}).geometries) == 1


def test_the_layout_of_arcgis():
    table = "<table><tr><td>7</td></tr><tr bgcolor='#D4E4F3'>\n<td>Class</td>\n<td>a &amp; b</td>\n</tr></table>"
    ring = "<LinearRing><coordinates> 0, 0, 0\n\t4, 0, 0 4,4</coordinates></LinearRing>"
    shapes = f"<MultiGeometry>{POINT}<Polygon><outerBoundaryIs>{ring}</outerBoundaryIs></Polygon></MultiGeometry>"
    body = f'<Placemark xsi:type="x"><gx:x/><description><![CDATA[{table}]]></description>{shapes}</Placemark>'
    features = read(kml(body))
    assert features.properties == [{"Class": "a & b"}] and features.geometries[0].area == 8


def test_a_stated_code_page_is_used(tmp_path):
    text = '<?xml version="1.0" encoding="windows-1251"?>' + kml(f"<Placemark><name>Лес</name>{POINT}</Placemark>")
    (tmp_path / "a.kmz").write_bytes(zipped({"doc.kml": text.encode("cp1251"), "files/icon.png": b""}))
    features = read(str(tmp_path / "a.kmz"))
    assert features.properties == [{"name": "Лес"}] and not features.notices


def test_links_and_entities_are_not_followed(tmp_path):
    (tmp_path / "other.kml").write_text(kml(f"<Placemark>{POINT}</Placemark>"))
    link = f"<NetworkLink><Link><href>{tmp_path / 'other.kml'}</href></Link></NetworkLink>"
    with pytest.raises(InputError, match="links to other files"):
        read(kml(link))
    features = read(kml(f"{link}<Placemark>{POINT}</Placemark>"))
    assert len(features.geometries) == 1 and [notice.code for notice in features.notices] == ["links-not-followed"]
    with pytest.raises(InputError, match="entities"):
        read(f'<!DOCTYPE kml [<!ENTITY e SYSTEM "{tmp_path / "other.kml"}">]>' + kml("&e;"))


@pytest.mark.parametrize("coordinates", ["1,5,2,5,0", "1", "x,y", "nan,1"])
def test_a_bad_placemark_is_named(coordinates):
    bad = f"<Placemark><name>well</name><Point><coordinates>{coordinates}</coordinates></Point></Placemark>"
    with pytest.raises(InputError, match=r"placemark 2 \(well\)"):
        read(kml(f"<Placemark>{POINT}</Placemark>{bad}"))
