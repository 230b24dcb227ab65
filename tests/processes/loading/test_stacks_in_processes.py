"""What processes make of stacks: pairing, `ingest`, masks, undeclared fill, and the former keys. Truth is planted."""

import numpy as np
import pytest
from pyproj import Transformer

from isolume.core.errors import InvalidParameterError, MissingBandError, MissingMetadataError
from isolume.core.quality import Quality
from isolume.stac import open_scene
from isolume.stac.scene.fill import without_undeclared_fill
from isolume.stac.scene.grid import Window
from tests.support.products import TRANSFORM, stored, values, warning_codes, write_raster
from tests.support.stacks import CLOUD_PATCH, SHAPE, SIX, STORAGES, described, reflectance, write_stack

FOUR = SIX[:4]
COLLAR = np.add.outer(np.arange(SHAPE[0]), np.arange(SHAPE[1])) < 14
TM, OLI = described("B1 B2 B3 B4 B5 B7"), described("B2 B3 B4 B5 B6 B7")


def differences(run, before, after, **inputs):
    results = run("difference", before=before, after=after, **inputs)
    assets = results["item"]["assets"]
    keys = [key for key, asset in assets.items() if "after − before" in asset["title"] and asset["roles"] != ["alias"]]
    return {key: np.abs(values(results["item"], key)).max() for key in keys}, warning_codes(results)


@pytest.mark.parametrize(
    ("before", "after", "names", "warnings"),
    [
        (TM, OLI, SIX, set()),
        (described("VV VH", FOUR[:2]), described("VH VV", FOUR[1::-1]), ["b1", "b2"], set()),
        (
            described("red x nir y", FOUR),
            described("y nir z red", ["nir", "red", "green", "blue"]),
            ["red", "nir", "b4"],
            set(),
        ),
        (
            described("B2 B3 B4 B5", FOUR),
            described("B5 B4 B3 B2", FOUR[::-1]),
            ["b1", "b2", "b3", "b4"],
            {"bands-ambiguous"},
        ),
        (
            described("blue green red nir", FOUR),
            described("B5 B4 B3 B2", FOUR[::-1]),
            FOUR,
            {"bands-ambiguous", "bands-assumed"},
        ),
        (described("red nir", FOUR[2:]), described("B8A B4", ["nir", "red"]), ["red", "nir"], set()),
        (described("one two", FOUR[:2]), described("uno dos", FOUR[:2]), ["b1", "b2"], {"bands-by-position"}),
    ],
)
def test_dates_are_paired_by_meaning(run, tmp_path, before, after, names, warnings):
    found = differences(run, write_stack(tmp_path / "a.tif", before), write_stack(tmp_path / "b.tif", after))
    assert found == (dict.fromkeys(names, 0), warnings)


def test_numbers_of_unknown_sensors_are_not_paired(run, tmp_path):
    pair = [
        write_stack(tmp_path / f"{n}.tif", described(text, FOUR))
        for n, text in enumerate(["B1 B2 B3 B4", "B2 B3 B4 B5"])
    ]
    with pytest.raises(MissingBandError, match="Give each scene's platform to `ingest`"):
        differences(run, *pair)
    ingested = [run("ingest", scene=path, platform=f"landsat-{n}") for path, n in zip(pair, (7, 8), strict=True)]
    assert not any(map(warning_codes, ingested))
    assert differences(run, *(each["item"]["id"] for each in ingested))[0] == dict.fromkeys(FOUR, 0)


def test_hls_pairs_sentinel_2s_band_8a_with_landsats_near_infrared(run, tmp_path):
    landsat = write_stack(tmp_path / "HLS.L30.tif", described("B04 B05", ["red", "nir08"]))
    sentinel = write_stack(tmp_path / "HLS.S30.tif", described("B04 B08 B8A", ["red", "nir", "nir08"]))
    assert differences(run, landsat, sentinel)[0] == {"red": 0, "nir": 0}


def test_results_answer_to_the_former_keys(run, tmp_path):
    scenes = [write_stack(tmp_path / f"{seed}.tif", described("B4 B3 B2 B8", [*SIX[2::-1], "nir"])) for seed in (0, 1)]
    results = run("ridge", scenes=scenes)
    item, bands = results["items"]["features"][1], results["report"]["scenes"][1]["bands"]
    assert item["assets"]["b1"]["href"] == item["assets"]["red"]["href"] and bands["b4"] == bands["nir"]
    assert open_scene(item).names == ["red", "green", "blue", "nir"]
    again = run("ingest", scene=item["id"], bands="b1,b4")
    assert set(again["report"]["bands"]) == {"red", "nir", "b1", "b4"} and warning_codes(again) == {"bands-by-position"}
    np.testing.assert_allclose(values(again["item"], "b4"), reflectance(["nir"])[0] * 1e4, atol=0.5)
    assert "b1" in run("difference", before=scenes[0], after=scenes[1])["item"]["assets"]


