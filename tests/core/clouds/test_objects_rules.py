"""One planted object at a time, with just the evidence that each rule asks for."""

import numpy as np
import pytest
from pytest import approx

from isolume.core.clouds.evidence import DARK, LEVELS, gather
from isolume.core.clouds.objects import DateObservation, screen
from isolume.core.quality import Quality, flag_where


def cells_with(radius, peak, *, soft=True, flagged=False, side=1, shadow_at=None):
    distance = np.hypot(*np.indices((120, 120)) - 60) / radius
    level = (np.clip((1 - distance) * 2, 0, 1) if soft else distance < 1) * peak * LEVELS
    marks = np.roll(distance < 1, shadow_at, (0, 1)) * DARK if shadow_at else np.zeros((120, 120), np.uint8)
    flags = flag_where(flagged & (distance < 0.5), Quality.CLOUD)
    return gather(np.ceil(level).astype(np.uint8), marks, flags, 0 * flags, side)


@pytest.mark.parametrize(
    ("planted", "trusted", "is_cloud"),
    [
        ({"radius": 25, "peak": 30}, False, True),
        ({"radius": 25, "peak": 18}, False, False),
        ({"radius": 25, "peak": 30, "soft": False}, False, False),
        ({"radius": 6, "peak": 30}, False, False),
        ({"radius": 6, "peak": 8, "flagged": True}, False, True),
        ({"radius": 6, "peak": 8, "flagged": True, "soft": False}, False, False),
        ({"radius": 6, "peak": 8, "flagged": True, "soft": False}, True, True),
        ({"radius": 12, "peak": 8, "flagged": True, "soft": False}, False, True),
    ],
)
def test_with_no_shadow_a_cloud_must_be_wide_bright_and_soft_or_else_flagged(planted, trusted, is_cloud):
    assert (
        screen(cells_with(**planted), DateObservation(1, 30.0, trusted, None)).flags[60, 60] == Quality.CLOUD
    ) == is_cloud


@pytest.mark.parametrize("side", [1, 2])
def test_a_shadow_proves_a_faint_cloud_and_gives_its_offset_in_pixels(side):
    found = screen(
        cells_with(12, 8, side=side, shadow_at=(-20, -30)), DateObservation(side, 30.0, False, (-0.02, -0.03))
    )
    assert (
        found.flags[60 // side, 60 // side] == Quality.CLOUD and found.flags[40 // side, 30 // side] == Quality.SHADOW
    )
    assert found.shadow_offset_px == approx([-20, -30], abs=side)


def test_a_bright_cloud_gets_a_buffer_of_three_pixels():
    cells = cells_with(25, 30)
    flags = screen(cells, DateObservation(1, 30.0, False, None)).flags
    assert np.count_nonzero(flags[60]) == np.count_nonzero(cells.peak[60]) + 6
