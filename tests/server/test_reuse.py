import json
import os

from tests.support.products import write_tm


def test_results_are_reused_only_for_the_same_owner_request_and_software(desk, before, monkeypatch):
    request = {"scene": before, "bands": ["red"]}
    first, again = desk.run("radiance", **request), desk.run("radiance", bands=["red"], scene=before)
    assert (desk.item_of(again), first.id in again.message) == (desk.item_of(first), True)
    others = [
        desk.run("radiance", **request | change) for change in ({"owner": "b"}, {"reuse": False}, {"bands": "nir"})
    ]
    monkeypatch.setattr("isolume.server.jobs.reuse.version", lambda _: "99")
    others.append(desk.run("radiance", **request))
    desk.settings.reuse = False
    others.append(desk.run("radiance", **request))
    assert len({desk.item_of(job) for job in (first, *others)}) == 6


def test_a_changed_file_is_noticed_however_it_is_named(desk, products, tmp_path):
    product = write_tm(products / tmp_path.name)
    virtual = desk.item_of(desk.run("radiance", scene=str(product), storage="virtual"))
    listed = products / f"{tmp_path.name}-item" / "item.json"
    listed.parent.mkdir()
    item = desk.settings.open_storage().locator.render(desk.catalogue.get_item(virtual))
    listed.write_text(json.dumps(item | {"id": "listed", "links": []}))
    nested = {"process": "radiance", "inputs": {"scene": {"href": str(product)}, "storage": "virtual"}}

    def items():
        named = (str(product), virtual, nested, str(listed))
        return [desk.item_of(desk.run("toa-reflectance", scene=scene, bands="red")) for scene in named]

    first = items()
    assert items() == first
    for band in product.glob("*.TIF"):
        os.utime(band, (1, 1))
    assert not set(items()) & set(first)


def test_results_that_are_gone_or_edited_are_made_again(desk, before):
    def make():
        return desk.item_of(desk.run("radiance", scene=before, bands="red"))

    made = [make()]
    (desk.settings.data_dir / "assets" / made[-1] / "red.tif").unlink()
    made.append(make())
    with desk.queue.database.begin() as connection:
        desk.catalogue.delete_items(connection, made[-1:])
    made.append(make())
    edited = desk.catalogue.get_item(made[-1])
    edited["properties"]["title"] = "Edited"
    with desk.queue.database.begin() as connection:
        desk.catalogue.replace_item(connection, edited)
    made.append(make())
    assert len(set(made)) == 4
    assert make() == made[-1]


def test_a_request_can_refuse_reuse_and_echo_always_runs(server, before):
    def run(process_id, body, **headers):
        response = server.http.post(f"/processes/{process_id}/execution", json=body, headers=headers)
        return server.http.get(response.links["monitor"]["url"]).json()["message"].split()[0]

    body = {"inputs": {"scene": before, "collection": "reused"}}
    assert [run("radiance", body), run("radiance", body | {"outputs": {"report": {}}})] == ["Done", "Reused"]
    assert run("radiance", body | {"reuse": False}) == run("radiance", body, **{"Cache-Control": "no-cache"}) == "Done"
    assert run("echo", {}) == run("echo", {}) == "Done"
