"""Each warning comes with its cause, and stays away from like inputs without it."""

from tests.support.products import BANDS, textured_dn, write_raster
from tests.support.warning_codes import assert_warns


def test_what_ingest_has_to_assume(run, tmp_path):
    def ingest(bands=6, **inputs):
        return run("ingest", scene=write_raster(tmp_path / f"{bands}.tif", textured_dn()[:bands]), **inputs)

    told = ingest(platform="landsat-7", band_names=BANDS)
    assert_warns("bands-assumed", ingest(platform="landsat-7"), told, ", ".join(BANDS))
    assert_warns("unknown-sensor", ingest(platform="cbers-2", band_names=BANDS), told, "landsat-7")
    assert_warns("instrument-assumed", ingest(3, platform="spot-2"), ingest(3, platform="spot-2", instrument="hrv2"))


def test_lines_that_were_made_for_something_else(run, tmp_path):
    def convert(platform, quantity, target="oli"):
        values = textured_dn() if quantity == "dn" else (textured_dn() / 500).astype("float32")
        raster = write_raster(tmp_path / f"{platform}-{quantity}.tif", values, names=BANDS)
        instrument = "etm+" if platform == "landsat-7" else "tm"
        scene = run("ingest", scene=raster, platform=platform, instrument=instrument, quantity=quantity)["item"]["id"]
        return run("cross-calibrate", scene=scene, target=target)

    sound = convert("landsat-7", "surface-reflectance")
    assert_warns("not-surface-reflectance", convert("landsat-7", "toa-reflectance"), sound)
    assert_warns("other-sensor", convert("landsat-5", "surface-reflectance"), sound, "from TM")
    assert_warns("other-sensor", convert("landsat-4", "dn", "etm+"), convert("landsat-5", "dn", "etm+"), "Landsat 4")
