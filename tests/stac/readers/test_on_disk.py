"""A planted product, packed, renamed and re-saved as users do; and bad input."""

import gzip
import io
import json
import pickle
import shutil
import subprocess
import sys
import tarfile
import zipfile

import cloudpickle
import numpy as np
import pytest
from affine import Affine

from isolume.core.errors import AccessDeniedError, LimitExceededError, MissingBandError, UnreadableProductError
from isolume.core.quality import Quality, has_flag
from isolume.processes.loading.sources import input_version
from isolume.stac import open_scene
from isolume.stac.access import Access, archives
from isolume.stac.scene.calibration import to_radiance
from tests.support.products import BIAS, GAIN, TM_NUMBERS, TRANSFORM, textured_dn, write_raster, write_tm

DN = textured_dn()


def resave(folder, values, **options):
    for n, band in zip(TM_NUMBERS, values, strict=True):
        (folder / f"tm_B{n}.TIF").unlink()
        write_raster(folder / f"tm_B{n}.TIF", band, **options)


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


@pytest.fixture
def product(tmp_path):
    return write_tm(tmp_path / "mes scènes !" / "tm")


@pytest.mark.parametrize("kind", ["tar", "gztar", "bztar", "xztar", "zip"])
@pytest.mark.parametrize("inside", [".", "tm"])
def test_an_archive_is_told_by_its_content(product, tmp_path, kind, inside):
    packed = shutil.make_archive(tmp_path / "a", kind, product if inside == "." else product.parent, inside)
    scene = open_scene(shutil.move(packed, tmp_path / "download.dat"))
    copy = pickle.loads(cloudpickle.dumps(scene))
    shutil.rmtree(product)
    for each in (scene, copy):
        np.testing.assert_allclose(
            to_radiance(each).read().values, DN * GAIN[:, None, None] + BIAS[:, None, None], atol=1e-4
        )
    assert scene.bands["red"].file is None


def test_a_compressed_archive_is_unpacked_once(product, tmp_path, monkeypatch, run):
    packed, opened = shutil.make_archive(tmp_path / "a", "gztar", product), []
    monkeypatch.setitem(archives._DECOMPRESSORS, b"\x1f\x8b\x08", lambda file: opened.append(1) or gzip.open(file))  # noqa: SIM115
    monkeypatch.setenv("ISOLUME_BLOCK_SIZE", "32")
    assert run("dos1", scene=packed)["item"] and len(opened) == 1


def test_nested_archives_and_their_limit(product, tmp_path):
    path = shutil.make_archive(tmp_path / "0", "gztar", product)
    for depth in (2, 3, 4):
        with zipfile.ZipFile(tmp_path / f"{depth}.zip", "w") as archive:
            archive.write(path, "inner")
        path = tmp_path / f"{depth}.zip"
    assert (open_scene(tmp_path / "3.zip").read().values == DN).all()
    with pytest.raises(LimitExceededError, match="more than 3 deep"):
        open_scene(path)


def test_letter_case_padding_and_gzipped_bands(product):
    mtl = product / "tm_MTL.txt"
    (product / "notes").write_bytes(b"\xef\xbb\xbf" + mtl.read_bytes().replace(b"\n", b"\r\n") + b"\0" * 9000)
    mtl.unlink()
    (product / "._notes").write_bytes(b"\0\5\26\7")
    (product / "tm_B1.TIF").rename(product / "TM_b1.tif")
    (product / "tm_B2.TIF").rename(product / "tm_B2.tiff")
    (product / "tm_B3.TIF.gz").write_bytes(gzip.compress((product / "tm_B3.TIF").read_bytes()))
    (product / "tm_B3.TIF").unlink()
    for reference in (product, product.parent, product / "notes", product.as_uri()):
        assert (open_scene(reference).read().values == DN).all()


