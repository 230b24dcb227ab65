"""STAC items in the styles of the big catalogues, over planted pixels on a local server."""

import json
import logging

import numpy as np
import pytest
import rasterio
from affine import Affine

from isolume.core.errors import AccessDeniedError, InvalidParameterError, LimitExceededError, UnreadableProductError
from isolume.core.quality import Quality, has_flag
from isolume.processes.loading.sources import input_version
from isolume.processes.runtime.execution import execute
from isolume.processes.runtime.settings import Settings
from isolume.stac import open_scene
from isolume.stac.access import Access
from isolume.stac.readers import describe
from isolume.stac.readers.search import search_items
from isolume.stac.scene.calibration import to_radiance
from isolume.stac.scene.grid import Window
from tests.support.products import (
    BANDS,
    BIAS,
    GAIN,
    TM_NUMBERS,
    TRANSFORM,
    textured_dn,
    values,
    warning_codes,
    write_raster,
    write_tm,
)

DN = textured_dn()


def item_of(assets, name="a", version="1.0.0", **properties):
    properties = {"datetime": "1995-07-04T16:30:00Z", **properties}
    return {
        "type": "Feature",
        "stac_version": version,
        "id": name,
        "properties": properties,
        "assets": assets,
        "links": [],
    }


def usgs_item(prefix, suffix="", **properties):
    keys = [name.replace("nir", "nir08") for name in BANDS]
    assets = {
        key: {"href": f"{prefix}tm_B{n}.TIF{suffix}", "roles": ["data"]}
        for key, n in zip(keys, TM_NUMBERS, strict=True)
    }
    assets["MTL.txt"] = {"href": f"{prefix}tm_MTL.txt{suffix}"}
    return item_of(assets, platform="LANDSAT_5", instruments=["TM"], **properties)


def assert_tm_radiance(scene):
    np.testing.assert_allclose(to_radiance(scene).read()["nir"], DN[3] * GAIN[3] + BIAS[3], atol=1e-4)


@pytest.mark.parametrize("ranges", [True, False])
def test_calibration_comes_from_the_mtl_asset_and_hrefs_may_be_relative(tmp_path, serve, ranges):
    write_tm(tmp_path / "tm")
    site, item = serve(ranges=ranges), usgs_item("./tm/")
    (tmp_path / "item.json").write_text(json.dumps(item))
    inline = item | {"links": [{"rel": "self", "href": site.url("item.json")}]}
    for reference in (tmp_path / "item.json", site.url("item.json"), inline, site.url("tm/tm_MTL.txt")):
        assert_tm_radiance(open_scene(reference))


def test_alternate_hrefs_stand_in_for_a_login_page(tmp_path, serve):
    write_tm(tmp_path / "tm")
    site = serve(answer=lambda request: request.path.startswith("/login") and (200, {}, b"<html>Log in</html>"))
    item = usgs_item(site.url("login/"))
    for asset in item["assets"].values():
        asset["alternate"] = {"mirror": {"href": asset["href"].replace("login", "tm")}}
    assert_tm_radiance(open_scene(item))


def test_only_the_bands_and_windows_needed_are_read(tmp_path, serve):
    noise = np.random.default_rng(0).integers(1, 60_000, (1024, 1024), "uint16")
    site, assets = serve(), {}
    for name in ("blue", "red", "nir08"):
        write_raster(tmp_path / f"{name}.tif", noise, tiled=True, compress="deflate")
        assets[name] = {"href": site.url(f"{name}.tif")}
    scene = open_scene(item_of(assets, "LC09_L2SP_001001_20230101_02_T1")).select(["nir"])
    for _ in range(2):
        np.testing.assert_allclose(
            scene.read(Window(300, 600, 50, 50))["nir"], noise[300:350, 600:650] * 2.75e-5 - 0.2, atol=1e-6
        )
    assert {request.path for request in site.seen} == {"/red.tif", "/nir08.tif"}
    assert sum(request.sent for request in site.seen) < noise.nbytes / 8


