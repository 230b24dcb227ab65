"""Matching bright objects with their shadows, on a grid of cells."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from isolume.core.clouds.offset import MIN_MATCHED_CELLS, find_shadow_offset
from isolume.core.statistics.sampling import uniform_at

EIGHT_NEIGHBOURS = np.ones((3, 3), bool)
_MAX_STEPS = 120
_MAX_CELLS = 60_000
_MIN_CELLS_AN_OBJECT = 8
_SURROUND_CELLS = 4
_MIN_CLOUD_SHARE, _MAX_COVER_RATIO = 0.005, 4.0
_MIN_PROVING_CONTRAST = 0.5
_MIN_LONE_CLOUD_CELLS = 150


def find_offset(bright: np.ndarray, dark: np.ndarray, reach: int) -> np.ndarray | None:
    """`find_shadow_offset` for an unknown sun, where only the bright objects hide the ground."""
    return find_shadow_offset(bright, dark, bright, reach)


@dataclass(frozen=True)
class Matches:
    """For each label, the offset at which its shadow fits best."""

    offsets: np.ndarray
    """Rows and columns, of shape (labels, 2)."""
    share: np.ndarray
    """How much of the object then lies on dark ground."""


def match_shadows(
    labels: np.ndarray, count: int, dark: np.ndarray, hidden: np.ndarray, nearest: np.ndarray, farthest: np.ndarray
) -> Matches:
    """Slide each object from one offset to the other, as Fmask does over cloud heights (Zhu and Woodcock 2012).

    `labels` numbers the objects from 1 to `count`. `dark` cells may be shadow, and `hidden` ones could not show it.
    """
    rows, cols, members = _some_cells(labels, count, labels > 0)
    sizes = np.bincount(members, minlength=count + 1)
    ground = _ground(dark, hidden)
    best = Matches(np.zeros((count + 1, 2), int), np.zeros(count + 1))
    steps = int(min(np.abs(farthest - nearest).max() + 1, _MAX_STEPS))
    for offset in np.rint(np.linspace(nearest, farthest, steps + 1)).astype(int):
        lit, shaded = _count_under(ground, rows + offset[0], cols + offset[1], members, count)
        # Ground that is hidden says nothing, but a sliver of the object is no match.
        share = shaded / np.maximum(lit + shaded, np.maximum(sizes / 2, 1))
        better = share > best.share
        best.offsets[better], best.share[better] = offset, share[better]
    return best


type Places = tuple[np.ndarray, np.ndarray, np.ndarray]
"""The row, the column and the label of each of some cells."""


def surrounds_of(labels: np.ndarray, count: int) -> Places:
    """Cells a little way outside each object, with that object's label."""
    objects = labels > 0
    rows, cols, members = _some_cells(labels, count, objects & grown(~objects, 1))
    steps = _SURROUND_CELLS * np.array([(-1, 0), (1, 0), (0, -1), (0, 1)])
    rows, cols, members = (rows + steps[:, :1]).ravel(), (cols + steps[:, 1:]).ravel(), np.tile(members, 4)
    outside = ~grown(objects, 1)[np.clip(rows, 0, labels.shape[0] - 1), np.clip(cols, 0, labels.shape[1] - 1)]
    return rows[outside], cols[outside], members[outside]


def shadow_contrast(surrounds: Places, matches: Matches, dark: np.ndarray, hidden: np.ndarray) -> np.ndarray:
    """For each label, how much more of its match is dark than of the ground around that match.

    A shadow has its cloud's outline, and so a contrast near 1. Part of a dark field or forest has one near 0.
    """
    rows, cols, members = surrounds
    down, across = matches.offsets[members].T
    lit, shaded = _count_under(_ground(dark, hidden), rows + down, cols + across, members, len(matches.share) - 1)
    return matches.share - shaded / np.maximum(lit + shaded, 1)


def proven_offset(
    labels: np.ndarray,
    choices: Sequence[np.ndarray],
    dark: np.ndarray,
    hidden: np.ndarray,
    reach: float,
    direction: tuple[float, float] | None,
) -> np.ndarray | None:
    """`find_shadow_offset` for the first of several `choices` of labels that gives one.

    The first choice holds the objects that are cloud whether or not they have a shadow. For the others, an offset is
    kept only if some object, taken alone, has a shadow of its own outline there. If the sun is unknown, that takes two
    objects or a large one, since one small pair may be a roof and a pond.
    """
    for index, chosen in enumerate(choices):
        if not chosen.any() or any(np.array_equal(chosen, earlier) for earlier in choices[:index]):
            continue
        bright = _area_of(labels, chosen)
        offset = find_shadow_offset(bright, dark, hidden, reach, direction, surely_cloud=index == 0)
        if offset is not None and index == 0:
            return offset
        if offset is not None:
            objects, count = labels * bright, len(chosen) - 1
            matches = match_shadows(objects, count, dark, hidden, offset / 1.25, offset * 1.25)
            proving = shadow_contrast(surrounds_of(objects, count), matches, dark, hidden) >= _MIN_PROVING_CONTRAST
            sizes = np.bincount(objects[bright], minlength=count + 1)[proving]
            may_be_chance = direction is None and np.count_nonzero(sizes >= MIN_MATCHED_CELLS) < 2
            if sizes.sum() >= (_MIN_LONE_CLOUD_CELLS if may_be_chance else MIN_MATCHED_CELLS):
                return offset
    return None