@pytest.mark.parametrize(
    ("dtype", "fill", "tag"),
    [
        ("float32", -3.4028234663852886e38, None),
        ("float64", np.nan, None),
        ("int16", -9999, None),
        ("uint16", 999, 999),
        ("uint8", 0, 255),
        ("uint8", 0, 60),
        ("uint8", 255, 255),
    ],
)
def test_bands_clipped_and_resaved_by_a_gis(product, dtype, fill, tag):
    values = DN[:, 20:, 30:].astype(dtype)
    values[0, 30, 30], values[:, :5] = 255, fill
    moved = Affine(30, 0, TRANSFORM.c + 900, 0, -30, TRANSFORM.f - 600)
    resave(product, values, nodata=tag, transform=moved)
    scene = open_scene(product)
    block = scene.read()
    assert scene.grid.transform == moved and np.isnan(block.values[:, :5]).all()
    assert (block.values[:, 5:] == values[:, 5:]).all() and (values == 60).any()
    assert np.argwhere(has_flag(block.flags, Quality.SATURATED)).tolist() == [[30, 30]]


def test_one_band_on_another_grid(product):
    (product / "tm_B4.TIF").unlink()
    write_raster(product / "tm_B4.TIF", DN[3, 10:], transform=Affine(30, 0, TRANSFORM.c, 0, -30, TRANSFORM.f - 300))
    nir = open_scene(product).read()["nir"]
    assert np.isnan(nir[:10]).all() and (nir[10:] == DN[3, 10:]).all()


def test_bands_that_were_converted_already_are_noticed(product):
    resave(product, (DN / 400).astype("float32"))
    assert [notice.code for notice in open_scene(product).metadata.notices] == ["already-converted"]


def test_the_products_own_gain_wins(product):
    edit(product / "tm_MTL.txt", "RADIANCE_MAXIMUM_BAND_3 = 264.0", "RADIANCE_MAXIMUM_BAND_3 = 125.83")
    band = open_scene(product).bands["red"]
    assert band.radiance.gain == pytest.approx(0.5) and band.sources["radiance"].startswith("MTL")


def test_what_is_found_and_missing_is_said(product, tmp_path):
    write_tm(product.parent / "other", date="1996-01-01")
    with pytest.raises(UnreadableProductError, match="several products: other, tm"):
        open_scene(product.parent)
    (tmp_path / "alone").mkdir()
    shutil.move(product / "tm_MTL.txt", tmp_path / "alone")
    bare = open_scene(product)
    assert bare.names == ["blue", "green", "red", "nir", "swir16", "swir22"] and bare.bands["red"].radiance is None
    for index, path in enumerate(sorted(product.iterdir())):
        path.rename(product / f"part{index}.tif")
    with pytest.raises(UnreadableProductError, match=r"no metadata file.*found part0.tif"):
        open_scene(product)
    with pytest.raises(MissingBandError, match=r"beside tm_MTL.txt; missing are tm_B1.TIF"):
        open_scene(tmp_path / "alone")
    for content, message in (
        (b"", "empty"),
        (b"hello", "not a product"),
        (b"<html>Log in", "web page"),
        (b'{"a', "JSON"),
    ):
        (tmp_path / "x").write_bytes(content)
        with pytest.raises(UnreadableProductError, match=message):
            open_scene(tmp_path / "x")


@pytest.mark.parametrize("kind", ["tar", "gztar", "zip"])
def test_an_archive_that_is_cut_off(product, tmp_path, kind):
    path = tmp_path / shutil.make_archive(tmp_path / "a", kind, product)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(UnreadableProductError, match="damaged or cut off"):
        open_scene(path)


def test_archive_limits_and_escapes(tmp_path):
    def tar_of(*members):
        (tmp_path / "a").write_bytes(gzip.compress(b"".join(member.tobuf() for member in members) + bytes(1024)))
        return tmp_path / "a"

    huge = tarfile.TarInfo("huge")
    huge.size = 1 << 30
    with pytest.raises(LimitExceededError, match="too large unpacked"):
        open_scene(tar_of(huge))
    with pytest.raises(LimitExceededError, match="more than 10,000 members"):
        open_scene(tar_of(*[tarfile.TarInfo("a")] * 10_001))
    for name in ("../out", "a/../../out", str(tmp_path / "out"), "..\\out"):
        with pytest.raises(UnreadableProductError, match="outside its folder"):
            open_scene(tar_of(tarfile.TarInfo(name)))
    assert [path.name for path in tmp_path.iterdir()] == ["a"]


def test_a_link_in_an_archive_is_not_followed(product, tmp_path):
    (product / "tm_B1.TIF").rename(tmp_path / "outside.tif")
    (product / "tm_B1.TIF").symlink_to(tmp_path / "outside.tif")
    assert open_scene(shutil.make_archive(tmp_path / "a", "tar", product)).missing_bands == {"blue": "tm_B1.TIF"}


