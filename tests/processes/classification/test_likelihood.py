"""`max-likelihood`, against scikit-learn and planted classes."""

import json

import numpy as np
import pytest
import rasterio
import rasterio.features
import rasterio.warp
from hypothesis import given
from hypothesis import strategies as st
from sklearn.discriminant_analysis import QuadraticDiscriminantAnalysis

from isolume.core.classification.likelihood import MaxLikelihood
from isolume.core.classification.signatures import fit_signatures
from isolume.core.errors import InputError
from isolume.processes.classification.shared import pixels
from tests.support import classes as planted
from tests.support.classes import box, collection, legend, message, training
from tests.support.products import stored, warning_codes, write_raster


@pytest.fixture
def scene(tmp_path):
    return planted.write_image(tmp_path / "a.tif")


@pytest.mark.parametrize("priors", [[1, 1, 1], [8, 1, 3]])
def test_overlapping_classes_are_split_as_scikit_learn_does(run, tmp_path, priors):
    values, cover, mask = planted.planted_image(noise=40), planted.planted_cover(), planted.training_mask()
    weights = dict(zip(planted.NAMES, priors, strict=True))
    results = run(
        "max-likelihood", scene=planted.write_image(tmp_path / "a.tif", values), training=training(), priors=weights
    )
    peer = QuadraticDiscriminantAnalysis(priors=np.divide(priors, sum(priors))).fit(values[:, mask].T, cover[mask])
    expected = peer.predict(values.reshape(3, -1).T).reshape(cover.shape)
    assert np.mean(expected == cover) < 0.9  # the boundaries matter
    assert np.mean(stored(results["item"], "classes") == expected) >= 0.999
    assert "poor-separability" in warning_codes(results)


def test_para_agrees_with_scikit_learn_and_with_polygons_it_has_not_seen(run, scenes):
    folder = scenes / "para-tm-1988"
    features = json.loads((folder / "training.geojson").read_text())["features"]
    folder = folder / "LT52240631988227CUB02"
    results = run("max-likelihood", scene=folder, training=collection(*features[::2]), mask="none")
    mapped, codes = stored(results["item"], "classes"), {name: x for x, name in legend(results["item"]).items()}
    bands = []
    for number in (1, 2, 3, 4, 5, 7):
        with rasterio.open(next(folder.glob(f"*_B{number}.TIF"))) as file:
            bands.append(file.read(1))
            crs, transform = file.crs, file.transform

    def burn(chosen):
        shapes = [
            (rasterio.warp.transform_geom("EPSG:4326", crs, x["geometry"]), codes[x["properties"]["class"]])
            for x in chosen
        ]
        return rasterio.features.rasterize(shapes, mapped.shape, transform=transform)

    seen, unseen, values = burn(features[::2]), burn(features[1::2]), np.stack(bands, axis=-1).astype(float)
    peer = QuadraticDiscriminantAnalysis(priors=[0.25] * 4).fit(values[seen > 0], seen[seen > 0])
    agreement = np.mean(peer.predict(values.reshape(-1, 6)) == mapped.ravel())
    right = np.mean(mapped[unseen > 0] == unseen[unseen > 0])
    print(f"agreement {agreement:.5f}, unseen polygons {right:.5f}")
    assert agreement >= 0.999
    assert right >= 0.95
    scored = run("accuracy", map=results["item"]["id"], reference=collection(*features[1::2]))
    assert scored["report"]["overall_accuracy"] == pytest.approx(right)


@given(st.lists(st.floats(1e-4, 50), min_size=3, max_size=3), st.floats(-20, 20), st.integers(0, 99))
def test_a_linear_correction_changes_nothing_within_one_image(gains, offset, seed):
    """The property of table 6 of Song et al. (2001)."""
    raw, labels = planted.planted_image(noise=30, seed=seed).reshape(3, -1), planted.planted_cover().ravel() - 1
    corrected = ((raw + offset) * np.array(gains)[:, None]).astype(np.float32)
    first, second = (MaxLikelihood.of(fit_signatures(x, labels, planted.NAMES))(x) for x in (raw, corrected))
    assert np.sum(first != second) <= 1


def test_the_result_is_a_valid_item_for_any_block_size(run, tmp_path, monkeypatch, validate_item):
    values = planted.planted_image(noise=30)
    values[1, 50:, :5] = np.nan
    inputs = {"scene": planted.write_image(tmp_path / "a.tif", values), "training": training(), "indices": "ndvi"}
    whole = run("max-likelihood", **inputs)
    monkeypatch.setenv("ISOLUME_BLOCK_SIZE", "17")
    cut = run("max-likelihood", **inputs)
    validate_item(whole["item"])
    assert cut["signatures"] == whole["signatures"]
    assert whole["signatures"]["features"] == ["green", "red", "nir", "ndvi"]
    np.testing.assert_array_equal(stored(cut["item"], "classes"), stored(whole["item"], "classes"))
    np.testing.assert_array_equal(stored(whole["item"], "classes") == 255, np.isnan(values[1]))
    assert sum(row["area_km2"] for row in whole["report"]["classes"].values()) == pytest.approx(5350 * 0.0009)


def test_a_huge_class_is_sampled_alike_for_any_block_size(run, scene, tmp_path, monkeypatch):
    monkeypatch.setattr(pixels, "_MAX_OF_A_CLASS", 1000)
    cover = write_raster(tmp_path / "cover.tif", planted.planted_cover())
    whole = run("max-likelihood", scene=scene, training=cover)["signatures"]
    monkeypatch.setenv("ISOLUME_BLOCK_SIZE", "16")
    assert run("max-likelihood", scene=scene, training=cover)["signatures"] == whole
    assert [each["pixels"] for each in whole["classes"]] == [1000] * 3


