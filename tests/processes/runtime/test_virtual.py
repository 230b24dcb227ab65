import numpy as np
import pytest

from isolume.core.errors import InvalidParameterError
from isolume.stac import open_scene
from tests.support.products import stored, textured_dn, values, write_tm


@pytest.mark.parametrize("ingested", [False, True])
def test_a_virtual_item_describes_what_would_be_written(run, tmp_path, ingested):
    dn = textured_dn()
    dn[:, 40:45], dn[0, 50] = 0, 255
    dn[:, 60:70] = np.array([240, 110, 135, 120, 150, 90])[:, None, None]  # cloud
    scene = write_tm(tmp_path / "tm", dn)
    scene = run("ingest", scene=scene)["item"]["id"] if ingested else scene
    written, virtual = (run("dos3", scene=scene, storage=storage)["item"] for storage in ("cog", "virtual"))
    assert not list((tmp_path / "data/assets" / virtual["id"]).glob("*.tif"))
    [band] = virtual["assets"]["red"]["raster:bands"]
    by_client = np.where(stored(virtual, "red") == band["nodata"], np.nan, stored(virtual, "red") * band["scale"])
    np.testing.assert_allclose(by_client + band["offset"], values(written, "red"), atol=5.1e-5)
    block = open_scene(virtual).read()
    np.testing.assert_allclose(block["red"], values(written, "red"), atol=5.1e-5)
    assert (block.flags == stored(written, "quality")).all()


def test_virtual_items_validate(run, tmp_path, validate_item):
    validate_item(run("toa-reflectance", scene=write_tm(tmp_path / "tm"), storage="virtual")["item"])


def test_what_cannot_be_virtual_is_refused(run, tmp_path):
    with pytest.raises(InvalidParameterError, match="storage: "):
        run("dos1", scene=write_tm(tmp_path / "tm"), storage="virtual", aoi=[-180, -90, 180, 90])