def test_xml_entities_and_depth(tmp_path):
    root, path = "<LANDSAT_METADATA_FILE>{}</LANDSAT_METADATA_FILE>", tmp_path / "a_MTL.xml"
    for entity in ('"aaaa"', f'SYSTEM "{path.as_uri()}"'):
        path.write_text(f"<!DOCTYPE a [<!ENTITY e {entity}>]>{root.format('&e;')}")
        with pytest.raises(UnreadableProductError, match="entities"):
            open_scene(path)
    path.write_text(root.format("<a>" * 100 + "</a>" * 100))
    with pytest.raises(LimitExceededError, match="nested more than 64"):
        open_scene(path)


def test_a_file_cannot_lead_outside_the_allowed_places(product, tmp_path):
    outside, access = write_raster(tmp_path / "outside.tif", DN[0]), Access((product,), ())
    for name in ("../../outside.tif", str(outside)):
        edit(product / "tm_MTL.txt", '"tm_B1.TIF"', f'"{name}"')
        assert "blue" in open_scene(product, access=access).missing_bands
        edit(product / "tm_MTL.txt", f'"{name}"', '"tm_B1.TIF"')
        item = {"type": "Feature", "id": "a", "properties": {}, "assets": {"red": {"href": name}}}
        (product / "item.json").write_text(json.dumps(item))
        with pytest.raises(AccessDeniedError):
            open_scene(product / "item.json", access=access)
    source = f"<SimpleSource><SourceFilename>{outside}</SourceFilename></SimpleSource>"
    (product / "v.tif").write_text(
        f'<VRTDataset rasterXSize="9" rasterYSize="9"><VRTRasterBand>{source}</VRTRasterBand></VRTDataset>'
    )
    with pytest.raises(AccessDeniedError, match="is a VRT whose source cannot be read"):
        open_scene(product / "v.tif", access=access)
    (product / "tm_B2.TIF.aux.xml").symlink_to(outside)
    with pytest.raises(AccessDeniedError):
        open_scene(product / "tm_B2.TIF", access=access)


def test_a_version_changes_with_any_file_of_the_product(product):
    versions = [input_version(str(path), Access()) for path in (product, product / "tm_MTL.txt")]
    (product / "unrelated.csv").write_text("a,b")
    assert all(versions) and versions[0] == input_version(str(product), Access())
    resave(product, DN + 1)
    assert not {input_version(str(path), Access()) for path in (product, product / "tm_MTL.txt")} & {None, *versions}
    assert input_version(str(product / "unrelated.csv"), Access()) and not input_version("/nowhere", Access())


def test_the_item_of_a_source_describes_it(run, product, tmp_path, validate_item):
    item = run("radiance", scene=shutil.make_archive(tmp_path / "a", "zip", product))["item"]
    with open(next(link["href"] for link in item["links"] if link["rel"] == "derived_from")) as file:
        source = json.load(file)
    validate_item(source)
    assert source["properties"]["isolume:calibration"]["red"]["radiance_gain"] == pytest.approx(GAIN[2])
    assert run("toa-reflectance", scene=source["id"])["item"]


def test_the_inspect_command(tmp_path):
    mtl = shutil.move(write_tm(tmp_path / "tm", sun_elevation=-5) / "tm_MTL.txt", tmp_path)

    def inspect(*arguments):
        return subprocess.run(
            [sys.executable, "-m", "isolume.server", "inspect", *arguments], capture_output=True, text=True
        )

    found = json.load(io.StringIO(inspect(mtl, "--json").stdout))
    keys = ("platform", "instrument", "datetime", "sun_elevation", "sun_azimuth", "quantity")
    assert [found[key] for key in keys] == ["landsat-5", "tm", "1995-07-04T16:30:00.123456Z", -5, 125, "dn"]
    assert found["bands"]["nir"]["radiance_bias"] == pytest.approx(BIAS[3])
    assert [warning["code"] for warning in found["warnings"]] == ["night-scene", "bands-missing"]
    assert "radiance_gain from MTL" in inspect(mtl).stdout
    assert inspect(str(tmp_path / "nothing")).returncode == 2
