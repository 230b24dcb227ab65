import subprocess
from pathlib import Path

import numpy as np
import pystac

from isolume.stac import open_scene
from tests.support.server import ISOLUME, environment


def isolume(server, *arguments, **variables):
    command = [*ISOLUME, *map(str, arguments), "--data-dir", server.data_dir]
    return subprocess.run(command, capture_output=True, text=True, env=environment(**variables))


def test_an_export_is_whole_wherever_it_is_moved(server, made, before, tmp_path, validate_item):
    virtual = server.run("toa-reflectance", scene=before, storage="virtual")["item"]
    done = isolume(server, "export", tmp_path / "out", made[0]["id"], virtual["id"])
    assert done.returncode == 0, done.stderr
    assert "cloud flags" in done.stderr
    folder = (tmp_path / "out").rename(tmp_path / "moved")
    catalogue = pystac.Catalog.from_file(folder / "catalog.json")
    items = {item.id: item for item in catalogue.get_items(recursive=True)}
    assert len(items) == 3  # with their source
    for entry in [catalogue, *catalogue.get_children(), *items.values()]:
        targets = [*entry.links, *getattr(entry, "assets", {}).values()]
        paths = [Path(target.get_absolute_href()) for target in targets]
        assert all(path.is_file() and path.is_relative_to(folder) for path in paths), paths
        validate_item(entry.to_dict()) if isinstance(entry, pystac.Item) else entry.validate()

    red = Path(items[made[0]["id"]].assets["red"].get_absolute_href())
    assert red.read_bytes() == server.http.get(made[0]["assets"]["red"]["href"]).content
    written, described = (open_scene(items[x["id"]].self_href).select(["red"]) for x in (made[0], virtual))
    window = written.grid.window
    np.testing.assert_allclose(described.read(window).values, written.read(window).values, atol=1e-4)


def test_a_bad_export_writes_nothing(server, made, tmp_path):
    (tmp_path / "mine.txt").write_text("mine")
    for arguments, reason in [([tmp_path], "already has files"), ([tmp_path / "new", "none"], "no item 'none'")]:
        done = isolume(server, "export", *arguments)
        assert (done.returncode, reason in done.stderr) == (2, True), done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["mine.txt"]


def test_push_to_another_api(server, made, guarded, bearer, validate_item):
    push = ["push", f"{guarded.url}/stac", "--collection", "toa", "--filter", "datetime < DATE('1996-01-01')"]
    assert "--public-url" in isolume(server, *push).stderr
    assert "ISOLUME_PUSH_TOKEN" in isolume(server, *push, "--public-url", server.url).stderr
    token = bearer["first"]["Authorization"].split()[1]
    for _ in range(2):  # the second replaces the first
        done = isolume(server, *push, "--public-url", server.url, ISOLUME_PUSH_TOKEN=token)
        assert done.returncode == 0, done.stderr
    [pushed] = guarded.http.get("/stac/collections/toa/items").json()["features"]
    validate_item(pushed)
    assert (pushed["assets"], pushed["properties"]) == (made[0]["assets"], made[0]["properties"])
    [parent] = [link["href"] for link in pushed["links"] if link["rel"] == "derived_from"]
    assert parent.startswith(guarded.url)
    assert guarded.http.get(parent).json()["collection"] == "sources"