@pytest.mark.parametrize("style", ["0.7", "1.0", "1.1", "1.1 on the asset"])
def test_a_scale_is_applied_once_in_every_band_style(tmp_path, style):
    path = write_raster(tmp_path / "a.tif", DN[2:4].astype("uint16"), nodata=0)
    with rasterio.open(path, "r+") as dataset:
        dataset.scales, dataset.offsets = [0.002] * 2, [-0.05] * 2
    eo, scale = (
        [{"name": "x", "common_name": "red"}, {"name": "y", "common_name": "nir"}],
        {"scale": 0.002, "offset": -0.05},
    )
    unified = [{"name": band["name"], "eo:common_name": band["common_name"]} for band in eo]
    raster = {f"raster:{key}": value for key, value in scale.items()}
    fields = {
        "0.7": {"eo:bands": [0, 1]},
        "1.0": {"eo:bands": eo, "raster:bands": [scale] * 2},
        "1.1": {"bands": [band | raster for band in unified]},
        "1.1 on the asset": {"bands": unified, **raster},
    }[style]
    # The item's own grid is half a pixel off, its EPSG is null, and its azimuth is negative.
    wrong = {"proj:epsg": None, "proj:code": "EPSG:32714", "proj:transform": [30, 0, 500_015, 0, -30, 4_499_985]}
    scene = open_scene(
        item_of({"image": {"href": str(path), **fields}}, **wrong, **{"eo:bands": eo, "eo:sun_azimuth": -30})
    )
    assert (scene.names, scene.grid.transform, scene.metadata.sun_azimuth) == (["red", "nir"], TRANSFORM, 330)
    np.testing.assert_allclose(scene.read().values, DN[2:4] * 0.002 - 0.05, atol=1e-6)


def test_level_2_pixels_never_get_level_1_coefficients(tmp_path):
    write_tm(tmp_path / "tm")
    scene = open_scene(usgs_item(f"{tmp_path}/tm/", **{"landsat:correction": "L2SP"}))
    assert scene.quantity == "surface-reflectance" and scene.bands["red"].radiance is None
    np.testing.assert_allclose(scene.read()["red"], DN[2] * 2.75e-5 - 0.2, atol=1e-6)


@pytest.mark.parametrize(
    ("stored_offset", "stated", "properties", "expected_offset", "codes"),
    [
        (1000, True, {}, -0.1, set()),
        (1000, False, {"s2:processing_baseline": "05.10"}, -0.1, set()),
        (0, False, {"s2:processing_baseline": "03.00"}, 0, set()),
        (0, False, {}, 0, {"offset-unknown"}),
        (0, True, {"earthsearch:boa_offset_applied": True}, 0, {"offset-contradiction"}),
        (0, True, {"earthsearch:boa_offset_applied": False}, -0.1, {"negative-reflectance"}),
    ],
)
def test_the_sentinel_2_offset(tmp_path, serve, run, stored_offset, stated, properties, expected_offset, codes):
    stored, site = DN[2].astype("uint16") * 10 + stored_offset, serve()
    write_raster(tmp_path / "B04.tif", stored)
    write_raster(tmp_path / "B11.tif", stored[::2, ::2], transform=Affine(60, 0, TRANSFORM.c, 0, -60, TRANSFORM.f))
    scale = {"raster:bands": [{"scale": 1e-4, "offset": -0.1, "nodata": 0}]} if stated else {}
    item = item_of(
        {key: {"href": site.url(f"{key}.tif"), **scale} for key in ("B04", "B11")}, "S2B_33UUU_0_L2A", **properties
    )
    results = run("ingest", scene=item)
    assert warning_codes(results) == codes
    np.testing.assert_allclose(values(results["item"], "red"), stored / 1e4 + expected_offset, atol=1e-6)
    np.testing.assert_allclose(
        values(results["item"], "swir16")[1::2, 1::2], stored[::2, ::2] / 1e4 + expected_offset, atol=1e-6
    )
    if codes:
        results = run("ingest", scene=item, offset=0)
        assert not warning_codes(results) and np.allclose(values(results["item"], "red"), stored / 1e4)