def test_ingest_does_not_guess_against_a_label(run, tmp_path):
    path = write_stack(tmp_path / "a.tif", described("B7 B5 B4 B3 B2 B1", SIX[::-1]), "bytes")
    results = run("ingest", scene=path, platform="landsat-5")
    assert (values(results["item"], "red") == STORAGES["bytes"](reflectance(["red"]))).all()
    assert not warning_codes(results) and "b1" not in results["item"]["assets"]
    for inputs in ({"band_names": SIX}, {"platform": "landsat-8"}):
        assert warning_codes(run("ingest", scene=path, **inputs)) == {"bands-against-labels"}
    with pytest.raises(InvalidParameterError, match="Correct the platform"):
        run("ingest", scene=path, platform="spot-5", instrument="hrg1")


def test_ingest_turns_a_band_named_as_a_quality_layer_into_flags(run, tmp_path):
    stack = np.array([*STORAGES["10000"](reflectance(["red", "nir"])), np.where(CLOUD_PATCH, 9, 4)], "uint16")
    item = run("ingest", scene=write_raster(tmp_path / "a.tif", stack), band_names="red,nir,SCL")["item"]
    assert "scl" not in item["assets"] and (stored(item, "quality") == CLOUD_PATCH * Quality.CLOUD).all()


@pytest.mark.parametrize("storage", ["fraction", "10000", "collection 2", "bytes"])
def test_ingest_finds_the_scale_of_declared_reflectance_or_asks(run, tmp_path, storage):
    path = write_raster(tmp_path / "a.tif", STORAGES[storage](reflectance(FOUR)))
    if storage == "bytes":
        with pytest.raises(InvalidParameterError, match=r"scale=0\.0001"):
            run("ingest", scene=path, quantity="surface-reflectance")
        return
    results = run("ingest", scene=path, quantity="surface-reflectance")
    np.testing.assert_allclose(values(results["item"], "b4"), reflectance(["nir"])[0], atol=1e-6)
    assert warning_codes(results) == (set() if storage == "fraction" else {"scale-inferred"})


def test_what_is_given_to_ingest_replaces_what_was_inferred(run, tmp_path):
    path = write_stack(tmp_path / "LC08.tif", described("SR_B4 SR_B5", FOUR[2:]), "collection 2")
    numbers = STORAGES["collection 2"](reflectance(["red"]))[0]
    assert (values(run("ingest", scene=path, quantity="dn")["item"], "red") == numbers).all()
    np.testing.assert_allclose(values(run("ingest", scene=path, scale=1e-5)["item"], "red"), numbers * 1e-5, atol=6e-5)


def test_reflectance_of_an_unknown_level_is_not_corrected_for_the_atmosphere(run, tmp_path):
    with pytest.raises(MissingMetadataError, match="does not say whether at the surface"):
        run("toa-reflectance", scene=write_stack(tmp_path / "a.tif", described("red nir", FOUR[2:]), "fraction"))


@pytest.mark.parametrize(
    ("name", "label", "clear", "cloud"),
    [
        ("x_QA_PIXEL", "", 21824, 22280),
        ("m", "SCL", 4, 9),
        ("HLS.S30.x.Fmask", "", 64, 66),
        ("m", "", 0, 1),
        ("scl_clouds", "", 0, 1),
        ("fmask_mask", "", 0, 1),
        ("my_state", "", 0, 8),
    ],
)
def test_a_quality_layer_as_mask(run, tmp_path, name, label, clear, cloud):
    mask = write_raster(tmp_path / f"{name}.tif", np.where(CLOUD_PATCH, cloud, clear).astype("uint16"), names=[label])
    pair = {key: write_stack(tmp_path / f"{key}.tif", TM) for key in ("before", "after")}
    np.testing.assert_array_equal(stored(run("difference", **pair, mask=mask)["item"], "change") == 255, CLOUD_PATCH)
    flags = stored(run("ingest", scene=pair["before"], mask=mask)["item"], "quality")
    np.testing.assert_array_equal(flags, CLOUD_PATCH * Quality.CLOUD * bool(clear))


def test_a_mask_of_several_unknown_bands_is_refused(run, tmp_path):
    scene = write_stack(tmp_path / "a.tif", TM)
    with pytest.raises(InvalidParameterError, match=r"mask: m has 3 bands .* no known quality layer"):
        run("ingest", scene=scene, mask=write_raster(tmp_path / "m.tif", np.ones((3, *SHAPE), "uint8")))


