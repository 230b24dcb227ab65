import os

import numpy as np
import pytest

from isolume.core.errors import InvalidParameterError
from isolume.stac import open_scene
from isolume.stac.items.source_files import SourceChangedError
from tests.support.products import stored, textured_dn, values, write_raster, write_side_mask, write_tm
from tests.support.remote import serve  # noqa: F401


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


@pytest.mark.parametrize("name", ["tm_B3.TIF", "tm_MTL.txt"])
def test_a_changed_source_is_refused_by_name_until_it_is_restored(run, tmp_path, name):
    """One byte changes, and the size and time of writing stay. The item has one band; its flags need the rest."""
    path = write_tm(tmp_path / "tm") / name
    virtual = run("radiance", scene=path.parent, storage="virtual", bands="nir")["item"]
    chained = run("toa-reflectance", scene=virtual["id"], storage="virtual")["item"]
    expected, original, status = open_scene(chained).read()["nir"], path.read_bytes(), path.stat()
    path.write_bytes(original[:-1] + b" ")
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    copy = tmp_path / "data/assets" / chained["id"] / "item.json"
    for use in (lambda: run("ingest", scene=virtual["id"]), lambda: open_scene(chained), lambda: open_scene(copy)):
        with pytest.raises(SourceChangedError, match=f"{name} has changed"):
            use()
    path.unlink()
    with pytest.raises(SourceChangedError, match=f"{name} has been moved or deleted"):
        open_scene(chained)
    path.write_bytes(original)
    np.testing.assert_array_equal(open_scene(chained).read()["nir"], expected)


def test_a_changed_source_at_a_url_is_refused(run, tmp_path, serve):  # noqa: F811
    write_tm(tmp_path / "tm")
    virtual = run("radiance", scene=serve().url("tm/tm_MTL.txt"), storage="virtual")["item"]
    assert np.isfinite(open_scene(virtual).read()["red"]).all()
    write_raster(tmp_path / "tm/tm_B3.TIF", textured_dn(seed=1)[2])
    with pytest.raises(SourceChangedError, match=r"tm_B3\.TIF has changed"):
        open_scene(virtual)


def test_a_sidecar_that_changes_a_source_is_refused_but_statistics_are_not(run, tmp_path):
    band = write_tm(tmp_path / "tm") / "tm_B3.TIF"
    aux = band.with_name("tm_B3.TIF.aux.xml")
    pam = '<PAMDataset><PAMRasterBand band="1">{}</PAMRasterBand></PAMDataset>'
    virtual = run("radiance", scene=band.parent, storage="virtual")["item"]
    aux.write_text(pam.format('<Metadata><MDI key="STATISTICS_MEAN">54</MDI></Metadata>'))
    assert np.isfinite(open_scene(virtual).read()["red"]).all()
    for change in (lambda: aux.write_text(pam.format("<NoDataValue>54</NoDataValue>")), lambda: write_side_mask(band)):
        change()
        with pytest.raises(SourceChangedError, match=r"tm_B3\.TIF has got a new or changed \.msk or \.aux\.xml"):
            open_scene(virtual)
        aux.unlink(missing_ok=True)
