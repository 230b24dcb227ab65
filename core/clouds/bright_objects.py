"""The white, hazy patches of one image, and what each has in common with a cloud."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from isolume.core.clouds.clear_ground import FMASK_HAZE, THICK_BLUE, ClearGround
from isolume.core.clouds.pixel_tests import UNSEEN, WATER, WHITE, PixelTests
from isolume.core.clouds.shadows import EIGHT_NEIGHBOURS, Places, grown, surrounds_of

# In the steps of `PixelTests`. A cloud that adds 0.05 to every visible band adds 0.025 to the haze.
_MIN_ADDED_BLUE, _MIN_ADDED_HAZE = 500, 250
_THICK_HAZE, _THICK_ADDED_HAZE = 1300, 400
_MAX_CLOUD_TEMPERATURE = 3002  # Fmask's 27 °C
_COLDER, _COOLER = 40, 5  # Fmask's 4 K, and the half kelvin that a cloud smaller than a thermal pixel makes
_MIN_RADIUS_M, _EDGE_BLUR_M, _MIN_DOME_M2 = 180.0, 30.0, 50_000.0
_MIN_AREA_M2, _MIN_CELLS = 18_000.0, 4
_SOFT_RIM, _SOFT_SHOULDER, _DARK_SURROUND, _MAX_EDGE_RATIO = 0.65, 0.8, 0.15, 5.0


@dataclass(frozen=True)
class BrightObjects:
    """Patches that may be cloud. The arrays of traits have one entry for each label, and entry 0 is false."""

    labels: np.ndarray
    cells: np.ndarray
    """The flat indices of all their cells."""
    members: np.ndarray
    """The label of each of those cells."""
    surrounds: Places
    size: np.ndarray
    """In cells."""
    sizeable: np.ndarray
    """Large enough to have an outline."""
    thick: np.ndarray
    """Somewhere as bright as opaque cloud."""
    wide: np.ndarray
    """Opaque over a square of some 400 m, which roofs, roads and beaches are not."""
    soft: np.ndarray
    """Much dimmer at the rim than at the peak."""
    puffy: np.ndarray
    """Soft, compact and alone on darker ground, unlike part of a town."""
    domed: np.ndarray
    """Of several hectares, and still brightening well inside its rim, where a roof or a field is level."""
    at_sea: np.ndarray
    """Surrounded by water."""
    over_snow: np.ndarray
    """Mostly surrounded by snow: either cloud, or snow that is unusually bright in the shortwave infrared."""
    cold: np.ndarray
    """In part 4 K colder than nearly all clear land."""
    cool: np.ndarray
    """Cooler than its surroundings, and than most clear land."""
    warm: np.ndarray
    """Nearly all warmer than usual clear land."""
    hot: np.ndarray
    """Nearly all too warm for any cloud, even fog."""

    def share_of(self, where: np.ndarray) -> np.ndarray:
        """For each object, the share of its cells for which the image `where` holds."""
        members = self.members[where.take(self.cells)]
        return np.bincount(members, minlength=len(self.size)) / np.maximum(self.size, 1)

    def area(self, chosen: np.ndarray) -> np.ndarray:
        """The cells of the `chosen` objects, as an image."""
        image = np.zeros(self.labels.shape, bool)
        if chosen.any():
            image.put(self.cells, chosen.take(self.members))
        return image


def find_bright_objects(tests: PixelTests, ground: ClearGround, snow: np.ndarray, cell_m: float) -> BrightObjects:
    """Group the cells that are white, and both brighter and hazier than clear ground, and describe each group."""
    unseen = (tests.marks & UNSEEN) > 0
    bright = ((tests.marks & WHITE) > 0) & ~snow & (tests.blue > int(ground.blue + _MIN_ADDED_BLUE))
    bright &= tests.haze > int(max(FMASK_HAZE, ground.haze + _MIN_ADDED_HAZE))
    opaque = bright & (tests.blue > THICK_BLUE) & (tests.haze > int(max(_THICK_HAZE, ground.haze + _THICK_ADDED_HAZE)))
    labels, count = ndimage.label(bright, EIGHT_NEIGHBOURS)
    cells = np.flatnonzero(bright)
    members, surrounds = labels.take(cells).astype(np.intp), surrounds_of(labels, count)

    def total(where: np.ndarray) -> np.ndarray:
        return np.bincount(members[where], minlength=count + 1)

    def around(plane: np.ndarray, known: np.ndarray) -> np.ndarray:
        at = tuple(np.clip(index, 0, size - 1) for index, size in zip(surrounds, labels.shape, strict=False))
        return _means(surrounds[2], plane[at], known[at], count)

    size, edge = np.bincount(members, minlength=count + 1), grown(~bright & ~unseen, 1).take(cells)
    inside_edge = grown(~bright & ~unseen, math.ceil(_EDGE_BLUR_M / cell_m) + 1).take(cells) & ~edge
    added, peak = tests.blue.take(cells) - ground.blue, np.zeros(count + 1)
    np.maximum.at(peak, members, added)
    soft = ~(_means(members, added, edge, count) >= _SOFT_RIM * peak) & (size > 0)
    is_compact = total(edge) <= _MAX_EDGE_RATIO * np.sqrt(size)
    # Gaps in the data do not make a cloud narrow, but a sliver between them is not wide either.
    radius = math.ceil(_MIN_RADIUS_M / cell_m)
    inner = (opaque & ~grown(~opaque & ~unseen, radius)).take(cells)
    wide = (total(inner) > 0) & (size >= min((2 * radius + 1) ** 2, int(np.count_nonzero(~unseen))))

    temperature = tests.temperature.take(cells)
    measured = temperature > 0
    low, high = ground.temperature or (0, _MAX_CLOUD_TEMPERATURE)
    hot = total(temperature > min(high + _COLDER, _MAX_CLOUD_TEMPERATURE)) > 0.8 * size
    coolest = np.minimum(around(tests.temperature, tests.temperature > 0) - _COOLER, low)
    return BrightObjects(
        labels,
        cells,
        members,
        surrounds,
        size,
        sizeable=size >= max(_MIN_AREA_M2 / cell_m**2, _MIN_CELLS),
        thick=total(opaque.take(cells)) > 0,
        wide=wide,
        soft=soft,
        puffy=soft & is_compact & (around(tests.blue, ~unseen) - ground.blue < _DARK_SURROUND * peak),
        domed=(_means(members, added, inside_edge, count) < _SOFT_SHOULDER * peak) & (size * cell_m**2 >= _MIN_DOME_M2),
        at_sea=around((tests.marks & WATER) > 0, ~unseen) > 0.8,
        over_snow=around(snow, ~unseen) > 0.5,
        cold=total(measured & (temperature < low - _COLDER)) > 0.2 * size,
        cool=_means(members, temperature, measured, count) < coolest,
        warm=total(temperature > ((low + high) / 2 if low else high)) > 0.8 * size,
        hot=hot,
    )


def _means(members: np.ndarray, values: np.ndarray, known: np.ndarray, count: int) -> np.ndarray:
    """For each label, the mean of its known values, or NaN if it has none."""
    members = members[known]
    with np.errstate(invalid="ignore"):
        return np.bincount(members, values[known], count + 1) / np.bincount(members, minlength=count + 1)
