"""Band identity, quality layers and scale of plain stacks. What each band holds is planted."""

import json
from datetime import UTC, datetime

import numpy as np
import pytest
import rasterio
import rasterio.shutil
from affine import Affine

from isolume.core.errors import MissingBandError
from isolume.core.quality import Quality
from isolume.server.cli.commands import inspect
from isolume.stac import open_scene
from isolume.stac.readers.clues.dates import date_in, period_in
from tests.support.products import write_raster
from tests.support.stacks import CLOUD_PATCH, SIX, STORAGES, described, inferred, notices, reflectance, write_stack

FOUR = SIX[:4]
OLI_QA, TM_QA = np.where(CLOUD_PATCH, 22280, 21824), np.where(CLOUD_PATCH, 5896, 5440)
SCL, QA60 = np.where(CLOUD_PATCH, 9, 4), np.where(CLOUD_PATCH, 1024, 0)
SR, TOA = "surface-reflectance", "toa-reflectance"


@pytest.mark.parametrize(
    ("name", "bands"),
    [
        ("a", described("B1 B2 B3 B4 B5 B7")),
        ("a", described("B2 B3 B4 B5 B6 B7")),
        ("a", described("B8 B4 B3 B2", FOUR[::-1])),
        ("a", described("B02 B03 B04 B08", FOUR)),
        ("a", described("B3 B11", ["green", "swir16"])),
        ("a", described("B4 B8A B12", ["red", "nir08", "swir22"])),
        ("a", described("B2_median B3_median B4_median B8_median B11_median B12_median")),
        ("a", described("band_1 band_2 band_3 band_4 band_5 band_7")),
        ("LE07_015032_20020720", described("B3 B4", ["red", "nir"])),
        ("LC08_015032_20150720", described("B4 B5", ["red", "nir"])),
        ("landsat5_1995", described("B4 B3 B2", ["nir", "red", "green"])),
        ("S2_export", described("B4 B3 B2", ["red", "green", "blue"])),
        ("a", {"B4 nir": "nir", "B3 red": "red"}),
        ("a", {"Near Infrared": "nir", "Red": "red", "SWIR 1": "swir16", "Coastal aerosol": "coastal"}),
        ("a", described("R G B N", ["red", "green", "blue", "nir"])),
        (
            "a",
            described("nbart_red nbart_nir_1 nbart_nir_2 nbart_swir_2 nbart_swir_3", ["red", "nir", "nir08", *SIX[4:]]),
        ),
        ("a", described("RED BROADNIR", ["red", "nir"])),
        ("a", {"B4, central wavelength 665 nm": "red", "B5, central wavelength 705 nm": "rededge1"}),
        ("a", described("rhos_492 rhos_560 rhos_665 rhos_833", FOUR)),
        ("a", {"Layer (Band 1:LT05_L1TP_015032_B3.TIF)": "red", "Layer (Band 1:LT05_L1TP_015032_B4.TIF)": "nir"}),
    ],
)
def test_bands_get_the_names_of_what_they_hold(tmp_path, name, bands):
    scene = open_scene(write_stack(tmp_path / f"{name}.tif", bands))
    assert scene.names == list(bands.values()) and not notices(scene)


def test_names_from_the_files_name_alone(tmp_path):
    stored = STORAGES["10000"](reflectance(FOUR))
    assert open_scene(write_raster(tmp_path / "S2A_B02_B03_B04_B08.tif", stored)).names == FOUR
    assert open_scene(write_raster(tmp_path / "20230801_080000_0f22_3B_AnalyticMS_SR.tif", stored)).names == FOUR
    assert open_scene(write_raster(tmp_path / "LE07_L1TP_015032_20020720_B4.TIF", stored[3])).names == ["nir"]
    for name in ("LC08_stack", "red_river"):
        assert open_scene(write_raster(tmp_path / f"{name}.tif", stored[: 1 if "red" in name else 4])).names[0] == "b1"


