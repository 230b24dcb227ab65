"""Each warning comes with its planted cause, and stays away from a like pair without it."""

import numpy as np

from tests.support.change import planted_pair, write_pair
from tests.support.products import BANDS, textured_dn
from tests.support.warning_codes import assert_warns


def test_too_few_iterations(run, tmp_path):
    pair, _ = planted_pair(tmp_path)
    assert_warns("not-converged", run("irmad-change", **pair, max_iterations=2), run("irmad-change", **pair))


def test_change_that_the_index_does_not_show(run, tmp_path):
    before = textured_dn().astype("float32")

    def difference(band):
        after = before + np.random.default_rng(1).normal(0, 0.7, before.shape).astype("float32")
        after[BANDS.index(band), 40:70, 30:70] += 40
        (folder := tmp_path / band).mkdir()
        return run("difference", **write_pair(folder, before, after, names=BANDS), index="ndvi")

    assert_warns("change-missed", difference("swir16"), difference("red"))
