import numpy as np
import pytest
import rasterio
from pystac_client import Client


@pytest.fixture(scope="module")
def made(server, before, after):
    return [server.run("toa-reflectance", scene=scene, collection="toa")["item"] for scene in (before, after)]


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
    assert [item.id for item in client.get_collection("toa").get_items()] == [newer, older]


def test_items_are_valid(server, made, validate_item):
    for item in [*made, *server.http.get("/stac/search?limit=100").json()["features"]]:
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
