import json
import re

import numpy as np
import pyproj
import pytest
from affine import Affine

from isolume import processes
from isolume.core.errors import NoOverlapError
from isolume.processes.framework.inputs import validate_inputs
from isolume.processes.framework.registry import all_processes
from tests.support.products import DARK_DN, stored, textured_dn, values, warning_codes, write_raster, write_tm


def lonlat(row, col):
    return pyproj.Transformer.from_crs(32614, 4326, always_xy=True).transform(500_000 + 30 * col, 4_500_000 - 30 * row)


def polygon(*corners):
    return {"type": "Polygon", "coordinates": [[lonlat(*corner) for corner in (*corners, corners[0])]]}


@pytest.mark.parametrize("process", all_processes().values(), ids=lambda process: process.id)
def test_every_declaration_is_complete(process):
    validate_inputs(process.inputs, process.example)
    assert process.description
    assert all(field.title and field.description for field in process.inputs.model_fields.values())


@pytest.mark.parametrize("process", ["dos3", "irmad-normalize", "detect-change"])
def test_block_size_changes_nothing(run, tmp_path, monkeypatch, process):
    first = textured_dn((130, 150))
    second = first + np.random.default_rng(0).integers(0, 3, first.shape, "uint8")
    second[3, 50:80, 50:90] += 30
    a = write_tm(tmp_path / "a", first)
    b = write_tm(tmp_path / "b", second, transform=Affine(30, 0, 500_003, 0, -30, 4_500_002))
    inputs = {"dos3": {"scene": a}, "irmad-normalize": {"scenes": [a, b]}}.get(process, {"before": a, "after": b})
    outcomes = []
    for size in (1024, 37):
        monkeypatch.setenv("ISOLUME_BLOCK_SIZE", str(size))
        results = run(process, **inputs)
        item = results.get("item") or results["items"]["features"][1]
        report = re.sub(rf"_{process}_[0-9a-f]+", "", json.dumps(results["report"]))  # each job's ids are its own
        outcomes.append(({key: a.get("file:checksum") for key, a in item["assets"].items()}, report))
    assert outcomes[0] == outcomes[1]


def test_aoi_crops_but_the_haze_comes_from_the_whole_scene(run, tmp_path):
    scene = write_tm(tmp_path / "a")
    whole = values(run("dos1", scene=scene)["item"], "red")
    box = run("dos1", scene=scene, aoi=[*lonlat(69.5, 40.5), *lonlat(50.5, 79.5)])["item"]
    assert (values(box, "red") == whole[50:70, 40:80]).all()
    triangle = values(run("dos1", scene=scene, aoi=polygon((50.1, 40.1), (50.1, 79.9), (69.9, 40.1)))["item"], "red")
    assert triangle[1, 1] == whole[51, 41] and np.isnan(triangle[-1, -1])
    assert values(run("dos1", scene=scene, aoi=[-180, -90, 180, 90])["item"], "red").shape == whole.shape
    with pytest.raises(NoOverlapError, match="aoi: "):
        run("dos1", scene=scene, aoi=[0, 0, 1, 1])


@pytest.mark.parametrize("kind", ["raster", "polygon"])
def test_mask_keeps_the_lake_out_of_statistics_but_in_the_output(run, tmp_path, kind):
    lake = np.zeros((90, 110), "uint8")
    lake[:20, :20] = 1
    mask = write_raster(tmp_path / "m.tif", lake) if kind == "raster" else polygon((0, 0), (0, 20), (20, 20), (20, 0))
    results = run("dos1", scene=write_tm(tmp_path / "a"), mask=mask)
    assert results["report"]["pixels"]["usable"] == 90 * 110 - 400
    assert results["report"]["bands"]["red"]["dark_value"] > DARK_DN[2]
    assert values(results["item"], "red")[10, 10] < 0.01 and not stored(results["item"], "quality").any()


def test_a_nested_process_is_published_with_its_parent(run, tmp_path):
    inner = {"process": "radiance", "inputs": {"scene": str(write_tm(tmp_path / "a"))}}
    item = run("dos1", scene=inner)["item"]
    assert item["properties"]["isolume:corrections"] == ["radiance", "dos1"]
    assert run("dos2", scene=item["properties"]["processing:expression"]["expression"]["inputs"]["scene"])


def test_progress_rises_with_the_blocks(tmp_path, monkeypatch):
    monkeypatch.setenv("ISOLUME_BLOCK_SIZE", "32")
    seen = []
    processes.run("dos1", data_dir=tmp_path, scene=write_tm(tmp_path / "a"), progress=lambda done, _: seen.append(done))
    assert seen == sorted(seen) and len(set(seen)) > 12 and 0.9 < seen[-1] <= 1


@pytest.mark.parametrize(("date", "warned"), [("1999-02-10", False), ("1999-06-01", True)])
def test_dates_of_different_seasons_are_warned_of(run, tmp_path, date, warned):
    before, after = write_tm(tmp_path / "a", date="1995-12-20"), write_tm(tmp_path / "b", date=date)
    assert ("different-seasons" in warning_codes(run("irmad-change", before=before, after=after))) == warned


def test_numbers_may_be_separated_by_commas(run, tmp_path):
    report = run("dos1", scene=write_tm(tmp_path / "a"), bands="red,nir", dark_values="12, 7.5")["report"]
    assert [band["dark_value"] for band in report["bands"].values()] == [12, 7.5]