def test_a_modis_item_has_flags_and_angles(tmp_path, serve):
    site, coarse = serve(), {"transform": Affine(60, 0, TRANSFORM.c, 0, -60, TRANSFORM.f)}
    write_raster(tmp_path / "sur_refl_b02_1.tif", DN[3].astype("int16") * 30)
    write_raster(
        tmp_path / "state_1km_1.tif", np.resize(np.array([8, 9, 12, 8 + 4096, 11], "uint16"), (45, 55)), **coarse
    )
    write_raster(tmp_path / "SensorZenith_1.tif", np.full((45, 55), 1234, "int16"), **coarse)
    item = item_of(
        {path.stem: {"href": site.url(path.name)} for path in tmp_path.iterdir()}, "MOD09GA.A2020001.h18v04.061"
    )
    block = open_scene(item).select(["nir", "view_zenith", "state"]).read()
    np.testing.assert_allclose(block.values[:2], [DN[3] * 0.003, np.full((90, 110), 12.34)], rtol=1e-6)
    assert block.flags[0, :10:2].tolist() == [0, Quality.CLOUD, Quality.SHADOW, Quality.SNOW, 0]
    assert block["state"][0, :4].tolist() == [8, 8, 9, 9] and not has_flag(block.flags, Quality.FILL).any()


def test_a_real_item_takes_its_calibration_from_a_served_mtl(formats, tmp_path, serve):
    (tmp_path / "m").write_bytes(next(formats.glob("landsat-c2-l1/LM01_L1GS_001010*")).read_bytes())
    item = json.loads((formats / "stac/usgs-LM01-l1.json").read_text())
    assert [notice.code for notice in describe(item).metadata.notices] == ["no-calibration"]
    item["assets"]["MTL.xml"]["alternate"] = {"local": {"href": serve().url("m")}}
    green = describe(item).bands[0].band
    assert (green.radiance(1), green.radiance(255)) == pytest.approx((-17.6, 225.2))


def test_an_asset_key_cannot_name_a_file_elsewhere(tmp_path, run):
    item = item_of({"../../x": {"href": str(write_raster(tmp_path / "a.tif", DN[0]))}})
    assert "_x" in run("ingest", scene=item)["item"]["assets"]


def test_signatures_reach_no_item_log_or_error(tmp_path, serve, caplog):
    caplog.set_level(logging.DEBUG)
    write_tm(tmp_path / "tm")
    site = serve(answer=lambda request: request.query != "sig=SECRET" and (403, {}, b""))
    settings = Settings(data_dir=tmp_path / "data", allow_host=[site.host])
    item = usgs_item(site.url("tm/"), "?sig=SECRET")
    results = [
        execute("radiance", {"scene": scene}, settings=settings)
        for scene in (item, site.url("tm/tm_MTL.txt?sig=SECRET"))
    ]
    (tmp_path / "tm/tm_B7.TIF").unlink()
    with pytest.raises(UnreadableProductError, match=r"tm_B7.TIF answered HTTP 404") as error:
        execute("radiance", {"scene": item}, settings=settings)
    written = b"".join(path.read_bytes() for path in (tmp_path / "data").rglob("*") if path.is_file())
    assert "SECRET" not in f"{results} {error.value} {caplog.text}" and b"SECRET" not in written


def test_a_connection_that_fails_among_the_pixels_is_an_error(tmp_path, serve):
    write_raster(tmp_path / "a.tif", np.tile(DN[0], (8, 8)), tiled=True)
    site, other = serve(), serve()
    scene = open_scene(site.url("a.tif"), access=Access((), (site.host,)))
    site.answer = lambda request: (302, {"Location": other.url("a.tif")}, b"")
    with pytest.raises(AccessDeniedError, match="--allow-host"):
        scene.read()
    site.answer = None
    assert not other.seen and (scene.read().values == np.tile(DN[0], (8, 8))).all()


def test_a_remote_version(tmp_path, serve):
    write_tm(tmp_path / "tm")
    url = serve().url("tm/tm_MTL.txt")
    version = input_version(url, Access())
    assert version and version == input_version(url, Access())
    write_raster(tmp_path / "tm/new.tif", DN[0] + 1).rename(tmp_path / "tm/tm_B1.TIF")
    assert input_version(url, Access()) not in (None, version)


def api(serve, items, method):
    """One item a page, newest first, with the first request refused for its rate."""

    def answer(request):
        if request.path == "/api":
            return 200, {}, {"links": [{"rel": "search", "href": site.url("api/search"), "method": method}]}
        if request.path != "/api/search":
            return None
        if request.method != method:
            return 405, {}, b""
        if not any(seen.path == request.path and seen.method == method for seen in site.seen[:-1]):
            return 429, {"Retry-After": "0"}, b""
        asked = request.body or dict(pair.split("=") for pair in request.query.split("&"))
        assert asked["collections"] in (["tm"], "tm")
        page = int(asked.get("page", 0))
        link = {"rel": "next", "href": f"search?collections=tm&page={page + 1}"}
        if method == "POST":
            link = {
                "rel": "next",
                "href": site.url("api/search"),
                "method": "POST",
                "body": {"page": page + 1},
                "merge": True,
            }
        return (
            200,
            {},
            {"type": "FeatureCollection", "features": items[page : page + 1], "links": [link][: len(items) - page - 1]},
        )

    site = serve(answer=answer)
    return site


