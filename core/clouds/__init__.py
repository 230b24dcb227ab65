"""Finding cloud, cloud shadow and snow, in one image or by comparing two dates.

For one image, call `physical_mask` or `network_mask`. For an image too large for memory, call `examine_pixels` on each
block, and `screen_scene` on an even grid of the results. For two dates, call `mask_between_dates`.
"""

from isolume.core.clouds.network import network_mask
from isolume.core.clouds.objects import mask_between_dates
from isolume.core.clouds.offset import find_shadow_offset
from isolume.core.clouds.physical import PhysicalMask, add_buffer, physical_mask, screen_scene
from isolume.core.clouds.pixel_tests import PixelTests, brightness_temperature, examine_pixels

__all__ = [
    "PhysicalMask",
    "PixelTests",
    "add_buffer",
    "brightness_temperature",
    "examine_pixels",
    "find_shadow_offset",
    "mask_between_dates",
    "network_mask",
    "physical_mask",
    "screen_scene",
]
