"""Deciding which bright objects of one date are clouds, and which dark ground is their shadow.

A cloud fades towards its rim and casts a shadow; a roof has a sharp edge and casts none that a satellite sees.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from isolume.core.clouds import evidence
from isolume.core.clouds.evidence import BRIGHT, LEVELS, VERY_BRIGHT, Cells
from isolume.core.clouds.shadows import cast, find_offset, grown, match_shadows, moved
from isolume.core.quality import Quality, flag_where

_HEIGHTS_M = (300.0, 8000.0)
_FARTHEST_SHADOW_M = 6000.0
_BUFFER_PX = 3
_SOFT_RIM = 0.6
_LARGEST_ROOF_M2 = 250_000.0
_SMALLEST_WITNESS_PX = 20
_GOOD_MATCH, _FAIR_MATCH = 0.5, 0.3
_EIGHT = np.ones((3, 3), bool)


@dataclass(frozen=True)
class DateObservation:
    """What is known of one date, and of the cells that its evidence is in."""

    cell_px: int
    pixel_m: float
    trust_flags: bool
    """Whether its cloud flags come from the product, and not from our tests of one date."""
    shadow_per_metre: tuple[float, float] | None
    """How many pixels down and across a shadow falls for each metre of height, if the sun is known."""


@dataclass(frozen=True)
class Screen:
    """The verdict on each cell."""

    flags: np.ndarray
    ground: np.ndarray
    """Flagged as cloud by the tests of one date, but taken to be bright ground."""
    doubtful: np.ndarray
    """Bright enough for cloud, yet not masked."""
    shadow_offset_px: np.ndarray | None


def screen(cells: Cells, sky: DateObservation) -> Screen:
    """Cloud, shadow and snow, each with a buffer."""
    flagged, snow = (cells.marks & evidence.CLOUD) > 0, (cells.marks & evidence.SNOW) > 0
    labels, count = ndimage.label(flagged | ((cells.peak > 0) & ~snow), _EIGHT)
    pixels, thick, peak, rim = _describe(labels, count, cells, flagged, sky)
    soft, very_bright = rim < _SOFT_RIM * peak, peak >= VERY_BRIGHT * LEVELS
    large = pixels * sky.pixel_m**2 > _LARGEST_ROOF_M2
    sizeable = pixels >= max(_SMALLEST_WITNESS_PX, 3 * sky.cell_px**2)
    cloud = thick & (sky.trust_flags | large | (soft & sizeable))
    cloud |= soft & large & (peak >= 2 * VERY_BRIGHT * LEVELS)

    shadow, unseen = (cells.marks & evidence.SHADOW) > 0, (cells.marks & evidence.UNSEEN) > 0
    dark = shadow | ((cells.marks & evidence.DARK) > 0)
    hidden = unseen | (labels > 0) | ((cells.marks & evidence.BLIND) > 0)
    witnesses = cloud | (soft & sizeable)
    offset = _usual_offset(labels, witnesses, cloud, dark, hidden, sky)
    if offset is not None:
        # The more an object looks like cloud, the farther from the usual height its shadow may be sought.
        near, wider = (match_shadows(labels, count, dark, hidden, offset / span, offset * span) for span in (1.25, 2))
        unchecked = np.bincount(labels[moved(hidden, -offset)], minlength=count + 1) * sky.cell_px**2 > pixels / 2
        cloud |= (near.share >= _GOOD_MATCH) & (sizeable | (peak >= 2 * BRIGHT * LEVELS))
        cloud |= (witnesses | thick) & (wider.share >= _FAIR_MATCH)
        cloud |= very_bright & ((soft & sizeable) | (near.share >= _FAIR_MATCH)) | unchecked & (thick | very_bright)
        offsets = np.where(wider.share[:, None] > near.share[:, None], wider.offsets, near.offsets)
        offsets[wider.share < _FAIR_MATCH] = np.rint(offset)
        lost = cloud & sizeable & ~unchecked & (wider.share < _FAIR_MATCH)
        widest = match_shadows(np.where(lost[labels], labels, 0), count, dark, hidden, offset / 5, offset * 5)
        offsets = np.where(widest.share[:, None] >= _GOOD_MATCH, widest.offsets, offsets)
        # Clouds beyond the edge of the image cast shadows into it too.
        shadow |= _spread(dark, cast(labels, cloud, offsets) | moved(unseen, offset), sky)

    buffer = math.ceil(_BUFFER_PX / sky.cell_px)
    masked = cloud[labels]
    clouds = grown(masked, buffer)
    flags = flag_where(clouds, Quality.CLOUD) | flag_where(grown(shadow, buffer) & ~clouds, Quality.SHADOW)
    flags |= flag_where(grown(snow, math.ceil(1 / sky.cell_px)), Quality.SNOW)
    doubtful = (~cloud & ((thick & (peak > 0)) | (very_bright & sizeable)))[labels] & (flags == 0)
    return Screen(flags, flagged & ~masked, doubtful, None if offset is None else offset * sky.cell_px)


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
    labels: np.ndarray,
    witnesses: np.ndarray,
    cloud: np.ndarray,
    dark: np.ndarray,
    hidden: np.ndarray,
    sky: DateObservation,
) -> np.ndarray | None:
    """From a cloud to its shadow, in cells; None if nothing shows that there are shadows."""
    if not witnesses.any():
        return None
    if sky.shadow_per_metre is None:
        return find_offset(witnesses[labels], dark, round(_FARTHEST_SHADOW_M / sky.pixel_m / sky.cell_px))
    nearest, farthest = (np.array(sky.shadow_per_metre) * height / sky.cell_px for height in _HEIGHTS_M)
    together = np.where(cloud if cloud.any() else witnesses, 1, 0).astype(np.uint8)[labels]
    away, towards = (match_shadows(together, 1, dark, hidden, sign * nearest, sign * farthest) for sign in (1, -1))
    # Towards the sun there are no shadows, so that side shows what chance alone would match.
    least = max(_FAIR_MATCH / 3, towards.share[1]) if cloud.any() else max(_FAIR_MATCH, 2 * towards.share[1])
    return away.offsets[1].astype(float) if away.share[1] > least else None


def _spread(dark: np.ndarray, expected: np.ndarray, sky: DateObservation) -> np.ndarray:
    """The dark patches that touch `expected`, as far as a shadow's outline may differ from its cloud's."""
    near = dark & grown(expected, math.ceil(8 * _BUFFER_PX / sky.cell_px))
    labels, count = ndimage.label(near, _EIGHT)
    touched = np.bincount(labels[expected & near], minlength=count + 1) > 0
    return touched[labels]
