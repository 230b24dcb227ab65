"""`zonal-statistics`, against counting planted maps by slices and against shapely's point-in-polygon test."""

import csv
import io

import numpy as np
import pyproj
import pytest
import shapely
from affine import Affine
from pyogrio import raw

from isolume.core.errors import InputError
from isolume.processes.evaluation.shared import zone_tables
from tests.support import classes as planted
from tests.support.change import planted_pair
from tests.support.products import warning_codes, write_raster

PIXEL_KM2 = 0.0009


def zone(name, *place, **properties):
    return planted.box("", *place) | {"properties": {"name": name, **properties}}


def feature(shape, name):
    return {"type": "Feature", "geometry": shapely.geometry.mapping(shape), "properties": {"name": name}}


def pixels(row, key="classes"):
    return {name: each["pixels"] for name, each in row[key].items()}


def table(results):
    return list(csv.DictReader(io.StringIO(results["table"])))


@pytest.fixture
def cover(tmp_path):
    return write_raster(tmp_path / "cover.tif", planted.planted_cover(), nodata=0)


@pytest.mark.parametrize("name", ["map", "scene", "raster"])
def test_the_area_of_each_class_in_zones_that_overlap(run, cover, name):
    zones = planted.collection(zone("west", 0, 20, 10, 20), zone("=all", 0, 0, 60, 90), zone("west", 5, 25, 4, 40))
    results = run("zonal-statistics", **{name: cover}, zones=zones)
    assert [pixels(row) for row in results["report"]["zones"]] == [
        {"1": 100, "2": 100, "3": 0},
        {"1": 1800, "2": 1800, "3": 1800},
        {"1": 20, "2": 120, "3": 20},
    ]
    assert results["report"]["zones"][2]["classes"]["2"]["share"] == 0.75
    assert [row["zone"] for row in table(results)] == ["west", "'=all", "west"]
    assert [float(row["2_km2"]) for row in table(results)] == pytest.approx(np.array([100, 1800, 120]) * PIXEL_KM2)
    assert not warning_codes(results)


def test_band_statistics_in_a_ring_for_any_block_size(run, tmp_path, monkeypatch):
    values = planted.planted_image()
    values[0, 20:22] = np.nan  # a gap in one band leaves the others whole
    ring = shapely.Point(501_300, 4_499_100).buffer(800) - shapely.Point(501_400, 4_499_000).buffer(300)
    path = tmp_path / "zones.gpkg"
    raw.write(str(path), shapely.to_wkb([ring]), [np.array([7])], ["plot"], crs="EPSG:32614", geometry_type="Polygon")
    rows, cols = np.indices(planted.SHAPE)
    inside = shapely.contains_xy(ring, 500_015 + 30 * cols, 4_499_985 - 30 * rows)
    inputs = {"scene": planted.write_image(tmp_path / "image.tif", values), "zones": path, "mask": "none"}
    results = run("zonal-statistics", **inputs)
    [row] = results["report"]["zones"]
    assert row["zone"] == "7"
    for band, found in zip(values.astype(float), row["bands"].values(), strict=True):
        own = band[inside & np.isfinite(band)]
        expected = [own.size, own.mean(), own.std(), own.min(), own.max(), own.sum()]
        assert list(found.values()) == pytest.approx(expected, rel=1e-8)
    monkeypatch.setenv("ISOLUME_BLOCK_SIZE", "16")
    assert run("zonal-statistics", **inputs)["table"] == results["table"]
    assert list(run("zonal-statistics", **inputs, band="nir")["report"]["zones"][0]["bands"]) == ["nir"]


def test_neighbours_share_no_pixel_even_on_their_centres(run, cover):
    xs, ys = (500_000, 500_615, 502_700), (4_498_200, 4_499_085, 4_500_000)
    boxes = [shapely.box(xs[i], ys[j], xs[i + 1], ys[j + 1]) for i in (0, 1) for j in (0, 1)]
    zones = planted.collection(*(feature(box, "") for box in boxes))
    rows = run("zonal-statistics", map=cover, zones=zones, crs=32614)["report"]["zones"]
    assert sum(row["pixels"] for row in rows) == 60 * 90
    assert [row["zone"] for row in rows] == ["1", "2", "3", "4"]


def test_zones_with_gaps_are_named(run, tmp_path):
    values = planted.planted_cover()
    values[50:] = 0
    zones = [zone("whole", 0, 0), zone("edge", 0, -4), zone("gap", 48, 0), zone("void", 51, 0), zone("far", 900, 0)]
    path = write_raster(tmp_path / "a.tif", values, nodata=0)
    results = run("zonal-statistics", map=path, zones=planted.collection(*zones))
    assert [row["covered"] for row in results["report"]["zones"]] == [1, 0.5, 0.25, 0, 0]
    assert ": edge (50%), gap (25%)." in planted.message(results, "zones-partly-covered")
    assert ": void, far." in planted.message(results, "zones-without-pixels")
    with pytest.raises(InputError, match="zones: no zone holds a pixel with data"):
        run("zonal-statistics", map=path, zones=zones[3])


