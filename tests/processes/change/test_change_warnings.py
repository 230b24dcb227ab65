"""Each warning comes with its planted cause, and stays away from a like pair without it."""

import numpy as np

from tests.support.change import planted_pair, write_pair
from tests.support.products import BANDS, textured_dn
from tests.support.warning_codes import assert_warns


def test_too_few_iterations(run, tmp_path):
    pair, _ = planted_pair(tmp_path)
    assert_warns("not-converged", run("irmad-change", **pair, max_iterations=2), run("irmad-change", **pair))


def test_change_that_is_lost_in_the_noise_of_another_band(run, tmp_path):
    before = textured_dn().astype("float32")
    after = before + np.random.default_rng(1).normal(0, 0.7, before.shape).astype("float32")
    after[BANDS.index("swir16"), 40:70, 30:70] += 40

    def cva(gain_of_blue):
        gains = np.float32([gain_of_blue, 1, 1, 1, 1, 1])[:, None, None]
        (folder := tmp_path / str(gain_of_blue)).mkdir()
        return run("cva", **write_pair(folder, gains * before, gains * after, names=BANDS))

    assert_warns("change-missed", cva(100), cva(1))