@pytest.mark.parametrize("mask", ["shadow, snow", " Shadow ,SNOW,", ["shadow, snow"], ["shadow", " snow"]])
def test_flags_are_listed_as_bands_are(run, tmp_path, mask):
    classes = np.where(CLOUD_PATCH, 9, np.where(COLLAR, 3, 4))
    pair = {
        key: write_stack(tmp_path / f"{key}.tif", {"B4": "red"}, layers={"SCL": classes}) for key in ("before", "after")
    }
    np.testing.assert_array_equal(stored(run("difference", **pair, mask=mask)["item"], "change") == 255, COLLAR)
    with pytest.raises(InvalidParameterError, match="'shade' is not a flag"):
        run("difference", **pair, mask="cloud, shade")


def test_a_zero_collar_is_no_data_in_a_correction_unless_it_is_called_ground(run, tmp_path):
    dn = STORAGES["bytes"](reflectance(SIX))
    scenes = [write_raster(tmp_path / "a.tif", dn), write_raster(tmp_path / "b.tif", np.where(COLLAR, 0, dn + 11))]
    results = run("ridge", scenes=scenes, bands="b4")
    np.testing.assert_allclose(values(results["items"]["features"][1], "b4"), np.where(COLLAR, np.nan, dn[3]), atol=0.1)
    assert "undeclared-fill" in warning_codes(results)
    assert not values(run("ingest", scene=scenes[1], mask="none")["item"], "b4")[COLLAR].any()


@pytest.mark.parametrize(
    ("image", "where", "number", "is_fill"),
    [
        (STORAGES["10000"](reflectance(["nir"])), COLLAR, 0, True),
        (STORAGES["10000 signed"](reflectance(["nir"])), COLLAR[::-1, ::-1], -9999, True),
        (STORAGES["fraction"](reflectance(["nir"]) - 0.32003), COLLAR, 0, True),
        (STORAGES["10000"](reflectance(FOUR)), COLLAR[::-1], 65535, True),
        (STORAGES["10000"](reflectance(FOUR)), CLOUD_PATCH, 0, True),
        (STORAGES["bytes"](reflectance(SIX[:3])), COLLAR, 0, True),
        (STORAGES["bytes"](reflectance(SIX[:3])), CLOUD_PATCH, 0, False),  # dark water in a picture
        (np.random.default_rng(0).integers(1, 6, (1, *SHAPE), "uint8"), COLLAR, 0, False),  # classes
        (np.random.default_rng(0).integers(1, 99, (1, *SHAPE), "uint8"), COLLAR, 0, False),  # a cover in percent
    ],
)
def test_what_is_taken_for_undeclared_fill(tmp_path, image, where, number, is_fill):
    scene, seen = without_undeclared_fill(open_scene(write_raster(tmp_path / "a.tif", np.where(where, number, image))))
    assert seen == (number if is_fill else None)
    np.testing.assert_array_equal(np.isnan(scene.read().values[-1]), where & is_fill)


def test_a_large_scene_is_opened_from_a_few_pixels_and_no_hole_is_missed(tmp_path, monkeypatch):
    from isolume.stac.formats.rasters import RasterFile

    image = np.tile(STORAGES["10000"](reflectance(FOUR)), (1, 30, 25))
    image[:, 100:104, 900:904] = 0
    path = write_raster(tmp_path / "S2A_MSIL2A.tif", image, names=["B2", "B3", "B4", "B8"], tiled=True)
    read, decode = [], RasterFile._decode
    monkeypatch.setattr(RasterFile, "_decode", lambda *call: read.append(np.prod(call[2].shape)) or decode(*call))
    scene = without_undeclared_fill(open_scene(path))[0]
    assert scene.quantity == "surface-reflectance" and sum(read) < 0.1 * image[0].size
    assert np.isnan(scene.select(["red"]).read(Window(98, 898, 8, 8)).values).sum() == 16


def test_an_item_with_former_keys_is_valid_stac(run, tmp_path, validate_item):
    item = run("ingest", scene=write_stack(tmp_path / "a.tif", TM))["item"]
    assert item["assets"]["b4"]["isolume:alias_of"] == "nir"
    validate_item(item)


def test_an_export_with_a_quality_band_as_mask(run, tmp_path):
    mask = write_stack(tmp_path / "m.tif", described("B4 B8", FOUR[2:]), layers={"SCL": np.where(CLOUD_PATCH, 9, 4)})
    pair = {key: write_stack(tmp_path / f"{key}.tif", TM) for key in ("before", "after")}
    np.testing.assert_array_equal(stored(run("difference", **pair, mask=mask)["item"], "change") == 255, CLOUD_PATCH)