@pytest.mark.parametrize("method", ["GET", "POST"])
@pytest.mark.parametrize("path", ["api", "api/search"])
def test_a_search_is_paged_and_retried(serve, method, path):
    site = api(serve, [item_of({}, name) for name in "abc"], method)
    assert [item["id"] for item in search_items(site.url(path), {"collections": ["tm"]}, Access())] == list("abc")


def test_scenes_takes_a_search_or_an_item_collection(tmp_path, serve, run, monkeypatch):
    write_raster(tmp_path / "a.tif", DN[0])
    items = [
        item_of({"data": {"href": "../a.tif"}}, f"y{year}", datetime=f"{year}-01-01T00:00:00Z")
        for year in (2003, 2002, 2001)
    ]
    site = api(serve, items, "POST")
    (tmp_path / "lists").mkdir()
    (tmp_path / "lists/all.json").write_text(json.dumps({"type": "FeatureCollection", "features": items}))
    search = {"search": site.url("api"), "collections": "tm", "datetime": "2001-01-01/2003-12-31"}
    assert run("mosaic", scenes=search)["report"]["scenes"] == ["y2001", "y2002", "y2003"]
    assert site.seen[1].body["datetime"] == "2001-01-01T00:00:00Z/2003-12-31T23:59:59.999Z"
    assert run("mosaic", scenes=search | {"max_items": 1})["report"]["scenes"] == ["y2003"]
    for reference in (tmp_path / "lists/all.json", site.url("lists/all.json")):
        assert run("mosaic", scenes=reference)["report"]["scenes"] == ["y2003", "y2002", "y2001"]
    monkeypatch.setenv("ISOLUME_MAX_SCENES", "1")
    site.seen[1:] = site.seen[1:2]
    with pytest.raises(LimitExceededError):
        run("mosaic", scenes=search)
    assert max(seen.body.get("page", 0) for seen in site.seen if seen.body) == 1


def test_pages_that_go_round_are_refused(serve):
    page = {"features": [item_of({})], "links": [{"rel": "next", "href": "items?page=2"}]}
    with pytest.raises(UnreadableProductError, match="circle"):
        list(search_items(serve(answer=lambda request: (200, {}, page)).url("items"), {}, Access()))


def test_a_search_of_this_server_asks_its_catalogue(tmp_path, run, serve):
    for year in (1995, 1990, 2000):
        run("radiance", scene=write_tm(tmp_path / f"y{year}", date=f"{year}-07-04"), collection="mine")
    site = serve()

    def found(search):
        settings = Settings(data_dir=tmp_path / "data")
        return execute("mosaic", {"scenes": search}, settings=settings, base_url=site.url().rstrip("/"))["report"][
            "scenes"
        ]

    assert found({"search": site.url("stac"), "collections": ["mine"], "datetime": "../1996-01-01"}) == [
        "y1990",
        "y1995",
    ]
    assert found(site.url("stac/collections/mine/items?sortby=-datetime")) == ["y2000", "y1995", "y1990"]
    with pytest.raises(InvalidParameterError, match="found no items"):
        found({"search": site.url("stac/search"), "query": {"platform": {"eq": "landsat-9"}}})
    assert not site.seen


@pytest.mark.parametrize(("name", "expected"), [("T33UUU_20200101_B04.tif", DN[1]), ("B04.tif", DN[0])])
def test_a_file_beside_an_item_is_its_asset_only_if_the_name_is_that_scenes(tmp_path, serve, name, expected):
    (tmp_path / "downloads").mkdir()
    write_raster(tmp_path / name, DN[0])
    write_raster(tmp_path / "downloads" / name, DN[1])
    (tmp_path / "downloads/item.json").write_text(json.dumps(item_of({"red": {"href": serve().url(name)}})))
    assert (open_scene(tmp_path / "downloads/item.json").read()["red"] == expected).all()
