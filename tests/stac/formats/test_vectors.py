"""Vector formats. The files are written by GDAL, from coordinates that pyproj converted."""

import json
import sqlite3
import zipfile

import numpy as np
import pyogrio.raw
import pyproj
import pytest
import shapely
from rasterio.crs import CRS

from isolume.core.errors import AccessDeniedError, InputError, LimitExceededError
from isolume.stac.access import Access
from isolume.stac.formats.vectors import is_vector, read_features, shapefile
from isolume.stac.scene.grid import Grid
from tests.support.products import TRANSFORM

GRID = Grid(CRS.from_epsg(32614), TRANSFORM, 100, 100)
PIXELS = np.array([[10.5, 20.5], [70.5, 5.5]])
NAMES = ["forêt", "eau"]


def coordinates(crs):
    x, y = 500_000 + 30 * PIXELS[:, 0], 4_500_000 - 30 * PIXELS[:, 1]
    return np.column_stack(pyproj.Transformer.from_crs(32614, crs, always_xy=True).transform(x, y))


def write(path, crs="EPSG:3857", **options):
    wkb = shapely.to_wkb(shapely.points(coordinates(crs)))
    pyogrio.raw.write(path, wkb, [np.array(NAMES, object)], ["class"], geometry_type="Point", crs=crs, **options)
    return path


def zipped(folder, leave_out=()):
    write(folder / "plots.shp")
    with zipfile.ZipFile(folder / "all.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("__MACOSX/in/._plots.shp", "")
        for part in folder.glob("plots.*"):
            if part.suffix not in leave_out:
                archive.write(part, f"in/{part.name}")
    return folder / "all.zip"


def table(path, header, crs, extra=""):
    rows = [f"{x},{y},{name}{extra}" for (x, y), name in zip(coordinates(crs), NAMES, strict=True)]
    path.write_text("\n".join([header, *rows]))
    return path


FILES = {
    "geojson": lambda folder: write(folder / "a.geojson", "EPSG:4326"),
    "projected geojson": lambda folder: write(folder / "a.json", driver="GeoJSON"),
    "geopackage": lambda folder: write(folder / "a.gpkg"),
    "geopackage with no ending": lambda folder: write(folder / "a.gpkg").rename(folder / "a"),
    "shapefile": lambda folder: write(folder / "a.shp", "EPSG:4326"),
    "zip": zipped,
    "zip with no code page": lambda folder: zipped(folder, [".cpg"]),
    "degrees": lambda folder: table(folder / "a.csv", "Longitude (°),LAT,Class", 4326),
    "crs column": lambda folder: table(folder / "a.txt", "x,y,class,epsg", 3857, ",3857"),
    "grouped code": lambda folder: table(folder / "a.csv", "x,y,class,crs", 3857, ",3.857"),
    "the scene's crs": lambda folder: table(folder / "a.csv", "easting,northing,class", 32614),
}


@pytest.mark.parametrize("form", FILES)
def test_each_format_lands_on_the_same_pixels(form, tmp_path):
    path = str(FILES[form](tmp_path))
    assert is_vector(path, Access())
    features = read_features({"href": path}, Access())
    np.testing.assert_allclose(shapely.get_coordinates(features.in_pixels(GRID)), PIXELS, atol=1e-3)
    assert [entry["class"] for entry in features.properties] == NAMES
    assert [notice.code for notice in features.notices] == (["crs-assumed"] if form == "the scene's crs" else [])


def test_a_feature_in_the_wrong_case_keeps_its_attributes():
    feature = {"type": "feature", "geometry": {"type": "Point", "coordinates": [1, 2]}, "properties": {"class": "a"}}
    assert read_features({"type": "featureCollection", "features": [feature]}, Access()).properties == [{"class": "a"}]


def test_items_rasters_and_ids_are_not_vectors(tmp_path):
    (tmp_path / "item.json").write_text(json.dumps({"type": "Feature", "stac_version": "1.1.0"}))
    for reference in (str(tmp_path / "item.json"), str(tmp_path), "a.tif", "some_item_id", {"process": "dos1"}):
        assert not is_vector(reference, Access())


def test_one_of_several_layers_must_be_chosen(tmp_path):
    path = str(write(write(tmp_path / "a.gpkg", layer="one"), layer="two"))
    with pytest.raises(InputError, match="layers one, two"):
        read_features(path, Access())
    assert len(read_features({"href": path, "layer": "two"}, Access()).geometries) == 2


def test_no_file_leads_to_another(tmp_path):
    other = write(tmp_path / "other.geojson", "EPSG:4326")
    (allowed := tmp_path / "allowed").mkdir()
    access = Access((allowed,))
    vrt = f"<OGRVRTDataSource><OGRVRTLayer name='other'><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer>"
    (allowed / "a.gpkg").write_text(vrt + "</OGRVRTDataSource>")
    with pytest.raises(InputError, match="is XML"):
        read_features(str(allowed / "a.gpkg"), access)

    (tmp_path / "crs.wkt").write_text(CRS.from_epsg(3857).to_wkt())
    point = {"type": "Point", "coordinates": [1, 2], "crs": {"properties": {"name": str(tmp_path / "crs.wkt")}}}
    with pytest.raises(InputError, match="not a known CRS"):
        read_features(point, access)

    write(allowed / "b.shp")
    (allowed / "b.dbf").rename(tmp_path / "b.dbf")
    (allowed / "b.dbf").symlink_to(tmp_path / "b.dbf")
    with pytest.raises(AccessDeniedError):
        read_features(str(allowed / "b.shp"), access)


def test_a_view_in_a_geopackage_is_not_run(tmp_path):
    path = write(tmp_path / "a.gpkg", layer="plots")
    database = sqlite3.connect(path)
    database.executescript("CREATE VIEW v AS SELECT * FROM plots; UPDATE gpkg_geometry_columns SET table_name = 'v'")
    database.close()
    with pytest.raises(InputError, match="no layer"):
        read_features(str(path), Access())


def test_broken_and_oversized_files_are_named(tmp_path, monkeypatch):
    with pytest.raises(InputError, match=r"lacks its \.dbf"):
        read_features(str(zipped(tmp_path, [".dbf"])), Access())
    for path in (zipped(tmp_path), write(tmp_path / "a.gpkg"), write(tmp_path / "a.geojson")):
        path.write_bytes(path.read_bytes()[: path.stat().st_size // 3])
        with pytest.raises(InputError, match=path.name):
            read_features(str(path), Access())
    monkeypatch.setattr(shapefile, "LARGEST_PART", 50)
    with pytest.raises(LimitExceededError):
        read_features(str(zipped(tmp_path)), Access())