@pytest.mark.parametrize(
    "place", [{}, {"crs": "EPSG:4326", "transform": Affine(0.01, 0, -99, 0, -0.01, 41)}], ids=["utm", "degrees"]
)
def test_countries_of_the_whole_world(run, tmp_path, place):
    path = write_raster(tmp_path / "a.tif", planted.planted_cover(), **place)
    zones = feature(shapely.box(-170, -60, -30, 80), "Americas"), feature(shapely.box(30, -10, 179, 75), "Asia")
    rows = run("zonal-statistics", map=path, zones=planted.collection(*zones))["report"]["zones"]
    assert [row["pixels"] for row in rows] == [5400, 0]
    assert rows[0]["covered"] < 0.001


def test_areas_in_degrees_are_on_the_ellipsoid(run, tmp_path):
    path = write_raster(
        tmp_path / "a.tif", planted.planted_cover(), crs="EPSG:4326", transform=Affine(0.1, 0, 10, 0, -0.1, 66)
    )
    box = shapely.box(10, 61, 13, 65)
    [row] = run("zonal-statistics", map=path, zones=feature(box, "a"))["report"]["zones"]
    expected = pyproj.Geod(ellps="WGS84").geometry_area_perimeter(box.segmentize(0.01))[0] / 1e6
    assert row["classes"]["1"]["area_km2"] == pytest.approx(expected, rel=1e-4)


def test_whole_numbers_are_classes_or_measurements_as_asked(run, tmp_path):
    heights = write_raster(tmp_path / "a.tif", np.tile(np.arange(90, dtype="int16"), (60, 1)))
    zones = zone("a", 0, 10, 5, 11)

    def measure(**inputs):
        return run("zonal-statistics", zones=zones, **inputs)["report"]

    assert measure(scene=heights)["zones"][0]["bands"]["b1"]["mean"] == 15
    assert measure(map=heights, measure="statistics")["zones"][0]["bands"]["b1"]["max"] == 20
    assert measure(map=heights)["measure"] == measure(scene=heights, measure="classes")["measure"] == "classes"
    assert pixels(measure(map=heights, groups={"low": [10, 11], "high": [20]})["zones"][0]) == {"low": 10, "high": 5}


def test_a_raster_and_points_as_zones_and_a_mask(run, cover, tmp_path):
    halves = write_raster(tmp_path / "halves.tif", np.repeat(np.uint8([4, 9]), 2700).reshape(60, 90))
    rows = run("zonal-statistics", map=cover, zones=halves, mask=planted.box("", 0, 0))["report"]["zones"]
    assert [(row["zone"], pixels(row)["1"]) for row in rows] == [("4", 900 - 64), ("9", 900)]
    text = "name,lon,lat\nwell,{},{}\n".format(*planted.lonlat(3.5, 70.5))
    assert pixels(run("zonal-statistics", map=cover, zones=text)["report"]["zones"][0]) == {"1": 0, "2": 0, "3": 1}


def test_the_layers_of_a_change_item(run, tmp_path):
    item = run("cva", **planted_pair(tmp_path)[0], threshold=20)["item"]["id"]  # rows 40 to 70, columns 30 to 70
    zones = zone("a", 30, 30, 20, 20, code="x1")
    [row] = run("zonal-statistics", map=item, zones=zones, zone_field="CODE")["report"]["zones"]
    assert (row["zone"], row["changed_pixels"], row["changed_share"]) == ("x1", 200, 0.5)
    [row] = run("zonal-statistics", map=item, zones=zones, asset="magnitude")["report"]["zones"]
    assert row["bands"]["magnitude"]["min"] < 20 < row["bands"]["magnitude"]["max"]


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"zones": zone("far", 5000, 0)}, "zones: no zone lies on the map"),
        ({"zone_field": "district"}, "zone_field: there is no field 'district'; the fields are name"),
        ({"asset": "kind"}, "asset: .* has no band 'kind'"),
        ({"map": None}, "map: give either map or scene"),
        ({"groups": {"a": [1]}, "measure": "statistics"}, "groups: only classes"),
        ({"zones": planted.collection(*[zone("a", 0, 0)] * 4)}, "zones: 4 zones with 3 classes"),
    ],
)
def test_bad_input_is_named(run, cover, monkeypatch, inputs, message):
    monkeypatch.setattr(zone_tables, "MAX_CELLS", 10)
    with pytest.raises(InputError, match=message):
        run("zonal-statistics", **{"map": cover, "zones": zone("a", 0, 0), **inputs})
