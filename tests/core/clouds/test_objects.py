"""Comparing two dates, with planted truth."""

import numpy as np
import pytest

from isolume.core.clouds import mask_between_dates
from isolume.core.errors import NoValidPixelsError
from isolume.core.quality import Quality
from tests.support.clouds import add_clouds, ground, paint

BLUE_NIR_SWIR = [0, 3, 4]


def masks(after, gain=1.0, **options):
    return mask_between_dates(ground()[BLUE_NIR_SWIR], gain * after[BLUE_NIR_SWIR], **options)


def test_clouds_and_shadows_are_found_on_their_own_date():
    after = ground()
    cloud, shadow = add_clouds(after)
    first, second = masks(after, is_reflectance=True)
    assert not first.any()
    assert (second[cloud] == Quality.CLOUD).all()
    assert (second[shadow] > 0).all()
    assert (second > 0).mean() < 0.15


def test_the_unit_of_a_date_does_not_matter():
    after = ground()
    cloud, _ = add_clouds(after)
    np.testing.assert_array_equal(masks(after)[1], masks(after, 256.0)[1])
    assert (masks(after)[1][cloud] == Quality.CLOUD).all()


@pytest.mark.parametrize("is_reflectance", [True, False])
def test_a_growing_town_is_change(is_reflectance):
    after, rng = ground(), np.random.default_rng(1)
    for cover in ["shade"] * 60 + ["roof", "sand"] * 8:
        (row, col), (high, wide) = rng.integers(0, 170, 2), rng.integers(3, 9, 2)
        paint(after, cover, np.s_[row : row + high, col : col + wide])
    assert not np.any(masks(after, is_reflectance=is_reflectance))


def test_a_patch_of_pale_ash_is_change():
    after = ground()
    add_clouds(after, [(90, 100, 45)], None)
    after = 0.85 * ground() + 0.15 * after
    paint(after, "burn", np.s_[10:40, 10:190])
    assert not np.any(masks(after, is_reflectance=True))


def test_no_data_is_refused():
    with pytest.raises(NoValidPixelsError):
        masks(ground() * np.nan)
