import numpy as np
import pytest

from isolume.core.clouds import network, network_mask
from isolume.core.errors import MissingBandError, UnavailableError
from isolume.core.quality import Quality
from tests.support.clouds import add_clouds, by_name, ground
from tests.support.products import BANDS


def test_planted_clouds_in_four_bands_beside_fill():
    image = ground()
    cloud, _ = add_clouds(image)
    image[:, :, 170:] = np.nan
    flags = network_mask(by_name(image, BANDS[:4]))
    assert (flags[cloud] == Quality.CLOUD).mean() > 0.9
    assert not flags[:, 160:].any()


def test_what_is_missing_is_named(monkeypatch):
    with pytest.raises(MissingBandError, match="blue is missing"):
        network_mask(by_name(ground(), BANDS[1:]))
    monkeypatch.setattr(network, "find_spec", lambda _: None)
    with pytest.raises(UnavailableError, match=r"\[clouds\]"):
        network_mask(by_name(ground()))