@pytest.mark.parametrize(("unit", "factor"), [("Micrometers", 1), ("Nanometers", 1000), ("Unknown", 1000)])
def test_an_envi_header_gives_wavelengths_scale_and_time(tmp_path, unit, factor):
    names, centres = ["nir", "red", "swir16", "blue"], np.array([0.835, 0.66, 1.65, 0.485])
    source = write_raster(tmp_path / "source.tif", STORAGES["10000 signed"](reflectance(names)))
    rasterio.shutil.copy(source, tmp_path / "a.dat", driver="ENVI")
    with (tmp_path / "a.hdr").open("a") as header:
        header.write(f"wavelength units = {unit}\nwavelength = {{{', '.join(map(str, centres * factor))}}}\n")
        header.write(
            "reflectance scale factor = 10000\nacquisition time = 2002-07-20T15:30:00Z\nsun elevation = 61.4\n"
        )
    scene = open_scene(tmp_path / "a.dat")
    assert [band.wavelength_um for band in scene.bands.values()] == pytest.approx(centres) and scene.names == names
    np.testing.assert_allclose(scene.read().values, reflectance(names), atol=1e-6)
    assert (scene.metadata.datetime.hour, scene.metadata.sun_elevation) == (15, 61.4)


@pytest.mark.parametrize("labels", ["B2 B3 B4 B5", "B1 B2 B3 B4"])
def test_numbers_that_several_sensors_share_are_not_guessed(tmp_path, labels):
    scene = open_scene(write_stack(tmp_path / "a.tif", described(labels, FOUR)))
    assert scene.names == ["b1", "b2", "b3", "b4"] and notices(scene) == {"bands-ambiguous"}
    assert "platform" in scene.metadata.notices[0].message


def test_a_panchromatic_band_8_is_not_taken_for_near_infrared(tmp_path):
    bands = described("B2 B3 B4 B8", [*SIX[:3], "pan"])
    assert "nir" not in open_scene(write_stack(tmp_path / "a.tif", bands, "fraction")).names
    fine = Affine(10, 0, 500_000, 0, -10, 4_500_000)
    assert "nir" in open_scene(write_stack(tmp_path / "b.tif", bands, transform=fine)).names


@pytest.mark.parametrize("labels", ["Band_1 Band_2 Band_3 Band_4", "b1 b2 b3 b4", "Layer_1 Layer_2 Layer_3 Layer_4"])
def test_mere_counting_is_no_label(tmp_path, labels):
    scene = open_scene(write_stack(tmp_path / "LC08_stack.tif", described(labels, FOUR)))
    assert scene.names == ["b1", "b2", "b3", "b4"] and not notices(scene)


def test_an_unknown_label_leaves_the_others_and_every_way_to_select(tmp_path):
    scene = open_scene(
        write_stack(tmp_path / "S2_a.tif", described("B4 mystery B8 B2", ["red", "green", "nir", "blue"]))
    )
    assert scene.names == ["red", "b2", "nir", "blue"]
    ways = {"b1": "red", "b4": "blue", "B4": "red", "B04": "red", "B8": "nir", "NIR": "nir", "Mystery": "b2"}
    assert {way: scene.select([way]).names[0] for way in ways} == ways
    with pytest.raises(MissingBandError, match=r"no band 'B5'; it has red \(B4\), b2 \(mystery\)"):
        scene.select(["B5"])


@pytest.mark.parametrize(
    ("name", "labels", "storage", "layers", "quantity"),
    [
        ("a", "SR_B2 SR_B3 SR_B4 SR_B5 SR_B6 SR_B7", "collection 2", {"ST_B10": 44000, "QA_PIXEL": OLI_QA}, SR),
        ("a", "SR_B1 SR_B2 SR_B3 SR_B4", "collection 2", {"QA_PIXEL": TM_QA, "ST_B6": 44000, "SR_CLOUD_QA": 0}, SR),
        ("a", "SR_B2 SR_B3 SR_B4 SR_B5", "fraction", {"QA_PIXEL": OLI_QA, "NDVI": 0.5, "elevation": 900}, SR),
        ("a", "SR_B2 SR_B3 SR_B4 SR_B5", "10000", {"QA_PIXEL": OLI_QA, "QA_RADSAT": 0}, SR),
        ("a", "B2 B3 B4 B5", "fraction", {"QA_PIXEL": OLI_QA, "SZA": 3500, "SAA": 14000}, TOA),
        ("a", "B2 B3 B4 B5", "10000 signed", {"pixel_qa": np.where(CLOUD_PATCH, 480, 322), "sr_aerosol": 66}, SR),
        ("a", "B2 B3 B4 B8", "10000", {"AOT": 90, "WVP": 1500, "SCL": SCL, "TCI_R": 80, "MSK_CLDPRB": 0}, SR),
        ("a", "B2 B3 B4 B8", "fraction", {"SCL": SCL / 1e4, "QA60": 0}, SR),
        ("toa", "B2 B3 B4 B8", "10000", {"QA10": 0, "QA20": 0, "QA60": QA60}, TOA),
        ("S2B_MSIL2A_20230801T074619_N0509", "B2 B3 B4 B8", "10000 + 1000", {"SCL": SCL}, SR),
        ("S2B_MSIL2A_20230801T074619_N0509", "B2 B3 B4 B8", "10000", {"SCL": SCL}, SR),
        ("HLSL30", "B2 B3 B4 B5", "fraction", {"Fmask": np.where(CLOUD_PATCH, 2, 0)}, SR),
        ("a", "nbart_blue nbart_green nbart_red nbart_nir", "10000 signed", {"oa_fmask": CLOUD_PATCH + 1}, SR),
    ],
)
def test_an_export_gives_its_planted_reflectance_and_cloud(tmp_path, name, labels, storage, layers, quantity):
    names = SIX[: len(labels.split())]
    scene = open_scene(write_stack(tmp_path / f"{name}.tif", described(labels, names), storage, layers=layers))
    block = scene.read()
    assert (scene.names, scene.quantity) == (names, quantity) and scene.metadata.cloud_mask
    np.testing.assert_allclose(block.values, reflectance(names), atol=2e-5)
    np.testing.assert_array_equal(block.flags, CLOUD_PATCH * Quality.CLOUD)
    assert notices(scene) == ({"bands-unused"} if "elevation" in layers else set())
    assert {"quantity", "quality"} <= inferred(scene).keys()
    if "SZA" in layers:
        assert (scene.metadata.sun_elevation, scene.metadata.sun_azimuth) == (55, 140)


