"""Cloud, shadow and snow in a single image: the second pass, which judges whole objects."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from isolume.core.clouds import shadows
from isolume.core.clouds.bright_objects import BrightObjects, find_bright_objects
from isolume.core.clouds.clear_ground import THICK_BLUE, ClearGround, describe_clear_ground, sunlit_level
from isolume.core.clouds.pixel_tests import PART_SNOW, SNOW, UNSEEN, WATER, PixelTests, examine_pixels
from isolume.core.clouds.shadows import grown
from isolume.core.quality import Quality, flag_where

_BUFFER_M, _MAX_BUFFER_PX = 30.0, 32
_MIN_HEIGHT_M, _MAX_USUAL_HEIGHT_M, _MAX_HEIGHT_M = 200.0, 8000.0, 12_000.0
_MAX_SHADOW_M = 6000.0
_NEIGHBOURHOOD_M = 3000.0
_OUTLINE_ERROR_M, _MAX_SHADOW_GROWTH_M = 120.0, 480.0
_DIM, _DARK = 0.72, 0.6
_GOOD_MATCH, _FAIR_MATCH = 0.5, 0.3
_MIN_SPECKS, _MIN_SPECK_SHARE = 5, 0.4
_MIN_CIRRUS, _OPAQUE_CIRRUS = 100, 400  # Zhu, Wang and Woodcock (2015): 0.01 and 0.04
_CIRRUS_HAZE = 0.3


@dataclass(frozen=True)
class PhysicalMask:
    """What the physical tests found in an image."""

    flags: np.ndarray
    """uint8 `Quality` flags CLOUD, SHADOW and SNOW, of shape (rows, columns). A cell has at most one."""
    doubtful: np.ndarray
    """Where something has the colour and shape of a small cloud, but was left as ground for want of a shadow."""
    shadow_offset: np.ndarray | None
    """The usual rows and columns from a cloud to its shadow, or None if the image shows none. [cells]"""


@dataclass(frozen=True)
class _Shade:
    """Where the infrared is darker than on sunlit land nearby."""

    dim: np.ndarray
    dark: np.ndarray
    hidden: np.ndarray
    """Unable to show a shadow: fill, bright objects, snow and water."""


def physical_mask(
    reflectance: Mapping[str, np.ndarray],
    *,
    pixel_m: float = 30.0,
    sun_elevation_deg: float | None = None,
    sun_azimuth_deg: float | None = None,
    at_surface: bool = False,
    saturated: Mapping[str, np.ndarray] | None = None,
    temperature_k: np.ndarray | None = None,
) -> PhysicalMask:
    """Find cloud, cloud shadow and snow in one image, by `examine_pixels` and then `screen_scene`.

    Parameters
    ----------
    reflectance : mapping of str to ndarray, shape (rows, columns)
        Bands by common name, north up, with NaN for no data. `green`, `red` and `nir` are needed; `blue`, `cirrus`
        and `swir16` (or else `swir22`) are used if present. [1]
    pixel_m : float
        The side of a pixel. [m]
    sun_elevation_deg, sun_azimuth_deg : float, optional
        The sun's height, and its direction clockwise from north. Without them, the direction of the shadows is sought
        in the image. [degree]
    at_surface : bool
        Whether the values are surface reflectance, and not that at the top of the atmosphere.
    saturated : mapping of str to ndarray of bool, optional
        Where each band's detector is saturated.
    temperature_k : ndarray, shape (rows, columns), optional
        The brightness temperature near 11 µm. [K]

    Returns
    -------
    PhysicalMask
        The flags of each pixel, with a buffer of 30 m around cloud and shadow.

    Examples
    --------
    A cloud over forest, with its shadow to the north:

    >>> bands = {name: np.full((80, 80), value) for name, value in dict(green=0.07, red=0.04, nir=0.3).items()}
    >>> for band in bands.values():
    ...     band[50:70, 30:50] = 0.6
    >>> bands["nir"][20:40, 30:50] = 0.1
    >>> mask = physical_mask(bands, sun_elevation_deg=45, sun_azimuth_deg=180)
    >>> [Quality(int(mask.flags[row, 40])).name for row in (60, 30, 5)]
    ['CLOUD', 'SHADOW', None]
    """
    way = None
    if sun_elevation_deg is not None and sun_azimuth_deg is not None:
        length, azimuth = 1 / math.tan(math.radians(sun_elevation_deg)) / pixel_m, math.radians(sun_azimuth_deg)
        way = (length * math.cos(azimuth), -length * math.sin(azimuth))
    tests = examine_pixels(reflectance, at_surface=at_surface, saturated=saturated, temperature_k=temperature_k)
    found = screen_scene(tests, pixel_m, way)
    return replace(found, flags=add_buffer(found.flags, buffer_pixels(pixel_m)))


def screen_scene(tests: PixelTests, cell_m: float, shadow_per_metre: tuple[float, float] | None = None) -> PhysicalMask:
    """Decide which bright objects of an image are clouds, and find their shadows.

    Being white and bright is not enough, since roofs, sand and salt are too. An object must also be wide, or cold, or
    have a shadow of its own outline, or be soft-edged among other clouds. Shadow is dark ground where a cloud's
    outline falls; so water, burn scars and shaded slopes elsewhere are left alone.

    Parameters
    ----------
    tests : PixelTests
        From `examine_pixels`, for the whole image or an even grid of its pixels, of shape (rows, columns).
    cell_m : float
        The distance between neighbouring cells. [m]
    shadow_per_metre : (float, float), optional
        How far down and across a shadow falls for each metre of a cloud's height, if the sun is known. [cells m⁻¹]

    Returns
    -------
    PhysicalMask
        The flags of each cell, with no buffer.

    References
    ----------
    Zhu and Woodcock (2012), Remote Sensing of Environment 118, 83–94, for the matching of objects with shadows.
    Zhu, Wang and Woodcock (2015), Remote Sensing of Environment 159, 269–277, for the cirrus band.
    """
    ground = describe_clear_ground(tests)
    unseen, water = (tests.marks & UNSEEN) > 0, (tests.marks & WATER) > 0
    outline = math.ceil(_OUTLINE_ERROR_M / cell_m)
    snow = ((tests.marks & PART_SNOW) > 0) & grown((tests.marks & SNOW) > 0, outline)
    objects = find_bright_objects(tests, ground, snow, cell_m)
    is_cloud = objects.wide & ~objects.hot | objects.sizeable & ~objects.warm & (
        objects.cold & objects.soft | objects.puffy & (objects.cool | objects.thick & (objects.domed | objects.at_sea))
    )
    cloud, shadow, offset = np.zeros_like(unseen), np.zeros_like(unseen), None
    witnesses = is_cloud | objects.soft & objects.sizeable & ~objects.warm
    if witnesses.any():
        hidden = unseen | snow | water | (objects.labels > 0)
        lit = tests.infrared / np.maximum(sunlit_level(tests.infrared, ~hidden, cell_m), 1)
        shade = _Shade((lit < _DIM) & ~hidden, (lit < _DARK) & ~hidden, hidden)
        way = shadow_per_metre
        reach = _MAX_SHADOW_M / cell_m if way is None else _MAX_USUAL_HEIGHT_M * math.hypot(*way)
        choices = [is_cloud, is_cloud | witnesses & objects.thick, witnesses]
        offset = shadows.proven_offset(objects.labels, choices, shade.dark, hidden, reach, way)
        is_cloud, casts, offsets = _pair_with_shadows(objects, is_cloud, shade, offset, way, cell_m)
        cloud, fallen = objects.area(is_cloud), shadows.cast(objects.labels, casts, offsets)
        if casts.any():
            growth = math.ceil(_MAX_SHADOW_GROWTH_M / cell_m)
            shadow = shade.dim & grown(fallen, outline) | shadows.dark_patches_at(shade.dark, fallen, growth)
            if offset is not None:
                shadow |= shadows.shadows_from_outside(shade.dark, cloud, shadow, unseen, offset, growth)
            shadow |= fallen & water
        # Where some bands saturate and others do not, the heart of a cloud can have any colour.
        cloud |= grown(cloud, outline) & (tests.blue > THICK_BLUE) & ~snow

    cloud |= _cirrus(tests, ground) & ~snow
    snow |= objects.area(objects.over_snow)
    flags = flag_where(cloud, Quality.CLOUD) | flag_where(shadow, Quality.SHADOW) | flag_where(snow, Quality.SNOW)
    flags = add_buffer(flags, 0)
    doubtful = objects.area(objects.puffy & objects.sizeable & (objects.thick | objects.domed) & ~objects.warm) & (
        flags == 0
    )
    return PhysicalMask(flags, doubtful, offset)


def add_buffer(flags: np.ndarray, pixels: int) -> np.ndarray:
    """Widen cloud and shadow, to take in their faint edges.

    Parameters
    ----------
    flags : ndarray of uint8, shape (rows, columns)
        `Quality` flags.
    pixels : int
        How far to widen them on every side. [pixel]

    Returns
    -------
    ndarray of uint8, shape (rows, columns)
        The flags CLOUD, SHADOW and SNOW. Where they meet, the earlier one wins.
    """
    wide = grown(flags & np.uint8(Quality.CLOUD | Quality.SHADOW), pixels)
    wide -= flag_where(wide == np.uint8(Quality.CLOUD | Quality.SHADOW), Quality.SHADOW)
    return wide | flags & flag_where(wide == 0, Quality.SNOW)


def buffer_pixels(pixel_m: float) -> int:
    """The buffer that the physical mask gets: 30 m, and at least a pixel."""
    return min(max(1, round(_BUFFER_M / pixel_m)), _MAX_BUFFER_PX)


def _pair_with_shadows(
    objects: BrightObjects,
    is_cloud: np.ndarray,
    shade: _Shade,
    offset: np.ndarray | None,
    way: tuple[float, float] | None,
    cell_m: float,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each object: whether it is cloud, whether its shadow can be placed, and the offset to that shadow."""

    def match(labels: np.ndarray, nearest: np.ndarray, farthest: np.ndarray) -> tuple[shadows.Matches, np.ndarray]:
        found = shadows.match_shadows(labels, len(is_cloud) - 1, shade.dim, shade.hidden, nearest, farthest)
        return found, shadows.shadow_contrast(objects.surrounds, found, shade.dim, shade.hidden)

    offsets, casts = np.zeros((len(is_cloud), 2), int), np.zeros_like(is_cloud)
    likely, fits = objects.sizeable & ~objects.warm, objects.sizeable & objects.thick & objects.puffy
    if offset is not None:
        near, near_contrast = match(objects.labels, offset / 1.25, offset * 1.25)
        wider, wider_contrast = match(objects.labels, offset / 2, offset * 2)
        is_cloud = is_cloud | likely & ((near_contrast >= _GOOD_MATCH) & objects.soft)
        is_cloud |= (
            likely & objects.puffy & ((wider_contrast >= _GOOD_MATCH) | objects.thick & (near.share >= _GOOD_MATCH))
        )
        # Specks have no outline, but chance does not give a shadow to most of them, nor cool them.
        specks, matched = ~objects.sizeable & ~objects.warm & (objects.size > 0), near_contrast >= _GOOD_MATCH
        are_clouds = np.count_nonzero(specks & matched) >= max(_MIN_SPECKS, _MIN_SPECK_SHARE * np.count_nonzero(specks))
        is_cloud |= matched & (objects.cool | specks & are_clouds)
        unchecked = objects.share_of(shadows.moved(shade.hidden, -offset)) > 0.5
        fits |= matched | likely & (near.share >= _GOOD_MATCH)
        fits |= likely & objects.soft & ((wider_contrast >= _FAIR_MATCH) | unchecked)
    # Clouds come in fields, so less is asked of an object that has proven ones around it.
    field = grown(objects.area(is_cloud), math.ceil(_NEIGHBOURHOOD_M / cell_m))
    lost = is_cloud = is_cloud | fits & ~objects.warm & (objects.share_of(field) > 0)
    if offset is not None:
        offsets = np.where(wider.share[:, None] > near.share[:, None] + 0.1, wider.offsets, near.offsets)
        offsets[wider.share < _FAIR_MATCH] = np.rint(offset)
        casts, lost = is_cloud, is_cloud & objects.sizeable & (wider.share < _FAIR_MATCH)
    heights = None if way is None else [np.array(way) * height for height in (_MIN_HEIGHT_M, _MAX_HEIGHT_M)]
    if lost.any() and (span := heights or (None if offset is None else [offset / 5, offset * 5])):
        # A cloud on its own, or in another layer, may be at any height.
        anywhere, contrast = match(objects.labels * objects.area(lost), *span)
        placed = lost & (contrast >= _FAIR_MATCH)
        casts, offsets = casts | placed, np.where(placed[:, None], anywhere.offsets, offsets)
    return is_cloud, casts, offsets


def _cirrus(tests: PixelTests, ground: ClearGround) -> np.ndarray:
    """Water vapour hides the ground at 1.38 µm, except on high, dry land; so thin cirrus must add haze too."""
    if tests.cirrus.max() <= _MIN_CIRRUS:
        return np.zeros(tests.cirrus.shape, bool)
    added = tests.cirrus - np.float32(ground.cirrus)
    found = (added > _OPAQUE_CIRRUS) | (added > _MIN_CIRRUS) & (tests.haze - _CIRRUS_HAZE * added > ground.haze)
    return grown(~grown(~found, 1), 1)  # cirrus comes in sheets, and noise in specks
