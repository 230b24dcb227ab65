import numpy as np

from isolume.core.clouds.spectral import flag_cloud_and_snow
from isolume.core.quality import Quality
from tests.support.clouds import SPECTRA, by_name


def test_only_what_is_white_and_bright_is_flagged():
    flags = flag_cloud_and_snow(by_name(np.array(list(SPECTRA.values())).T))
    flagged = {cover: flag for cover, flag in zip(SPECTRA, flags, strict=True) if flag}
    assert flagged == {"cloud": Quality.CLOUD, "roof": Quality.CLOUD, "snow": Quality.SNOW}