@pytest.mark.parametrize(
    ("name", "labels", "storage", "layers", "quantity", "warning"),
    [
        ("a", "blue green red nir", "fraction", {}, SR, "quantity-assumed"),
        ("a", "B2 B3 B4 B8", "10000", {"QA60": 0}, SR, "quantity-assumed"),
        ("a", "B2 B3 B4 B8", "10000 + 1000", {"SCL": 4}, SR, "offset-unknown"),
        ("LC08", "SR_B2 SR_B3 SR_B4 SR_B5", "bytes", {}, "dn", "scale-unknown"),
        ("a", "blue green red nir", "10000", {"cloud_mask": 0}, "dn", "quality-unread"),
        ("a", "blue green red nir", "bytes", {"Fmask": CLOUD_PATCH + 1}, "dn", "quality-assumed"),
        ("LC08", "SR_B2 SR_B3 SR_B4 SR_B5", "fraction", {"QA_PIXEL": OLI_QA * 2.75e-5 - 0.2}, SR, "quality-unread"),
        ("a", "blue green red nir", "10000", {}, "dn", None),
        ("LC08_L1TP", "B2 B3 B4 B5", "collection 2", {"QA_PIXEL": OLI_QA}, "dn", None),
    ],
)
def test_what_the_evidence_leaves_open_is_said(tmp_path, name, labels, storage, layers, quantity, warning):
    scene = open_scene(write_stack(tmp_path / f"{name}.tif", described(labels, FOUR), storage, layers=layers))
    assert (scene.names, scene.quantity, notices(scene)) == (FOUR, quantity, {warning} - {None})


def test_the_cirrus_band_shows_sentinel_2s_offset(tmp_path):
    bands = described("B4 B8 B10", ["red", "nir", "cirrus"])
    scene = open_scene(write_stack(tmp_path / "tile_L1C.tif", {**bands, "B8A": "nir08"}, "10000 + 1000"))
    assert scene.quantity == TOA and not notices(scene)
    np.testing.assert_allclose(scene.read()["red"], reflectance(["red"])[0], atol=1e-6)


@pytest.mark.parametrize(("side", "is_used"), [("field_SCL", True), ("field_clip_SCL_20m", True), ("other_SCL", False)])
def test_a_quality_layer_beside_its_stack(tmp_path, side, is_used):
    write_raster(tmp_path / f"{side}.tif", SCL.astype("uint8"))
    scene = open_scene(write_stack(tmp_path / "field.tif", described("B2 B3 B4 B8", FOUR)))
    np.testing.assert_array_equal(scene.read().flags != 0, CLOUD_PATCH & is_used)
    assert (open_scene(tmp_path / f"{side}.tif").read()["b1"] == SCL).all()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("scene 2002-07-20", (2002, 7, 20, 12)),
        ("LC08_L2SP_008059_20191201_20200825_02_T1", (2019, 12, 1, 12)),
        ("S2A_MSIL1C_20210908T042701_N0301", (2021, 9, 8, 4, 27, 1)),
        ("LT50900812009097ASA00", (2009, 4, 7, 12)),
        ("HLS.S30.T19HDD.2016051T143000.v2.0", (2016, 2, 20, 14, 30)),
        ("MOD09GA.A2008296.h14v17.006.2015181011753", (2008, 10, 22, 12)),
        ("X2001.05.17", (2001, 5, 17, 12)),
        ("tile_20231301", None),
        ("120020720", None),
        ("01-02-2003", None),
    ],
)
def test_dates_in_names(text, expected):
    assert date_in(text) == (expected and datetime(*expected, tzinfo=UTC))


