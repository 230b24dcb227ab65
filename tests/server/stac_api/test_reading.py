import numpy as np
import odc.stac
import pytest
import rasterio
from pystac_client import Client

from tests.support.products import BIAS, ESUN, GAIN, TRANSFORM, textured_dn


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", ["GET", "POST"])
def test_pystac_client_searches_and_pages(server, made, method):
    client = Client.open(f"{server.url}/stac")

    def found(**query):
        return [item.id for item in client.search(method=method, collections=["toa"], limit=1, **query).items()]

    older, newer = (item["id"] for item in made)
    assert found() == [newer, older]
    assert found(bbox=made[0]["bbox"]) == found(intersects=made[0]["geometry"]) == [newer, older]
    assert found(bbox=[0, -80, 1, -79]) == []
    assert found(ids=[older]) == found(datetime=made[0]["properties"]["datetime"]) == [older]
    assert found(datetime=made[1]["properties"]["datetime"] + "/..") == [newer]
    assert found(sortby="+datetime") == found(sortby=["platform", "+properties.title"]) == [older, newer]
    assert found(filter="title LIKE '%earlier' AND platform = 'landsat-5'") == [older]
    assert found(filter={"op": ">", "args": [{"property": "datetime"}, {"date": "1996-01-01"}]}) == [newer]
    assert [item.id for item in client.get_collection("toa").get_items()] == [newer, older]


@pytest.mark.parametrize("method", ["GET", "POST"])
def test_fields_hold_on_every_page(server, made, method):
    search = Client.open(f"{server.url}/stac").search
    found = search(method=method, collections=["toa"], limit=1, fields=["properties.gsd", "assets.red.href"])
    assert list(found.items_as_dicts()) == [
        {
            **{key: x[key] for key in ("type", "stac_version", "id", "collection")},
            "properties": {"gsd": 30},
            "assets": {"red": {"href": x["assets"]["red"]["href"]}},
        }
        for x in reversed(made)
    ]


def test_queryables_name_the_properties_of_a_collection(server, made):
    found = server.http.get("/stac/collections/toa/queryables").json()["properties"]
    assert (found["gsd"]["type"], found["instruments"]["type"]) == ("number", "array")
    assert found["created"]["format"] == "date-time"
    assert "isolume:bands" in server.http.get("/stac/queryables").json()["properties"].keys() - found.keys()


def test_odc_stac_loads_the_reflectance(server, made):
    """Expected: π L d² / (ESUN sin e) of the planted DN, with d = 1.0167 AU on 4 July (Chander et al. 2009)."""
    items = list(Client.open(f"{server.url}/stac").search(ids=[made[0]["id"]]).items())
    loaded = odc.stac.load(items, bands=["red", "nir"])
    assert loaded.odc.geobox.transform == TRANSFORM
    for name, band in (("red", 2), ("nir", 3)):
        radiance = GAIN[band] * textured_dn()[band] + BIAS[band]
        expected = np.pi * radiance * 1.0167**2 / (ESUN[band] * np.sin(np.radians(55)))
        scale = items[0].assets[name].ext.raster.bands[0].scale
        assert (loaded[name].dtype, loaded[name].attrs["nodata"]) == ("int16", -9999)
        np.testing.assert_allclose(loaded[name][0] * scale, expected, atol=2e-4)


def test_items_are_valid(server, made, validate_item):
    for item in [*made, *server.http.get("/stac/search?limit=100&collections=toa,sources").json()["features"]]:
        validate_item(item)


def test_collections_are_valid(server, made):
    for collection in Client.open(f"{server.url}/stac").get_collections():
        assert collection.validate()


def test_every_link_and_asset_resolves(server, made):
    served = server.http.get(f"/stac/collections/toa/items/{made[0]['id']}").json()
    assert {"self", "root", "parent", "collection", "derived_from"} <= {link["rel"] for link in served["links"]}
    for target in [*served["links"], *made[0]["links"], *served["assets"].values()]:
        response = server.http.get(target["href"])
        assert response.status_code == 200, target
        assert response.headers["Content-Type"] == target["type"]


def test_assets_are_read_in_ranges(server, made):
    url = made[0]["assets"]["red"]["href"]
    path = server.data_dir / url.removeprefix(f"{server.url}/")
    part = server.http.get(url, headers={"Range": "bytes=4-99", "Accept-Encoding": "gzip, br"})
    assert (part.status_code, part.content) == (206, path.read_bytes()[4:100])
    assert "Content-Encoding" not in part.headers
    assert int(server.http.head(url).headers["Content-Length"]) == path.stat().st_size
    with rasterio.open(url) as remote, rasterio.open(path) as local:
        np.testing.assert_array_equal(remote.read(), local.read())


def test_nothing_outside_the_assets_folder_is_served(server, made):
    (server.data_dir / "assets" / made[0]["id"] / "link.db").symlink_to(server.data_dir / "isolume.db")
    for path in ("%2e%2e/isolume.db", "..%2fisolume.db", f"{made[0]['id']}/link.db", made[0]["id"]):
        assert server.http.get(f"/assets/{path}").status_code == 404


def test_processes_chain_by_id_by_url_and_inline(server, before):
    item = server.run("radiance", scene=before)["item"]
    url = f"{server.url}/stac/collections/{item['collection']}/items/{item['id']}"
    for scene in (item["id"], url, {"href": url}, item):
        links = server.run("toa-reflectance", scene=scene)["item"]["links"]
        assert [link["href"] for link in links if link["rel"] == "derived_from"] == [url]


@pytest.mark.parametrize(
    "query",
    [
        "bbox=1,2",
        "bbox=0,10,1,5",
        "bbox=nan,0,1,1",
        "datetime=yesterday",
        "intersects=x",
        'intersects={"type":"Point"}',
        "limit=0",
        "token=x",
        "filter=a=",
        "filter={",
        "filter=a=1&filter-lang=sql",
        "filter=a=1&filter-crs=EPSG:3857",
        "sortby=,",
        "query={}",
    ],
)
def test_a_bad_search_is_a_400(server, query):
    assert server.http.get(f"/stac/search?{query}").status_code == 400


@pytest.mark.parametrize("body", ["", "[1]", '{"bbox": [1]}', '{"limit": -1}', '{"datetime": "../.."x}'])
def test_a_bad_search_body_is_a_400(server, body):
    response = server.http.post("/stac/search", content=body, headers={"Content-Type": "application/json"})
    assert response.status_code == 400


def test_unknown_items_and_collections_are_404(server, made):
    for path in ("none", "none/items", "toa/items/none", f"radiance/items/{made[0]['id']}"):
        assert server.http.get(f"/stac/collections/{path}").status_code == 404
