"""Each spectrum fails one of Fmask's tests (Zhu and Woodcock 2012), and passes the others."""

import numpy as np
import pytest

from isolume.core.clouds.spectral import BANDS, flag_cloud_and_snow
from isolume.core.quality import Quality


@pytest.mark.parametrize(
    ("spectrum", "expected"),
    [
        ((0.5, 0.5, 0.5, 0.55, 0.4, 0.04), Quality.CLOUD),
        ((0.5, 0.5, 0.5, 0.55, 0.4, 0.02), 0),
        ((0.5, 0.5, 0.5, 0.29, 0.4, 0.3), 0),
        ((0.27, 0.33, 0.37, 0.5, 0.4, 0.3), Quality.CLOUD),
        ((0.26, 0.33, 0.38, 0.5, 0.4, 0.3), 0),
        ((0.4, 0.4, 0.17, 0.5, 0.4, 0.3), 0),
        ((0.4, 0.4, 0.23, 0.5, 0.4, 0.3), Quality.CLOUD),
        ((0.7, 0.7, 0.7, 0.7, 0.19, 0.1), Quality.SNOW),
        ((0.7, 0.7, 0.7, 0.7, 0.21, 0.1), Quality.CLOUD),
        ((0.3, 0.3, 0.3, 0.1, 0.02, 0.01), 0),
        ((0.3, 0.3, 0.3, 0.35, 0.15, 0.1), Quality.CLOUD),
    ],
)
def test_each_test_counts(spectrum, expected):
    assert flag_cloud_and_snow(dict(zip(BANDS, np.array(spectrum)[:, None], strict=True)))[0] == expected
