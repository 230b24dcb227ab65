"""Each fault is named, and leaves the catalogue and the data directory as they were."""

import sqlite3
from contextlib import closing

import numpy as np
import pytest
from affine import Affine

from isolume.core import errors
from isolume.processes.runtime.execution import execute
from isolume.processes.runtime.settings import Settings
from tests.support.products import textured_dn, warning_codes, write_raster, write_tm


def contents(data_dir):
    if not data_dir.exists():
        return 0, []
    with closing(sqlite3.connect(data_dir / "isolume.db")) as database:
        (items,) = database.execute("select count(*) from items").fetchone()
    return items, sorted(path for folder in ("assets", "staging") for path in (data_dir / folder).rglob("*"))


@pytest.fixture
def refused(run, tmp_path):
    def check(error, message, process, **inputs):
        before = contents(tmp_path / "data")
        with pytest.raises(error, match=message):
            run(process, **inputs)
        assert contents(tmp_path / "data") == before

    return check


def test_a_missing_band_file(run, refused, tmp_path):
    scene = write_tm(tmp_path / "tm")
    (scene / "tm_B4.TIF").unlink()
    refused(errors.MissingBandError, r"scene: .*nir, tm_B4.TIF, is missing", "dos1", scene=scene)
    assert "red" in run("dos1", scene=scene, bands=["red"])["item"]["assets"]
    (scene / "tm_B5.TIF").unlink()
    assert "bands-missing" in warning_codes(run("dos1", scene=scene))


@pytest.mark.parametrize("process", ["toa-reflectance", "dos3"])
@pytest.mark.parametrize("kept", [0, 6, 5000])
def test_a_cut_off_tiff(refused, tmp_path, process, kept):
    band = write_tm(tmp_path / "tm") / "tm_B3.TIF"
    band.write_bytes(band.read_bytes()[:kept])
    refused(errors.UnreadableProductError, "tm_B3.TIF .*damaged", process, scene=band.parent)


def test_a_night_scene(refused, tmp_path):
    night = write_tm(tmp_path / "night", sun_elevation=-20)
    refused(errors.LowSunError, "scene: night is a night scene", "dos3", scene=night)
    refused(errors.LowSunError, "after: ", "detect-change", before=write_tm(tmp_path / "day"), after=night)


def test_scenes_that_do_not_overlap(refused, tmp_path):
    far = write_tm(tmp_path / "b", transform=Affine(30, 0, 600_000, 0, -30, 4_500_000))
    refused(errors.NoOverlapError, "do not overlap", "detect-change", before=write_tm(tmp_path / "a"), after=far)


@pytest.mark.parametrize("process", ["ingest", "toa-reflectance", "dos1", "detect-change"])
def test_an_all_nodata_scene(refused, tmp_path, process):
    empty = write_tm(tmp_path / "empty", np.zeros_like(textured_dn()))
    inputs = {"before": write_tm(tmp_path / "a"), "after": empty} if process == "detect-change" else {"scene": empty}
    refused(errors.NoValidPixelsError, "empty has no valid pixels.*nodata", process, **inputs)


@pytest.mark.parametrize("process", ["radiance", "toa-reflectance", "dos3"])
def test_an_already_corrected_scene(run, refused, tmp_path, process):
    item = run("dos1", scene=write_tm(tmp_path / "a"))["item"]
    refused(errors.WrongQuantityError, r"already corrected .*by dos1", process, scene=item["id"])
    refused(errors.WrongQuantityError, "already corrected", process, scene=item["assets"]["red"]["href"])


def test_a_level_2_product_is_not_corrected_again(refused, formats):
    product = formats / "landsat-c2-l2/LT05_L2SP_090084_19980308_20200909_02_T1"
    refused(errors.WrongQuantityError, "already corrected", "dos1", scene=product)


def test_a_raster_with_no_calibration(refused, tmp_path):
    raster = write_raster(tmp_path / "a.tif", textured_dn())
    refused(errors.MissingMetadataError, "no radiometric calibration.*ingest", "dos1", scene=raster)


@pytest.mark.parametrize("scene", ["nowhere", {"href": 3}, {"type": "Feature", "assets": {"a": 1}}, {}, 7])
def test_nonsense_for_a_scene(refused, scene):
    refused(errors.InputError, "^scene: ", "dos1", scene=scene)


def test_a_failure_while_publishing_leaves_nothing(tmp_path):
    def fail(connection, results):
        raise OSError("disk full")

    settings = Settings(data_dir=tmp_path / "data")
    with pytest.raises(OSError, match="disk full"):
        execute("dos1", {"scene": write_tm(tmp_path / "a")}, settings=settings, trusted=True, on_publish=fail)
    assert contents(tmp_path / "data") == (0, [])


def test_a_link_cannot_lead_outside_the_allowed_paths(tmp_path):
    scene = write_tm(tmp_path / "allowed/tm")
    settings = Settings(data_dir=tmp_path / "data", allow_path=[tmp_path / "allowed"])
    assert execute("dos1", {"scene": scene}, settings=settings)["item"]
    (scene / "tm_B1.TIF").rename(tmp_path / "outside.tif")
    (scene / "tm_B1.TIF").symlink_to(tmp_path / "outside.tif")
    with pytest.raises(errors.AccessDeniedError, match="--allow-path"):
        execute("dos1", {"scene": scene}, settings=settings)


def test_the_database_and_other_jobs_files_are_not_inputs(tmp_path):
    settings = Settings(data_dir=tmp_path / "data")
    assert execute("dos1", {"scene": write_tm(tmp_path / "data/mine")}, settings=settings)["item"]
    for path in (write_tm(tmp_path / "data/staging/another-job/tm"), tmp_path / "data/isolume.db"):
        with pytest.raises(errors.AccessDeniedError, match="server's own files"):
            execute("dos1", {"scene": path}, settings=settings)