@pytest.mark.parametrize(
    ("number", "dtype", "nodata"), [(-9999, "int16", 0), (3.4e38, "float32", None), (0, "uint16", None)]
)
@pytest.mark.parametrize("other", ["thermal", "elevation"])
def test_a_collar_is_found_whatever_the_tag_and_the_other_bands_say(run, tmp_path, number, dtype, nodata, other):
    collar = np.add.outer(*map(np.arange, SHAPE)) < 15
    image = np.array([*np.where(collar, number, np.rint(reflectance(SIX) * 1e4)), np.full(SHAPE, 149)], dtype)
    results = run("ingest", scene=str(write_raster(tmp_path / "a.tif", image, names=[*SIX, other], nodata=nodata)))
    assert (np.isnan(values(results["item"], "red")) == collar).all()
    assert "undeclared-fill" in warning_codes(results)


def test_plain_fractions_keep_their_precision_through_a_chain(run, tmp_path):
    planted = (reflectance(SIX) * 1.00013).astype("float32")
    path = str(write_raster(tmp_path / "a.tif", planted, names=SIX))
    first = run("ingest", scene=path)["item"]
    normalized = run("ridge", scenes=[first["id"], str(write_raster(tmp_path / "b.tif", planted * 1.1, names=SIX))])
    for item in (first, run("mosaic", scenes=[first["id"], path])["item"], *normalized["items"]["features"]):
        assert stored(item, "red").dtype == "float32"
        np.testing.assert_allclose(stored(item, "red"), planted[2], atol=5e-6)
    assert stored(run("ingest", scene=path, quantity="surface-reflectance")["item"], "red").dtype == "int16"


def test_an_empirical_line_is_fitted_to_the_stored_numbers_of_an_export(run, tmp_path):
    path = write_stack(tmp_path / "a.tif", described("SR_B2 SR_B3 SR_B4 SR_B5 SR_B6 SR_B7"), "collection 2")
    red, to_degrees = reflectance(["red"])[0], Transformer.from_crs(32614, 4326, always_xy=True)
    rows = ["lon,lat,b3"]
    for row, col in (np.unravel_index(place, SHAPE) for place in (red.argmin(), red.argmax())):
        lon, lat = to_degrees.transform(*TRANSFORM @ (col + 0.5, row + 0.5))
        rows.append(f"{lon},{lat},{red[row, col]}")
    (tmp_path / "targets.csv").write_text("\n".join(rows))
    results = run("empirical-line", scene=str(path), targets=str(tmp_path / "targets.csv"))
    assert results["report"]["bands"]["b3"]["gain"] == pytest.approx(2.75e-5, rel=0.01)


@pytest.mark.parametrize(("storage", "is_doubted"), [("10000", False), ("10000 + 1000", True)])
def test_ingest_doubts_the_offset_of_sentinel_2_with_no_dark_pixels(run, tmp_path, storage, is_doubted):
    path = write_stack(tmp_path / "a.tif", described("B2 B3 B4 B8 B11 B12"), storage)
    results = run("ingest", scene=str(path), quantity="surface-reflectance")
    assert ("offset-unknown" in warning_codes(results)) is is_doubted


def test_ingest_copies_the_bands_of_a_stack_that_are_no_reflectance(run, tmp_path):
    layers = {"NDVI": 0.625, "QA_PIXEL": 21824, "elevation": 1500.5}
    path = write_stack(tmp_path / "a.tif", described(" ".join(SIX)), "fraction", layers=layers)
    item = run("ingest", scene=str(path))["item"]
    assert (values(item, "b7") == 0.625).all() and (values(item, "b9") == 1500.5).all()
    assert "b8" not in item["assets"]
    assert run("ingest", scene=item["id"])["report"]["summary"].endswith(f": {', '.join(SIX)}.")


def test_cva_reports_its_plane_under_the_positions_that_it_was_given(run, tmp_path):
    bands = described("B4 B3 B2 B8", ["red", "green", "blue", "nir"])
    before, after = (str(write_stack(tmp_path / f"S2A_{seed}.tif", bands, seed=seed)) for seed in (0, 1))
    by_position, by_name = (
        run("cva", before=before, after=after, direction_bands=plane) for plane in (["b3", "b4"], ["blue", "nir"])
    )
    assert by_position["report"]["direction_bands"] == ["b3", "b4"]
    assert "b3 up, b4 down" in by_position["report"]["kinds"]
    np.testing.assert_array_equal(values(by_position["item"], "direction"), values(by_name["item"], "direction"))
