import json
from pathlib import Path

import numpy as np
import pytest
from affine import Affine

from isolume.core.errors import InputError
from tests.support.dates import features, plant_dates
from tests.support.long_series import Place
from tests.support.products import BANDS, TRANSFORM, textured_dn, values, warning_codes, write_raster, write_tm


def small(tmp_path, dates, **options):
    return plant_dates(tmp_path / "dates", dates, shape=(60, 60), **options)


def test_picks_a_clear_reference_and_lists_what_it_leaves_out(run, tmp_path, validate_item):
    planted = small(tmp_path, 3)
    for date in (0, 2):
        planted.numbers[date, :, 15 * date : 15 * date + 12] = 240
        write_raster(planted.paths[date], planted.numbers[date], names=BANDS)
    (tmp_path / "broken.tif").write_text("not a raster")
    far = write_raster(tmp_path / "far.tif", textured_dn(), transform=TRANSFORM @ Affine.translation(9000, 0))
    noise = write_raster(tmp_path / "noise.tif", np.random.default_rng(0).integers(1, 99, (6, 60, 60), "uint8"))
    results = run("normalize-series", scenes=[far, tmp_path / "broken.tif", noise, *planted.paths])
    report, items = results["report"], features(results)
    assert report["reference"]["index"] == 4 and "scenes-skipped" in warning_codes(results)
    assert [entry["code"] for entry in report["skipped"]] == ["no-overlap", "unreadable-product", "assumption-failed"]
    assert "stable" in report["skipped"][2]["reason"]
    assert [item["properties"]["isolume:scene"] for item in items] == ["date0", "date1", "date2"]
    for item in items:
        validate_item(item)
        assert item["collection"] == report["collection"]
        assert np.abs(values(item, "nir") - planted.numbers[1, 3])[45:].mean() < 2
    assert sorted(path.name[:5] for path in (tmp_path / "data/assets").iterdir()) == sorted(
        ["date0", "date1", "date2"] * 2
    )


def test_a_later_call_stays_on_the_collections_scale(run, tmp_path):
    planted = small(tmp_path, 4)
    first = run("normalize-series", scenes=planted.paths[:2], reference=1, collection="mine", method="mdps")
    later = run("normalize-series", scenes=planted.paths[1:3], collection="mine")
    assert later["report"]["method"] == "mdps"
    assert [entry["status"] for entry in later["report"]["scenes"]] == ["already-there", "normalized"]
    assert features(later)[0]["id"] == features(first)[1]["id"]
    for inputs in ({"reference": 0}, {"method": "dos3"}):
        with pytest.raises(InputError, match="new collection"):
            run("normalize-series", scenes=planted.paths[3:], collection="mine", **inputs)
    planted.paths[1].unlink()
    last = run("normalize-series", scenes=planted.paths[3:], collection="mine")
    by_id = run("normalize-series", scenes=planted.paths[3:], reference=features(first)[1]["id"])
    items = [features(first)[0], features(later)[1], *features(last), *features(by_id)]
    assert len({item["properties"]["isolume:normalized_to"] for item in items}) == 1
    assert all(np.abs(values(item, "red") - planted.numbers[1, 2]).mean() < 2 for item in items)


def test_an_item_says_nothing_of_the_other_scenes(run, tmp_path):
    paths = small(tmp_path, 8).paths

    def sizes(count):
        items = features(run("normalize-series", scenes=paths[:count], reference=0, collection=f"c{count}"))[:2]
        return [n for x in items for n in (len(json.dumps(x)), Path(x["assets"]["report"]["href"]).stat().st_size)]

    assert sizes(8) == pytest.approx(sizes(2), abs=10)


@pytest.mark.parametrize("method", ["irmad-normalize", "histogram-match", "ordinal", "vogelmann-du", "dos3"])
def test_other_methods_also_give_one_scale(run, tmp_path, method):
    dates = [write_tm(tmp_path / "a"), write_tm(tmp_path / "b", textured_dn() + 9)]
    night = write_tm(tmp_path / "night", sun_elevation=-5)
    results = run("normalize-series", scenes=[*dates, night], method=method)
    first, second = (values(item, "red") for item in features(results))
    assert np.abs(first - second).mean() < 0.01 * first.std()
    assert [entry["code"] for entry in results["report"]["skipped"]] == ["low-sun"]


def test_an_item_collection_comes_out_in_reflectance(run, tmp_path):
    dates = [write_tm(tmp_path / "a"), write_tm(tmp_path / "b", textured_dn() + 9)]
    collection = {"type": "FeatureCollection", "features": [run("ingest", scene=date)["item"] for date in dates]}
    items = features(run("normalize-series", scenes=collection))
    assert [item["properties"]["isolume:quantity"] for item in items] == ["toa-reflectance"] * 2


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"method": "cva"}, "method: 'cva' is not one of"),
        ({"method": "mdps", "options": {"axis": "bent"}}, "axis: for mdps"),
        ({"method": "pia-correct"}, "required"),
        ({"options": {"scenes": []}}, "options"),
        ({"reference": 5}, "reference: there are 2"),
        ({"reference": -1}, "reference"),
        ({"method": "dos3"}, "no scene could be normalized"),
    ],
)
def test_bad_input_fails_the_whole_call(run, tmp_path, inputs, message):
    with pytest.raises(InputError, match=message):
        run("normalize-series", scenes=small(tmp_path, 2).paths, **inputs)


def test_pia_correct_holds_areas_out_for_series_stability(run, tmp_path):
    """The limit is the paper's 1.04%. The simulation shares its physics with the method."""
    place = Place(tmp_path, size=270)
    bank = run("pia-extract", scenes=place.modis())["item"]["id"]
    scenes = [place.landsat(number, cloud)[0] for number, cloud in enumerate([0, 0, 0.99, 0])]
    results = run("normalize-series", scenes=scenes, method="pia-correct", dem=place.dem, pias=bank)
    assert [entry["index"] for entry in results["report"]["skipped"]] == [2]
    report = run("series-stability", scenes=results["items"])["report"]
    assert "pia-correct kept out" in report["sources"]["sites"] and 0 < report["mad_percent"] < 1.04
