import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from isolume.core.errors import InputError
from isolume.core.normalization.qd import date_pairs
from isolume.processes.framework.registry import all_processes
from isolume.stac.scene.calibration import to_toa
from tests.support.dates import features, plant_dates
from tests.support.products import TRANSFORM, textured_dn, write_raster, write_tm

# Paolini et al. 2006, table 5 (a) to (e), bands 1–5 and 7: three slopes, and QD.
TABLE_5 = [
    (1.5124, 0.8158, 0.7936, 0.3391),
    (3.1053, 0.8414, 0.3707, 4.8535),
    (2.6529, 0.9678, 0.3938, 3.1006),
    (1.4004, 0.9801, 0.6822, 0.2617),
    (1.2874, 1.0189, 0.7243, 0.1590),
    (1.9380, 0.9690, 0.5015, 1.1293),
    (1.2348, 1.0004, 0.8041, 0.0935),
    (1.1569, 1.0072, 0.8565, 0.0453),
    (1.3032, 1.0066, 0.7609, 0.1491),
    (0.8235, 1.0695, 1.1396, 0.0555),
    (1.0220, 1.0648, 0.9197, 0.0111),
    (1.2614, 1.0041, 0.7897, 0.1126),
    (1.3083, 0.8727, 0.8683, 0.1286),
    (1.0407, 0.8785, 1.0935, 0.0252),
    (0.8048, 1.1294, 1.1027, 0.0654),
    (0.8089, 1.2302, 1.0048, 0.0895),
    (0.6540, 1.1727, 1.2984, 0.2386),
    (0.7436, 0.9911, 1.3562, 0.1927),
    (1.0925, 0.9526, 0.9584, 0.0125),
    (1.3652, 0.9660, 0.7550, 0.1946),
    (0.9306, 0.9518, 1.1292, 0.0238),
    (0.8876, 1.2874, 0.8712, 0.1118),
    (0.8252, 1.0509, 1.1498, 0.0556),
    (0.7997, 0.9259, 1.3487, 0.1672),
    (0.9723, 1.0203, 1.0052, 0.0012),
    (0.9960, 1.0075, 0.9964, 0.0001),
    (0.9816, 1.0052, 1.0135, 0.0005),
    (0.9562, 1.0184, 1.0286, 0.0031),
    (0.9937, 0.9942, 1.0118, 0.0002),
    (0.9659, 1.0112, 1.0183, 0.0016),
]


def test_every_value_of_paolinis_table_5(run):
    report = run("qd-index", slopes=[list(row[:3]) for row in TABLE_5])["report"]
    assert [band["qd"] for band in report["bands"].values()] == pytest.approx([row[3] for row in TABLE_5], abs=5e-5)
    assert run("qd-index", slopes=[1.5124, 0.8158, 0.7936])["report"]["qd"] == pytest.approx(0.3391, abs=5e-5)


@given(st.integers(2, 12))
def test_each_pair_of_dates_counts_once(dates):
    pairs = date_pairs(dates)
    assert len(pairs) == len({frozenset(pair) for pair in pairs}) == dates * (dates - 1) // 2
    assert date_pairs(3) == [(0, 1), (1, 2), (2, 0)]


def test_qd_of_scenes_is_that_of_the_planted_gains(run, tmp_path):
    planted = plant_dates(tmp_path, 3, change=0.2, kind="random")
    a, b, c = planted.gains
    expected = (1 - a / b) ** 2 + (1 - b / c) ** 2 + (1 - c / a) ** 2
    mask = write_raster(tmp_path / "pifs.tif", (~planted.spoilt.any(axis=0)).astype("uint8"))
    given_, found = (run("qd-index", scenes=planted.paths, **more)["report"]["bands"] for more in ({"pifs": mask}, {}))
    assert [band["qd"] for band in given_.values()] == pytest.approx(expected, abs=0.01)
    assert [band["qd_stable"] for band in found.values()] == pytest.approx(expected, abs=0.02)
    dx, dy = np.linalg.eigh(np.cov(planted.numbers[:2, 0].reshape(2, -1)))[1][:, -1]
    assert found["blue"]["slopes"][0] == pytest.approx(dy / dx)


@pytest.mark.parametrize("inputs", [{}, {"slopes": []}, {"slopes": "a"}, {"slopes": [1], "scenes": ["a", "b"]}])
def test_qd_needs_scenes_or_slopes(run, inputs):
    with pytest.raises(InputError, match=r"scenes|slopes"):
        run("qd-index", **inputs)


@pytest.mark.parametrize("ground", ["found", "mask", "polygon"])
def test_stability_is_the_planted_deviation_about_the_median(run, tmp_path, ground):
    shifts, paths = [0, 1, 2, 4, 13], []  # about their median, 2, they deviate by 16 / 5 on average
    for index, shift in enumerate(shifts):
        date = textured_dn() + shift
        date[:, 70:] = textured_dn(seed=index + 1)[:, 70:] + 60
        paths.append(write_raster(tmp_path / f"{index}.tif", date))
    ring = [TRANSFORM @ corner for corner in [(10, 10), (50, 10), (50, 40), (10, 10)]]
    pifs = {
        "found": None,
        "mask": write_raster(tmp_path / "pifs.tif", (np.indices((90, 110))[0] < 70).astype("uint8")),
        "polygon": {"type": "Polygon", "coordinates": [ring], "crs": {"properties": {"name": "EPSG:32614"}}},
    }
    report = run("series-stability", scenes=paths, pifs=pifs[ground])["report"]
    assert [band["mad"] for band in report["bands"].values()] == pytest.approx([3.2] * 6, rel=0.02)
    with pytest.raises(InputError, match="no site is clear on 20"):
        run("series-stability", scenes=paths, pifs=pifs[ground], min_dates=20)


def test_stability_reads_the_held_out_areas_of_corrected_items(run, tmp_path):
    def with_areas(inputs, context):
        written = context.write_scene(to_toa(context.open_scene(inputs.scene, "scene")))
        level = {"a": 0.10, "b": 0.11, "c": 0.15}[written.item["id"][0]]
        areas = [
            {"id": 1, "held_out": True, "reflectance": {"red": level, "nir": 0.3}},
            {"id": 2, "held_out": False, "reflectance": {"red": 9 * level, "nir": level}},
            {"id": 3, "held_out": True, "reflectance": {"red": None, "nir": None}},
        ]
        context.attach(written, "pias", "pias.json", "application/json", "Areas").write_text(
            json.dumps({"areas": areas})
        )
        return {"item": written, "report": {}}

    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(all_processes(), "radiance", replace(all_processes()["radiance"], function=with_areas))
        items = [run("radiance", scene=write_tm(tmp_path / name))["item"]["id"] for name in "abc"]
    bands = run("series-stability", scenes=items)["report"]["bands"]
    assert bands["red"] == {"mad": pytest.approx(0.05 / 3), "mad_percent": pytest.approx(5 / 3), "sites": 1}
    assert bands["nir"]["mad"] == 0


def test_normalizing_steadies_a_series(run, tmp_path):
    paths = plant_dates(tmp_path, 4, change=0.1).paths
    items = features(run("normalize-series", scenes=paths))
    before, after = (run("series-stability", scenes=scenes)["report"]["mad"] for scenes in (paths, items))
    assert after < 1 < 4 < before  # the noise is 1 DN
