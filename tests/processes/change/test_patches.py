"""The mapping unit and polygons, against labelling the whole map at once with scipy."""

import json

import numpy as np
import pytest
import shapely
from affine import Affine
from hypothesis import given
from hypothesis import strategies as st
from pyogrio import raw
from rasterio import features
from scipy import ndimage

from isolume.processes.change.shared import mapping_unit, polygons
from isolume.processes.change.shared.inputs import ChangeMapInputs
from isolume.stac.scene.grid import Grid
from tests.support.change import planted_pair, write_pair
from tests.support.products import TRANSFORM, stored, textured_dn, warning_codes


@given(st.integers(0, 999), st.integers(2, 300), st.integers(9, 60))
def test_the_unit_is_exact_for_any_blocks(seed, pixels, block):
    change = np.random.default_rng(seed).choice(np.uint8([0, 1, 2, 255]), (70, 120), p=[0.3, 0.58, 0.1, 0.02])
    change[30:33], change[31, 3:] = 0, 2  # a road that is longer than the first halo
    expected = change.copy()
    for value in (1, 2):
        labels, _ = ndimage.label(change == value)
        expected[(labels > 0) & (np.bincount(labels.ravel()) < pixels)[labels]] = 0
    grid = Grid(None, TRANSFORM, *change.shape)
    inputs = ChangeMapInputs(before="a", after="b", min_pixels=pixels)
    sieved = mapping_unit.with_mapping_unit(inputs, grid, lambda w: {"change": change[w.within(grid.window)]})
    for window in list(grid.window.split(block))[::3]:
        np.testing.assert_array_equal(sieved(window)["change"], expected[window.within(grid.window)])


def test_a_patch_of_just_the_unit_stays(run, tmp_path):
    pair, _ = planted_pair(tmp_path)  # 1,200 pixels are 108 ha
    assert run("cva", **pair, threshold=20, min_area_ha=108)["report"]["changed_pixels"] == 1200
    assert run("cva", **pair, threshold=20, min_area_ha=108.01)["report"]["changed_pixels"] == 0


def speckled(folder, **options):
    before = textured_dn()[0].astype("float32")
    return write_pair(
        folder, before, before + 50 * (np.random.default_rng(0).random(before.shape, "float32") < 0.55), **options
    )


def test_polygons_are_whole_across_strips(run, tmp_path, monkeypatch):
    monkeypatch.setattr(polygons, "_STRIP_ROWS", 7)
    results = run("cva", **speckled(tmp_path), threshold=20, polygons="GeoPackage")
    change = stored(results["item"], "change")
    meta, _, geometry, fields = raw.read(results["item"]["assets"]["polygons"]["href"])
    shapes, columns = shapely.from_wkb(geometry), dict(zip(meta["fields"], fields, strict=True))
    assert meta["crs"] == "EPSG:32614"
    assert shapely.is_valid(shapes).all()
    assert sorted(columns["pixels"]) == sorted(np.bincount(ndimage.label(change)[0].ravel())[1:])
    np.testing.assert_allclose(columns["area_km2"], shapely.area(shapes) / 1e6)
    np.testing.assert_array_equal(features.rasterize(shapes, change.shape, transform=TRANSFORM), change)


def test_a_large_polygon_is_the_same_when_written_ring_by_ring(run, tmp_path, monkeypatch):
    pair, written = speckled(tmp_path), []
    for corners in (10**6, 10):
        monkeypatch.setattr(polygons, "_MAX_CORNERS_AT_ONCE", corners)
        with open(run("cva", **pair, threshold=20, polygons=True)["item"]["assets"]["polygons"]["href"]) as file:
            written.append(json.load(file))
    assert written[0] == written[1]


def test_an_endless_outline_is_cut_and_says_so(run, tmp_path, monkeypatch):
    monkeypatch.setattr(polygons, "_STRIP_ROWS", 7)
    whole = run("cva", **speckled(tmp_path), threshold=20, polygons="gpkg")
    monkeypatch.setattr(polygons, "MAX_OPEN_SIDES", 900)
    cut = run("cva", **speckled(tmp_path), threshold=20, polygons="gpkg")
    assert warning_codes(cut) - warning_codes(whole) == {"polygons-cut"}
    shapes = shapely.from_wkb(raw.read(cut["item"]["assets"]["polygons"]["href"])[2])
    assert shapely.area(shapes).sum() == 900 * whole["report"]["changed_pixels"]


@pytest.mark.parametrize(
    ("crs", "transform", "pixel_m2"),
    [
        # At 60° N a degree is 111,412 m by 55,800 m, and Mercator doubles lengths (to 0.3% on the ellipsoid).
        ("EPSG:4326", Affine(0.0003, 0, 10, 0, -0.0003, 60.015), 111_412 * 55_800 * 0.0003**2),
        ("EPSG:3857", Affine(60, 0, 0, 0, -60, 8_403_000), 903),
        ("EPSG:2264", Affine(100, 0, 2_000_000, 0, -100, 700_000), 30.48**2),
        ("EPSG:32660", Affine(30, 0, 665_800, 0, -30, 6_656_000), 900),  # the antimeridian runs through the clearing
    ],
)
def test_areas_are_right_in_any_crs(run, tmp_path, crs, transform, pixel_m2):
    pair, _ = planted_pair(tmp_path, crs=crs, transform=transform)
    results = run("cva", **pair, threshold=20, polygons=True, min_area_ha=1)
    with open(results["item"]["assets"]["polygons"]["href"]) as file:
        [feature] = json.load(file)["features"]
    for area in (results["report"]["changed_area_km2"], feature["properties"]["area_km2"]):
        assert area == pytest.approx(1200 * pixel_m2 / 1e6, rel=0.002)
    parts = shapely.get_parts(shapely.geometry.shape(feature["geometry"]))
    assert len(parts) == 1 + (crs == "EPSG:32660")
    assert all(part.exterior.is_ccw and part.length < 1 for part in parts)


@pytest.mark.parametrize("kind", ["geojson", "gpkg"])
def test_no_change_gives_an_empty_layer(run, tmp_path, kind):
    results = run("cva", **planted_pair(tmp_path)[0], threshold=999, polygons=kind)
    assert len(raw.read(results["item"]["assets"]["polygons"]["href"])[2]) == results["report"]["polygons"] == 0


@pytest.mark.parametrize("kind", ["geojson", "gpkg"])
def test_polygons_with_no_crs_say_so(run, tmp_path, kind):
    results = run("cva", **planted_pair(tmp_path, crs=None)[0], threshold=20, polygons=kind)
    assert "polygons-not-georeferenced" in warning_codes(results)
    assert len(raw.read(results["item"]["assets"]["polygons"]["href"])[2]) == 1