def _area_of(labels: np.ndarray, chosen: np.ndarray) -> np.ndarray:
    """Where the `chosen` objects lie. Most cells belong to none, and are not looked up."""
    area = labels > 0
    area[area] = chosen.take(labels[area])
    return area


def _some_cells(labels: np.ndarray, count: int, where: np.ndarray) -> Places:
    """The cells of the objects for which `where` holds. If there are many, large objects give a seeded sample."""
    rows, cols = np.divmod(np.flatnonzero(where), labels.shape[1])
    members = labels[rows, cols].astype(np.intp)
    if rows.size > _MAX_CELLS:
        sizes = np.maximum(np.bincount(members, minlength=count + 1), 1)
        wanted = np.maximum(_MAX_CELLS * np.sqrt(sizes) / np.sqrt(sizes).sum(), _MIN_CELLS_AN_OBJECT)
        kept = uniform_at(rows, cols) < (wanted / sizes)[members]
        return rows[kept], cols[kept], members[kept]
    return rows, cols, members


def _ground(dark: np.ndarray, hidden: np.ndarray) -> np.ndarray:
    """0 for hidden, 1 for lit and 2 for dark, inside a hidden frame."""
    return np.pad((dark | ~hidden).view(np.uint8) + dark, 1)


def _count_under(ground: np.ndarray, rows: np.ndarray, cols: np.ndarray, members: np.ndarray, count: int) -> np.ndarray:
    """For each label, how many of its cells are lit, and how many dark."""
    height, width = ground.shape
    under = ground.take(np.clip(rows + 1, 0, height - 1) * width + np.clip(cols + 1, 0, width - 1))
    return np.bincount(members * 3 + under, minlength=3 * (count + 1)).reshape(-1, 3).T[1:]


def cast(labels: np.ndarray, chosen: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """Where the `chosen` labels fall when each is moved by its offset."""
    cells = np.flatnonzero(_area_of(labels, chosen))
    members = labels.take(cells)
    rows, cols = np.divmod(cells.astype(np.int32), np.int32(labels.shape[1]))
    rows += offsets[:, 0].astype(np.int32)[members]
    cols += offsets[:, 1].astype(np.int32)[members]
    inside = (rows >= 0) & (rows < labels.shape[0]) & (cols >= 0) & (cols < labels.shape[1])
    fallen = np.zeros(labels.shape, bool)
    fallen[rows[inside], cols[inside]] = True
    return fallen


def dark_patches_at(dark: np.ndarray, expected: np.ndarray, cells: int) -> np.ndarray:
    """The dark patches that touch `expected`, followed for at most this many cells beyond it."""
    near = dark & grown(expected, cells)
    labels, count = ndimage.label(near, EIGHT_NEIGHBOURS)
    touched = np.bincount(labels[expected & near], minlength=count + 1) > 0
    return _area_of(labels, touched)


def shadows_from_outside(
    dark: np.ndarray, cloud: np.ndarray, shadow: np.ndarray, unseen: np.ndarray, offset: np.ndarray, cells: int
) -> np.ndarray:
    """The dark patches that clouds beyond the edge of the image may have cast into it.

    Nothing proves these, so they are taken only where the rest of the image shows that a dark patch is usually a
    shadow: it has more than a stray `cloud`, most of its `dark` cells are known to be `shadow`, and the border is not
    far darker than so much cloud would make it.
    """
    border = moved(unseen, offset)
    inland = dark & ~border
    cover = np.count_nonzero(cloud) / max(int(np.count_nonzero(~unseen)), 1)
    is_likely = np.count_nonzero(dark & border & ~shadow) <= _MAX_COVER_RATIO * cover * np.count_nonzero(
        border & ~unseen
    )
    if cover < _MIN_CLOUD_SHARE or not is_likely or 2 * np.count_nonzero(inland & shadow) <= np.count_nonzero(inland):
        return np.zeros(dark.shape, bool)
    return dark_patches_at(dark, border & ~grown(~dark, 1), cells)


def moved(mask: np.ndarray, offset: np.ndarray) -> np.ndarray:
    """The mask shifted by (rows, columns); what comes in from beyond its edge is true."""
    shifts = [int(np.clip(np.rint(by), -size, size)) for by, size in zip(offset, mask.shape, strict=True)]
    target, source = (
        tuple(slice(max(sign * by, 0), size + min(sign * by, 0)) for by, size in zip(shifts, mask.shape, strict=True))
        for sign in (1, -1)
    )
    shifted = np.ones(mask.shape, bool)
    shifted[target] = mask[source]
    return shifted


def grown(mask: np.ndarray, cells: int) -> np.ndarray:
    """A mask, or bit flags, widened by this many cells on every side. Doubling shifts is faster than a filter."""
    done = 0
    while done < cells:
        step = min(done + 1, cells - done)
        for _ in range(2):
            wider = mask.copy(order="K")
            wider[step:] |= mask[:-step]
            wider[:-step] |= mask[step:]
            mask = wider.T
        done += step
    return mask
