import numpy as np

from isolume.core.quality import EVERY_FLAG, Quality, flag_where, has_flag


def test_the_stored_values_never_change():
    """As docs/outputs.md gives them to users."""
    names = ["FILL", "SATURATED", "CLOUD", "SHADOW", "TERRAIN_SHADOW", "GRAZING_LIGHT", "SNOW", "MASKED"]
    assert [Quality[name] for name in names] == [1, 2, 4, 8, 16, 32, 64, 128]
    assert sum(Quality) == EVERY_FLAG


def test_any_of_several_flags_counts():
    flags = flag_where([1, 0, 0], Quality.CLOUD) | flag_where(np.array([True, True, False]), Quality.SNOW)
    assert flags.tolist() == [68, 64, 0] and flags.dtype == np.uint8
    assert has_flag(flags, Quality.CLOUD | Quality.FILL).tolist() == [True, False, False]
