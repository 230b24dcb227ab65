import json
import shutil

import numpy as np
import pystac
import pytest
from affine import Affine
from rio_cogeo import cog_validate

from isolume.stac import open_scene
from isolume.stac.catalogue import Catalogue, open_database
from isolume.stac.items.links import PathLocator
from tests.support.products import textured_dn, values, write_raster, write_tm


def items_of(results):
    return [results["item"]] if "item" in results else results["items"]["features"]


@pytest.mark.parametrize("process", ["ingest", "radiance", "dos3", "irmad-normalize", "detect-change"])
def test_items_and_their_sources_validate(run, tmp_path, validate_item, process):
    a, b = write_tm(tmp_path / "a"), write_tm(tmp_path / "b", textured_dn() + 2, date="1999-07-01")
    inputs = {"irmad-normalize": {"scenes": [a, b]}, "detect-change": {"before": a, "after": b}}
    catalogue = Catalogue(open_database(f"sqlite:///{tmp_path}/data/isolume.db"))
    for item in items_of(run(process, **inputs.get(process, {"scene": a}))):
        validate_item(item)
        assert {"quality", "thumbnail", "report"} <= set(item["assets"])
        assert all(cog_validate(x["href"], quiet=True)[0] for x in item["assets"].values() if "tiff" in x["type"])
        parents = pystac.Item.from_dict(item).get_stac_objects("derived_from")
        sources = [PathLocator(tmp_path / "data").render(catalogue.get_item(parent.id)) for parent in parents]
        assert sources
        for source in sources:
            validate_item(source)


def test_an_ungeoreferenced_raster_gives_a_valid_item(run, tmp_path, validate_item):
    raster = write_raster(tmp_path / "a.tif", textured_dn(), crs=None, transform=Affine.identity())
    results = run("irmad-change", before=raster, after=raster)
    validate_item(results["item"])
    assert results["item"]["geometry"] is None and results["report"]["changed_area_km2"] is None


def test_a_scene_across_the_antimeridian_is_split(run, tmp_path):
    place = {"crs": "EPSG:32660", "transform": Affine(1000, 0, 780_000, 0, -1000, 200_000)}
    item = run("ingest", scene=write_raster(tmp_path / "a.tif", textured_dn(), **place))["item"]
    assert item["geometry"]["type"] == "MultiPolygon"
    assert 179 < item["bbox"][0] < 180 and -180 < item["bbox"][2] < -179


def test_a_result_can_be_made_again_from_its_item(run, tmp_path):
    first = run("dos2", scene=write_tm(tmp_path / "a"), dark_count=50, bands="red,nir")["item"]
    recorded = first["properties"]["processing:expression"]["expression"]
    second = run(recorded["process"], **recorded["inputs"])["item"]
    assert first["assets"]["red"]["file:checksum"] == second["assets"]["red"]["file:checksum"]
    assert "blue" not in second["assets"]


def test_a_moved_data_directory_still_opens(run, tmp_path):
    item = run("dos1", scene=write_tm(tmp_path / "a"))["item"]
    expected = values(item, "red")
    moved = shutil.move(tmp_path / "data", tmp_path / "moved")
    path = moved / "assets" / item["id"] / "item.json"
    assert str(tmp_path) not in json.dumps(json.loads(path.read_text()))
    np.testing.assert_allclose(open_scene(path).dataset["red"].values, expected, atol=1e-6)
