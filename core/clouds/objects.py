"""Deciding which bright objects of one date are clouds, and which dark ground is their shadow.

A cloud fades towards its rim and casts a shadow; a roof has a sharp edge and casts none that a satellite sees.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from isolume.core.clouds import evidence
from isolume.core.clouds.evidence import BRIGHT, LEVELS, VERY_BRIGHT, Cells
from isolume.core.clouds.shadows import (
    EIGHT_NEIGHBOURS,
    cast,
    dark_patches_at,
    grown,
    match_shadows,
    moved,
    proven_offset,
    shadow_contrast,
    shadows_from_outside,
    surrounds_of,
)
from isolume.core.errors import NoValidPixelsError
from isolume.core.quality import Quality, flag_where

_MAX_HEIGHT_M = 8000.0
_MAX_SHADOW_M = 6000.0
_BUFFER_PX = 3
_MAX_OUTLINE_ERROR_PX = 24
_SOFT_RIM = 0.6
_MAX_ROOF_M2 = 250_000.0
_MIN_CLOUD_RADIUS_M = 200.0
_MIN_WITNESS_PX = 20
_GOOD_MATCH, _FAIR_MATCH = 0.5, 0.3


@dataclass(frozen=True)
class DateObservation:
    """What is known of one date, and of the cells that its evidence is in."""

    cell_px: int
    pixel_m: float
    trust_flags: bool
    """Whether its cloud flags come from the product, and not from our tests of one date."""
    shadow_per_metre: tuple[float, float] | None
    """How many pixels down and across a shadow falls for each metre of height, if the sun is known."""
    proven_flags: bool = False
    """Whether its flags come from `screen_scene`. They then stand wherever the date is brighter than the other."""

    @property
    def cell_m(self) -> float:
        """The side of a cell, in metres."""
        return self.cell_px * self.pixel_m


@dataclass(frozen=True)
class Screen:
    """The verdict on each cell."""

    flags: np.ndarray
    ground: np.ndarray
    """Flagged as cloud by the tests of one date, but taken to be bright ground."""
    doubtful: np.ndarray
    """Bright enough for cloud, yet not masked."""
    shadow_offset_px: np.ndarray | None


def mask_between_dates(
    before: np.ndarray, after: np.ndarray, *, is_reflectance: bool = False, pixel_m: float = 30.0
) -> tuple[np.ndarray, np.ndarray]:
    """Find cloud, shadow and snow on two dates by comparing them. It needs no calibration and no sun angles.

    Ground that merely became brighter, such as ash, bare soil or a roof, is not flagged. Most of the ground must be
    clear on both dates.

    Parameters
    ----------
    before, after : ndarray, shape (bands, rows, columns)
        The shortest wavelength, the near infrared and, if there is one, the band near 1.6 µm, with NaN for no data.
        Each date may have its own unit.
    is_reflectance : bool
        Whether both dates are reflectance, in which case brightening is judged on an absolute scale.
    pixel_m : float
        The side of a pixel. [m]

    Returns
    -------
    tuple of two ndarrays of uint8, shape (rows, columns)
        The `Quality` flags CLOUD, SHADOW and SNOW of each date, with a buffer.
    """
    seen = np.isfinite(before).all(axis=0) & np.isfinite(after).all(axis=0)
    if not seen.any():
        raise NoValidPixelsError("no pixel holds data on both dates.")
    samples = [np.asarray(date, np.float32)[:, seen] for date in (before, after)]
    scales = [evidence.common_scales(values, _usual(samples), is_reflectance) for values in samples]
    first, second = (
        np.array([scale(band) for scale, band in zip(own, np.nan_to_num(date), strict=True)], np.float32)
        for own, date in zip(scales, (before, after), strict=True)
    )
    fill, sky = flag_where(~seen, Quality.FILL), DateObservation(1, pixel_m, False, None)

    def flags_of(own: np.ndarray, other: np.ndarray) -> np.ndarray:
        level, marks = evidence.weigh(own, other)
        return screen(evidence.gather(level, marks, fill, fill, 1), sky).flags

    return flags_of(first, second), flags_of(second, first)


def _usual(samples: Sequence[np.ndarray]) -> np.ndarray:
    """The pixels whose shortest wavelength is no outlier, by Tukey's fence, on either date."""
    quartiles = [np.quantile(values[0], [0.25, 0.75]) for values in samples]
    return np.all([x[0] <= high + 3 * (high - low) for x, (low, high) in zip(samples, quartiles, strict=True)], axis=0)


