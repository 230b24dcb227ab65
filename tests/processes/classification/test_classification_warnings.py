"""Each warning comes with its planted cause, and stays away from like inputs without it."""

import pytest

from tests.support import classes as planted
from tests.support.products import write_raster
from tests.support.warning_codes import assert_warns


@pytest.fixture
def image(tmp_path):
    return planted.write_image(tmp_path / "image.tif")


def test_faults_of_the_training_data(run, image):
    def classify(training):
        return run("max-likelihood", scene=image, training=training)

    def with_water(*size):
        return planted.training(planted.box("water", 2, 64, *size), names=planted.NAMES[:2])

    sound = classify(planted.training())
    assert_warns("few-training-pixels", classify(with_water(4, 5)), sound, "water (20)")
    assert_warns("not-tested", classify(with_water(2, 2)), sound)
    halves_of_the_forest = planted.collection(
        *(planted.box(name, row, col) for name, col in (("oak", 32), ("beech", 45)) for row in (2, 14, 26))
    )
    assert_warns("low-accuracy", classify(halves_of_the_forest), sound)
    renamed = planted.training()
    for number, feature in enumerate(renamed["features"]):
        feature["properties"] = {"plot": f"p{number}", "habitat": feature["properties"]["class"]}
    assert_warns("class-field-guessed", classify(renamed), sound, "habitat")


def test_too_few_clusters_or_iterations(run, image):
    def cluster(**inputs):
        return run("isodata", scene=image, training=planted.training(), **inputs)

    enough = cluster(classes=3)
    assert_warns("mixed-clusters", cluster(classes=2), enough)
    assert_warns("not-converged", cluster(classes=10, max_iterations=1), enough, "after 1 iterations")


def test_clusters_must_be_named_before_they_are_compared(run, image):
    def compare(**inputs):
        before, after = (run("isodata", scene=image, classes=n, **inputs)["item"]["id"] for n in (3, 4))
        return run("post-classification", before=before, after=after)

    assert_warns("clusters-compared", compare(), compare(training=planted.training()))


def test_maps_in_the_wrong_order(run, tmp_path):
    raster = write_raster(tmp_path / "cover.tif", planted.planted_cover())
    old, new = (run("ingest", scene=raster, datetime=f"{year}-07-01")["item"]["id"] for year in (1990, 2000))
    backwards, forwards = (run("post-classification", before=a, after=b) for a, b in ((new, old), (old, new)))
    assert_warns("dates-reversed", backwards, forwards, "`before` (2000-07-01)")
