"""The forms of `aoi`. Each is made with pyproj from the same rectangle of pixels, which is the expected result."""

import base64
import json

import numpy as np
import pyproj
import pytest
import shapely

from isolume.core.errors import InputError, InvalidParameterError, NoOverlapError
from isolume.processes.framework.areas import MAX_INLINE_VERTICES
from isolume.processes.framework.inputs import WritingInputs, validate_inputs
from isolume.processes.runtime.recording import is_recorded_as
from isolume.server.cli.assignments import parse_assignments
from tests.support.products import stored, textured_dn, warning_codes, write_raster
from tests.support.shared_data import shared_folder

DN = textured_dn()[:1]
WANTED = DN[0, 50:70, 40:80]
UTM = [501_200, 4_497_900, 502_400, 4_498_500]


def bbox_in(crs):
    """A few metres inside the rectangle, since its edges are not straight in another CRS."""
    inner = np.add(UTM, [10, 10, -10, -10])
    return list(pyproj.Transformer.from_crs(32614, crs, always_xy=True).transform_bounds(*inner))


DEGREES = bbox_in(4326)
NORTH_FIRST = [DEGREES[index] for index in (1, 0, 3, 2)]
BOX = shapely.box(*DEGREES)
TYPED = {
    "commas": ",".join(map(str, DEGREES)),
    "spaces": " ".join(map(str, DEGREES)),
    "brackets": str(tuple(DEGREES)),
    "numbers and a code": "501200,4497900,502400,4498500,EPSG:32614",
    "an object": {"bbox": DEGREES},
    "crs84": {"bbox": DEGREES, "crs": "http://www.opengis.net/def/crs/OGC/1.3/CRS84"},
    "with heights": {"bbox": [*DEGREES[:2], 0, *DEGREES[2:], 9], "crs": "http://www.opengis.net/def/crs/OGC/0/CRS84h"},
    "a short code": {"bbox": DEGREES, "crs": "EPSG:4326"},
    "a urn, latitude first": {"bbox": NORTH_FIRST, "crs": "urn:ogc:def:crs:EPSG:6.6:4326"},
    "the scene's crs": {"bbox": UTM, "crs": "http://www.opengis.net/def/crs/EPSG/0/32614"},
    "a number": {"bbox": bbox_in(3857), "crs": 3857},
    "a name": {"bbox": UTM, "crs": "WGS 84 / UTM zone 14N"},
    "a proj string": {"bbox": UTM, "crs": "+proj=utm +zone=14 +datum=WGS84"},
    "another authority": {"bbox": bbox_in("ESRI:54004"), "crs": "urn:ogc:def:crs:ESRI::54004"},
    "qualified": {"value": shapely.geometry.mapping(BOX), "mediaType": "application/geo+json"},
    "base64": {"value": base64.b64encode(shapely.to_geojson(BOX).encode()).decode(), "encoding": "base64"},
    "wkt": BOX.wkt,
    "wkt with a code": f"SRID=32614;{shapely.box(*UTM).wkt}",
}


@pytest.fixture
def scene(tmp_path):
    return write_raster(tmp_path / "scene.tif", DN, nodata=0)


@pytest.mark.parametrize("form", TYPED)
def test_every_typed_form_crops_the_same_pixels(run, scene, form):
    text = TYPED[form] if isinstance(TYPED[form], str) else json.dumps(TYPED[form])
    results = run("ingest", scene=scene, **parse_assignments([f"aoi={text}"]))
    np.testing.assert_array_equal(stored(results["item"], "b1"), WANTED)
    assert "aoi-axes-swapped" not in warning_codes(results)


def test_python_objects_and_a_bbox_in_a_file(run, scene, tmp_path):
    (tmp_path / "box.json").write_text(json.dumps({"bbox": UTM, "crs": "EPSG:32614"}), encoding="utf-8-sig")
    for aoi in (BOX, np.array(DEGREES), tmp_path / "box.json", json.dumps({"bbox": DEGREES})):
        np.testing.assert_array_equal(stored(run("ingest", scene=scene, aoi=aoi)["item"], "b1"), WANTED)