def test_years_and_months():
    assert [f"{period_in(text):%F}" for text in ("1984", "NBR_2001", "2020-03")] == [
        "1984-07-01",
        "2001-07-01",
        "2020-03-15",
    ]
    assert period_in("B2010x") is None


def test_inspect_shows_each_inference_with_its_evidence(tmp_path, capsys):
    path = tmp_path / "LC08_008059_20191201.tif"
    write_stack(path, described("SR_B4 SR_B5", ["red", "nir"]), "collection 2", layers={"QA_PIXEL": OLI_QA})
    inspect.command(str(path), as_json=True)
    found = json.loads(capsys.readouterr().out)
    evidence = {each["subject"]: each["evidence"] for each in found["inferences"]}
    assert evidence.keys() == {"sensor", "bands", "quantity", "quality", "datetime"} and list(found["bands"]) == [
        "red",
        "nir",
    ]
    assert "SR_B4" in evidence["quantity"] and found["bands"]["red"]["scale"] == 2.75e-5
    inspect.command(str(path))
    text = capsys.readouterr().out
    assert "Inferred datetime: 2019-12-01 12:00 UTC. Evidence: the file's name." in text


@pytest.mark.parametrize(("fill", "is_masked"), [(0, False), (65535, False), (3, True)])
def test_fill_does_not_hide_the_scale(tmp_path, fill, is_masked):
    stored = np.where(CLOUD_PATCH, fill, STORAGES["collection 2"](reflectance(["blue", "red"]))).astype("uint16")
    path = write_raster(tmp_path / "LC08.tif", stored, names=["SR_B2", "SR_B4"])
    if is_masked:
        with rasterio.open(path, "r+") as dataset:
            dataset.write_mask(~CLOUD_PATCH)
    assert open_scene(path).bands["red"].scale.offset == -0.2


def test_deep_shadow_does_not_make_collection_2_look_like_reflectance_times_10000(tmp_path):
    stored = np.where(CLOUD_PATCH, 3000, STORAGES["collection 2"](reflectance(["blue", "red", "nir"])))
    names = ["SR_B2", "SR_B4", "SR_B5"]
    assert open_scene(write_raster(tmp_path / "LC08.tif", stored, names=names)).bands["red"].scale.offset == -0.2
    assert notices(open_scene(write_raster(tmp_path / "LC08.tif", stored[:2], names=names[:2]))) == {"scale-unknown"}


@pytest.mark.parametrize(
    "bands",
    [
        described("TM1 TM2 TM3 TM4 TM5 TM7"),
        described("Blue Green Red NearInfrared ShortWaveInfrared_1 ShortWaveInfrared_2"),
        described("482 561 655 865 1609 2201"),
        described("XS3 XS2 XS1 SWIR", ["nir", "red", "green", "swir16"]),
    ],
)
def test_labels_of_other_programs(tmp_path, bands):
    assert open_scene(write_stack(tmp_path / "stack.tif", bands)).names == list(bands.values())


@pytest.mark.parametrize("pattern", ["clipB{}.tif", "B{}_Red_River.tif", "L71195025_02520010730_B{}0.TIF"])
def test_band_files_with_awkward_names(tmp_path, pattern):
    for number, name in zip("123457", SIX, strict=True):
        write_stack(tmp_path / pattern.format(number), {"": name}, "bytes")
    scene = open_scene(tmp_path)
    assert scene.names == SIX
    np.testing.assert_array_equal(scene.read().values, np.rint(reflectance(SIX) * 400))


def test_a_landsat_name_with_sr_tells_the_scale_of_renamed_bands(tmp_path):
    scene = open_scene(write_stack(tmp_path / "Landsat8_SR_2020.tif", described(" ".join(SIX)), "collection 2"))
    np.testing.assert_allclose(scene.read().values, reflectance(SIX), atol=2e-5)