def test_the_threshold_rejects_that_share_of_a_gaussian_class(run, scene, tmp_path):
    cover = write_raster(tmp_path / "cover.tif", planted.planted_cover())
    results = run("max-likelihood", scene=scene, training=cover, threshold=0.05)
    assert legend(results["item"])[0] == "unclassified"
    assert np.mean(stored(results["item"], "classes") == 0) == pytest.approx(0.05, abs=0.01)
    assert not warning_codes(results)
    assert "much-unclassified" in warning_codes(run("max-likelihood", scene=scene, training=cover, threshold=0.6))


@pytest.mark.parametrize(("split", "held"), [("polygon", 64), ("pixel", 58)])
def test_thirty_percent_of_each_class_is_kept_back(run, scene, split, held):
    report = run("max-likelihood", scene=scene, training=training(), split=split, refit=False)["report"]
    assert report["accuracy"]["confusion_matrix"] == (held * np.eye(3)).tolist()
    assert [row["training_pixels"] for row in report["classes"].values()] == [192 - held] * 3


def test_every_form_of_training_data_gives_the_same_signatures(run, scene, tmp_path):
    cover, mask = planted.planted_cover(), planted.training_mask()
    rows = [";".join(map(str, [*planted.lonlat(r + 0.5, c + 0.5), cover[r, c]])) for r, c in np.argwhere(mask)]
    (tmp_path / "points.csv").write_text("\r\n".join(["Plots;;", "LON;Lat;Klasse", *rows]).replace(".", ","), "utf-16")
    raster = write_raster(tmp_path / "labels.tif", cover * mask, nodata=0)
    bare = write_raster(tmp_path / "bare.tif", (cover * mask).astype(np.float32))
    expected = [planted.planted_image()[:, mask & (cover == value)].mean(axis=1, dtype=float) for value in (1, 2, 3)]
    for source in (training(), training(names=(1.0, 2, "3")), tmp_path / "points.csv", raster, bare):
        results = run("max-likelihood", scene=scene, training=source)
        np.testing.assert_allclose([each["mean"] for each in results["signatures"]["classes"]], expected)
        np.testing.assert_array_equal(stored(results["item"], "classes"), cover)
        assert warning_codes(results) == ({"unlabelled-assumed"} if source is bare else set())


def test_codes_and_odd_names_are_kept(run, scene, validate_item):
    coded = run("max-likelihood", scene=scene, training=training(names=(311, 0, 512)), threshold=1e-9)
    assert stored(coded["item"], "classes")[0, ::30].tolist() == [311, 0, 512]
    names = ("=1+1", "<b>лес</b>", "水")
    item = run("max-likelihood", scene=scene, training=training(names=names))["item"]
    validate_item(item)
    assert tuple(legend(item)[value] for value in stored(item, "classes")[0, ::30]) == names
    with open(item["assets"]["areas"]["href"], encoding="utf-8-sig") as file:
        assert '"\'=1+1"' in file.read()


def test_each_fault_of_the_training_data_is_named(run, tmp_path):
    values = planted.planted_image()
    values[:, 50:58, 4:12] = 200
    values[:, 50:58, 34:42] = np.nan
    values = np.concatenate([values, values[:1] + values[1:2]])
    faults = (
        box("roof", 50, 4),
        box("pond", 45, 70, 1, 2),
        box("Forest", 50, 34),
        box("water", 900, 9),
        box("bare", 2, 36),
        box(None, 1, 1),
    )
    results = run("max-likelihood", scene=planted.write_image(tmp_path / "a.tif", values), training=training(*faults))
    for code, words in {
        "singular-covariance": "roof",
        "class-dropped": "pond (2)",
        "features-without-pixels": "12 (forest)",
        "features-off-scene": "13 (water)",
        "features-overlap": "14 (bare) with 4 (forest)",
        "features-unlabelled": "15",
        "class-spellings": "forest = Forest",
        "redundant-features": "swir16",
    }.items():
        assert words in message(results, code)
    assert legend(results["item"])[stored(results["item"], "classes")[52, 6]] == "roof"


def test_ground_with_no_class_is_reported(run, scene):
    two = collection(*(x for x in training()["features"] if x["properties"]["class"] != "water"))
    report = run("max-likelihood", scene=scene, training=two)["report"]
    assert report["share_unlike_any_class"] == pytest.approx(1 / 3, abs=0.02)


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({}, "either training or signatures"),
        (
            {"training": training(), "class_field": "kind"},
            "class_field: there is no field 'kind'; the fields are class",
        ),
        ({"training": collection(box("a", 900, 0), box("b", 990, 0))}, "training: no feature lies on the scene"),
        ({"training": collection(box("a", 0, 0))}, "only the class a"),
        ({"training": collection(box("a", 0, 0), box("b", 20, 40, 1, 1))}, r"b \(1\)"),
        ({"training": training(), "priors": {"bare": 1}}, "priors: .*forest, water"),
        ({"training": training(), "groups": {"land": ["bare", "wood"]}}, "groups: there is no class 'wood'"),
        ({"training": "x,y,a,b\n500100,4499900,1,2\n"}, "class_field: say which field"),
        ({"signatures": {"classes": []}}, "signatures: these are not signatures"),
        (
            {"signatures": {"features": ["red"], "classes": [{"name": "a", "mean": [1], "covariance": [[0]]}]}},
            "singular",
        ),
        (
            {"signatures": {"features": ["blue"], "classes": [{"name": "a", "mean": [1], "covariance": [[1]]}]}},
            "no band 'blue'",
        ),
    ],
)
def test_bad_input_is_named(run, scene, inputs, words):
    with pytest.raises(InputError, match=words):
        run("max-likelihood", scene=scene, **inputs)