def test_axes_in_the_other_order_are_used_with_a_warning(run, scene):
    results = run("ingest", scene=scene, aoi={"bbox": DEGREES, "crs": "http://www.opengis.net/def/crs/EPSG/0/4326"})
    np.testing.assert_array_equal(stored(results["item"], "b1"), WANTED)
    assert "aoi-axes-swapped" in warning_codes(results)


def test_the_whole_world_in_mercator_holds_the_whole_scene(run, scene):
    item = run("ingest", scene=scene, aoi={"bbox": [-2e7, -2e7, 2e7, 2e7], "crs": "EPSG:3857"})["item"]
    assert stored(item, "b1").shape == DN[0].shape


@pytest.mark.parametrize(
    ("aoi", "message"),
    [
        (UTM, "give its CRS"),
        ("1,2,3", "four numbers"),
        ({"bbox": [1, 2, None, 4]}, "four numbers"),
        ({"bbox": UTM[::-1], "crs": "EPSG:32614"}, "lowest x and y"),
        ({"bbox": UTM, "crs": "EPSG:1"}, "not a known CRS"),
        ({"bbox": UTM, "crs": "+proj=utm +zone=14 +nadgrids=some.gsb"}, "not a known CRS"),
        ({"bbox": [345345345] * 2 + [345345346] * 2, "crs": "urn:ogc:def:crs:EPSG:6.6:4326"}, "in degrees"),
    ],
)
def test_a_bad_bbox_is_named(run, scene, aoi, message):
    with pytest.raises(InputError, match=f"aoi: .*{message}"):
        run("ingest", scene=scene, aoi=aoi)


def test_a_bbox_elsewhere_does_not_overlap(run, scene):
    with pytest.raises(NoOverlapError):
        run("ingest", scene=scene, aoi={"bbox": UTM, "crs": "EPSG:32633"})


def circle(vertices):
    return json.loads(shapely.to_geojson(BOX.centroid.buffer(0.002, quad_segs=vertices // 4)))


def test_a_detailed_area_lies_beside_the_item_and_makes_it_again(run, scene):
    area = circle(4000)
    item = run("ingest", scene=scene, aoi=area)["item"]
    assert len(json.dumps(item)) < 10_000
    recorded = item["properties"]["processing:expression"]["expression"]["inputs"]
    assert recorded["aoi"] == {"href": item["assets"]["input-aoi"]["href"]}
    assert is_recorded_as(area, recorded["aoi"]) and not is_recorded_as(circle(4004), recorded["aoi"])
    assert run("ingest", **recorded)["item"]["assets"]["b1"]["file:checksum"] == item["assets"]["b1"]["file:checksum"]


def test_too_many_vertices_inline_are_refused():
    ring = [[0.0, 0.0]] * (MAX_INLINE_VERTICES + 1)
    document = {"type": "Feature", "geometry": {"type": "Polygon", "coordinates": [ring]}}
    for aoi in (document, json.dumps(document), f"POLYGON(({'0 0,' * len(ring)}0 0))"):
        with pytest.raises(InvalidParameterError, match="aoi: it has more than 200,000 vertices"):
            validate_inputs(WritingInputs, {"aoi": aoi})


@pytest.mark.parametrize(("name", "shape"), [("aoi.kml", (50, 60)), ("bbox.json", (54, 64)), ("aoi_z.shp", (50, 60))])
def test_the_forms_that_users_brought(run, name, shape):
    folder = shared_folder("data/user-files/aoi-forms")
    typed = (folder / name).read_text() if name == "bbox.json" else folder / name
    item = run("ingest", scene=folder / "scene.tif", **parse_assignments([f"aoi={typed}"]))["item"]
    assert tuple(item["properties"]["proj:shape"]) == shape