def screen(cells: Cells, sky: DateObservation) -> Screen:
    """Decide where one date has cloud, shadow and snow, from its comparison with another date.

    An object that became brighter is cloud only with more evidence than that: flags from the product or from the tests
    of one date, a shadow of its own shape in the direction that all shadows take, or a width, brightness and soft edge
    that ground does not have. Anything else is left as ground, and so can be mapped as change.

    Parameters
    ----------
    cells : Cells
        The evidence from `gather`, of shape (rows, columns).
    sky : DateObservation
        The size of the cells, and what is known of the sun and of the flags.

    Returns
    -------
    Screen
        The flags of each cell. Cloud and shadow have a buffer of up to 3 pixels, and snow of 1.
    """
    flagged, snow = (cells.marks & evidence.CLOUD) > 0, (cells.marks & evidence.SNOW) > 0
    labels, count = ndimage.label(flagged | ((cells.peak > 0) & ~snow), EIGHT_NEIGHBOURS)
    pixels, thick, peak, rim = _describe(labels, count, cells, flagged, sky)
    soft, very_bright = rim < _SOFT_RIM * peak, peak >= VERY_BRIGHT * LEVELS
    large = pixels * sky.pixel_m**2 > _MAX_ROOF_M2
    sizeable = pixels >= max(_MIN_WITNESS_PX, 3 * sky.cell_px**2)
    # A shore or a road can be large too, but it is narrow.
    inner = ~grown(np.pad(labels == 0, 1, constant_values=True), math.ceil(_MIN_CLOUD_RADIUS_M / sky.cell_m))[
        1:-1, 1:-1
    ]
    wide = np.bincount(labels[inner & (cells.peak >= VERY_BRIGHT * LEVELS)], minlength=count + 1) > 0
    cloud = thick & (sky.trust_flags | large | (soft & sizeable) | sky.proven_flags & (peak > 0))
    cloud |= soft & wide & (peak >= 2 * VERY_BRIGHT * LEVELS)

    known, unseen = (cells.marks & evidence.SHADOW) > 0, (cells.marks & evidence.UNSEEN) > 0
    darker = (cells.marks & evidence.DARK) > 0
    dark, hidden = known | darker, unseen | (labels > 0) | ((cells.marks & evidence.BLIND) > 0)
    shadow = known & (darker | sky.trust_flags)
    witnesses = cloud | (soft & sizeable)
    offset = _usual_offset(labels, [cloud, witnesses & very_bright, witnesses], dark, hidden & ~dark, sky)
    if offset is not None:
        # The more an object looks like cloud, the farther from the usual height its shadow may be sought.
        near, wider = (match_shadows(labels, count, dark, hidden, offset / span, offset * span) for span in (1.25, 2))
        surrounds = surrounds_of(labels, count)
        near_fit, wider_fit = (shadow_contrast(surrounds, each, dark, hidden) for each in (near, wider))
        unchecked = np.bincount(labels[moved(hidden, -offset)], minlength=count + 1) * sky.cell_px**2 > pixels / 2
        cloud |= (near_fit >= _GOOD_MATCH) & (sizeable | (peak >= 2 * BRIGHT * LEVELS))
        cloud |= witnesses & (wider_fit >= _FAIR_MATCH) | thick & (wider.share >= _FAIR_MATCH)
        cloud |= very_bright & ((soft & sizeable) | (near_fit >= _FAIR_MATCH)) | unchecked & (thick | very_bright)
        offsets = np.where(wider.share[:, None] > near.share[:, None], wider.offsets, near.offsets)
        offsets[wider.share < _FAIR_MATCH] = np.rint(offset)
        lost = cloud & sizeable & ~unchecked & (wider.share < _FAIR_MATCH)
        widest = match_shadows(np.where(lost[labels], labels, 0), count, dark, hidden, offset / 5, offset * 5)
        offsets = np.where(widest.share[:, None] >= _GOOD_MATCH, widest.offsets, offsets)
        outline = math.ceil(_MAX_OUTLINE_ERROR_PX / sky.cell_px)
        shadow |= dark_patches_at(darker, cast(labels, cloud, offsets), outline)
        shadow |= shadows_from_outside(darker, cloud[labels], shadow, unseen, offset, outline)

    masked = cloud[labels]
    # The flags from our tests of one date have their buffer already.
    clouds = masked | _buffered(masked & ((cells.peak > 0) | sky.trust_flags), sky)
    flags = flag_where(clouds, Quality.CLOUD) | flag_where((known | _buffered(shadow, sky)) & ~clouds, Quality.SHADOW)
    flags |= flag_where(grown(snow, math.ceil(1 / sky.cell_px)), Quality.SNOW)
    doubtful = (~cloud & ((thick & (peak > 0)) | (very_bright & sizeable)))[labels] & (flags == 0)
    return Screen(flags, flagged & ~masked, doubtful, None if offset is None else offset * sky.cell_px)


def _buffered(mask: np.ndarray, sky: DateObservation) -> np.ndarray:
    """With a buffer of 3 pixels. A small cloud has a narrow fringe, so it gets 1 if one date's tests have drawn it."""
    buffer, radius = math.ceil(_BUFFER_PX / sky.cell_px), math.ceil(_MIN_CLOUD_RADIUS_M / sky.cell_m)
    if buffer == 1 or not sky.proven_flags:
        return grown(mask, buffer)
    return grown(mask, 1) | grown(mask & grown(~grown(~mask, radius), 3 * radius), buffer)


def _describe(
    labels: np.ndarray, count: int, cells: Cells, flagged: np.ndarray, sky: DateObservation
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Each object's size in pixels, whether any of it is flagged, and its brightening at the peak and on the rim."""
    inside, on_rim = labels > 0, (cells.rim > 0) & (labels > 0)
    members = labels[inside]
    peak = np.zeros(count + 1, np.uint8)
    np.maximum.at(peak, members, cells.peak[inside])
    rims = np.bincount(labels[on_rim], minlength=count + 1)
    rim = np.bincount(labels[on_rim], cells.rim[on_rim], count + 1) / np.maximum(rims, 1)
    thick = np.bincount(labels[flagged], minlength=count + 1) > 0
    return np.bincount(members, minlength=count + 1) * sky.cell_px**2, thick, peak.astype(float), rim


def _usual_offset(
    labels: np.ndarray, choices: Sequence[np.ndarray], dark: np.ndarray, hidden: np.ndarray, sky: DateObservation
) -> np.ndarray | None:
    """From a cloud to its shadow, in cells, by the first choice of objects that shows it."""
    way = sky.shadow_per_metre
    reach = _MAX_SHADOW_M / sky.cell_m if way is None else _MAX_HEIGHT_M * math.hypot(*way) / sky.cell_px
    return proven_offset(labels, choices, dark, hidden, reach, way)
