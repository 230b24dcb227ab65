import pytest

from tests.support.stac_documents import collection, item

ITEMS = "/stac/collections/added/items"


@pytest.fixture(scope="module")
def http(server):
    assert server.http.post("/stac/collections", json=collection("added")).status_code == 201
    return server.http


def found(http, text):
    return [x["id"] for x in http.get("/stac/search", params={"filter": text}).json()["features"]]


def test_the_life_of_an_item(http, validate_item):
    created = http.post(ITEMS, json=item("one", "https://example.org/red.tif?X-Amz-Signature=secret"))
    url = created.headers["Location"]
    assert (created.status_code, http.post(ITEMS, json=item("one")).status_code) == (201, 409)
    validate_item(served := http.get(url).json())
    assert served["assets"]["red"]["href"] == "https://example.org/red.tif"
    assert http.get("/stac/collections/added").json()["extent"]["spatial"]["bbox"] == [[0, 0, 10, 20]]

    assert http.patch(url, json={"properties": {"grade": 1, "note": "x"}}).status_code == 204
    assert http.patch(url, json={"properties": {"note": None}}).status_code == 204
    assert found(http, "grade = 1 AND note IS NULL") == ["one"]
    assert http.put(url, json=item("other")).status_code == 400
    assert http.put(url, json=served).status_code == 204
    assert (http.get(url).json(), found(http, "grade = 1")) == (served, [])
    assert (http.delete(url).status_code, http.get(url).status_code) == (204, 404)


def test_many_items_are_added_together_or_not_at_all(http):
    def post(*ids):
        return http.post(ITEMS, json={"type": "FeatureCollection", "features": [item(id_) for id_ in ids]}).status_code

    assert (post("m1", "m2"), post("m3", "m1"), post("m4", "m4"), post("m5", "a/b")) == (201, 409, 409, 400)
    assert sorted(found(http, "id LIKE 'm_'")) == ["m1", "m2"]


def test_bad_items_are_refused_by_name(http, server, made, tmp_path):
    forged = f"isolume://assets/{made[0]['id']}/red.tif"
    for document, status, name in [
        *((item(id_), 400, "id") for id_ in ("../up", ".", "a/b", "a\0", "", 5)),
        (item("x", forged), 400, "href"),
        (item("x", links=[{"rel": "derived_from", "href": forged}]), 400, "href"),
        (item("x", "red.tif"), 400, "href"),
        (item("x", str(tmp_path / "red.tif")), 403, None),
        (item("x", f"file://{server.data_dir}/isolume.db"), 403, None),
        (item("x", collection="toa"), 400, "collection"),
        (item("x", properties={"datetime": "May"}), 400, "datetime"),
        (item("x", properties={}), 400, "datetime"),
        (item("x", geometry={"type": "Point", "coordinates": [500_000, 4_500_000]}), 400, "geometry"),
        (item("x", geometry={"type": "Polygon"}), 400, "geometry"),
        (item("x", geometry={"type": "MultiPoint", "coordinates": [[1, 2]] * 100_001}), 400, "geometry"),
        (item("x", bbox="all"), 400, "geometry"),
        (item("x", assets={"red": {}}), 400, "assets.red.href"),
        (item(made[0]["id"]), 409, None),
        ([1], 400, "body"),
    ]:
        response = http.post(ITEMS, json=document)
        assert (response.status_code, response.json().get("input")) == (status, name), document
    assert http.post("/stac/collections/none/items", json=item("x")).status_code == 404
    assert found(http, "id = 'x'") == []


def test_an_added_item_can_be_processed_and_its_file_outlives_it(http, server, before, products):
    path = products / "earlier" / "earlier_B3.TIF"
    url = http.post(ITEMS, json=item("local", str(path))).headers["Location"]
    assert "red" in server.run("ingest", scene="local")["item"]["assets"]
    assert (http.delete(url).status_code, path.exists()) == (204, True)


def test_a_result_can_be_annotated_and_deleted_with_its_files(http, server, before):
    result = server.run("ingest", scene=before)["item"]
    virtual = server.run("toa-reflectance", scene=result["id"], storage="virtual")["item"]
    url, virtual_url = (f"/stac/collections/{x['collection']}/items/{x['id']}" for x in (result, virtual))
    served = http.get(url).json()
    served["properties"]["title"] = "Checked"
    assert (http.put(url, json=served).status_code, http.get(url).json()) == (204, served)
    assert http.patch(url, json={"assets": {"red": {"href": "https://example.org/x.tif"}}}).status_code == 409
    assert http.delete(f"/stac/collections/{result['collection']}").status_code == 409

    [source] = [link["href"] for link in result["links"] if link["rel"] == "derived_from"]
    assert http.delete(source).status_code == 409
    assert virtual["id"] in http.delete(url).json()["detail"]
    assert (http.delete(virtual_url).status_code, http.delete(url).status_code) == (204, 204)
    assert not (server.data_dir / "assets" / result["id"]).exists()


def test_the_life_of_a_collection(http):
    url = http.post("/stac/collections", json=collection("brief")).headers["Location"]
    assert http.post("/stac/collections", json=collection("brief")).status_code == 409
    assert http.post("/stac/collections", json=collection("x") | {"extent": {}}).status_code == 400
    assert http.patch(url, json={"title": "Brief"}).json()["title"] == http.get(url).json()["title"] == "Brief"
    assert http.post(f"{url}/items", json=item("inside")).status_code == 201
    assert (http.delete(url).status_code, http.get(url).status_code, found(http, "id = 'inside'")) == (204, 404, [])


def test_writing_needs_the_token_of_the_owner(guarded, bearer):
    http, url = guarded.http, "/stac/collections/owned"
    assert http.post("/stac/collections", json=collection("owned")).status_code == 401
    assert http.post("/stac/collections", json=collection("owned"), headers=bearer["first"]).status_code == 201
    assert http.post(f"{url}/items", json=item("mine"), headers=bearer["second"]).status_code == 403
    assert http.post(f"{url}/items", json=item("mine"), headers=bearer["first"]).status_code == 201
    assert (http.get(f"{url}/items/mine").status_code, http.delete(f"{url}/items/mine").status_code) == (200, 401)
    assert http.delete(f"{url}/items/mine", headers=bearer["second"]).status_code == 403
    assert http.patch(f"{url}/items/mine", json={}, headers=bearer["second"]).status_code == 403
    assert [http.delete(url, headers=bearer[name]).status_code for name in ("second", "first")] == [403, 204]
