"""The outlines of a map's patches, traced strip by strip in bounded memory.

A side of a pixel is a column of four numbers: its patch, the row and column of the corner where it starts, and its
heading. It runs with its patch on its right, so the sides of a patch join head to tail into rings.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csgraph, csr_array

MAX_OPEN_SIDES = 500_000
_MAX_SIDES_AT_ONCE = 100_000
_EAST, _SOUTH, _WEST, _NORTH = range(4)
_ROW_STEP, _COL_STEP = np.array([0, 1, 0, -1]), np.array([1, 0, -1, 0])


@dataclass(frozen=True)
class Outlines:
    """Some finished patches as polygons, in the form that `shapely.from_ragged_array` takes.

    Attributes
    ----------
    corners : ndarray, shape (corners, 2)
        The column and row of each corner, ring after ring. A ring ends where it began. [pixels]
    ring_offsets : ndarray, shape (rings + 1,)
        Where each ring starts in `corners`.
    patch_offsets : ndarray, shape (patches + 1,)
        Where each patch starts among the rings. Its first ring is its outline, and the others are its holes.
    values : ndarray, shape (patches,)
        The value of each patch in the map.
    kinds : ndarray, shape (patches,)
        The kind that most of its pixels have; in a tie, the lowest.
    cuts : int
        How many of these patches go on in the next strip, and were cut off there to keep memory bounded.
    """

    corners: np.ndarray
    ring_offsets: np.ndarray
    patch_offsets: np.ndarray
    values: np.ndarray
    kinds: np.ndarray
    cuts: int


def trace_outlines(
    strips: Iterable[tuple[np.ndarray, np.ndarray | None]], kind_count: int = 1, max_open_sides: int = MAX_OPEN_SIDES
) -> Iterator[Outlines]:
    """Trace the patches of a map: the groups of pixels of one value that share sides.

    The polygons follow the sides of the pixels, and are valid by the OGC's simple feature rules. Only the outlines
    of patches that reach the last row seen are kept in memory.

    Parameters
    ----------
    strips : iterable of (ndarray, ndarray or None)
        The map from top to bottom, in strips of shape (rows, columns). The first array holds signed whole numbers,
        and is -1 where no patch is wanted. The second holds the kind of each pixel, or is None if there are no kinds.
    kind_count : int
        The kinds are numbered from 0 to `kind_count` - 1.
    max_open_sides : int
        When unfinished outlines hold more sides of pixels than this, the longest are closed at the current row.
        What remains of those patches becomes new patches.

    Yields
    ------
    Outlines
        The patches that have been finished since the last yield. There is at least one.

    Examples
    --------
    >>> [found] = trace_outlines([(np.array([[-1, 7, 7]]), None)])
    >>> found.corners.tolist(), found.values.tolist()
    ([[1, 0], [3, 0], [3, 1], [1, 1], [1, 0]], [7])
    """
    tracer = None
    for values, kinds in strips:
        tracer = tracer or _Tracer(values.shape[1], kind_count)
        # Each change of value along a row brings about four sides, so a noisy strip is taken a few rows at a time.
        part_of_row = np.cumsum(4 * np.count_nonzero(values[:, 1:] != values[:, :-1], axis=1)) // _MAX_SIDES_AT_ONCE
        for rows in np.split(np.arange(len(values)), np.flatnonzero(np.diff(part_of_row)) + 1):
            yield from tracer.release(max_open_sides)
            tracer.add(values[rows], None if kinds is None else kinds[rows])
    if tracer:
        tracer.add(np.full((1, tracer.last_row.size), -1), None)
        yield from tracer.release(max_open_sides)


class _Tracer:
    """The patches that have been seen and not yet released, numbered from 0."""

    def __init__(self, width: int, kind_count: int) -> None:
        self.rows = 0
        self.last_row = np.full(width, -1, np.int32)
        """The patch of each pixel of the last row seen, or -1. The sides under that row are not known yet."""
        self.sides = np.empty((4, 0), np.int32)
        self.values = np.empty(0, np.int32)
        self.votes = np.empty((0, kind_count), np.int64)

    def add(self, values: np.ndarray, kinds: np.ndarray | None) -> None:
        """Take in the next rows, and join them to the patches above."""
        rows = np.vstack([np.append(self.values, -1)[self.last_row], values], dtype=np.int32)
        patches, renumbered, count = _label(rows, self.last_row, self.values.size)
        inside, kind_count = values >= 0, self.votes.shape[1]
        members = patches[1:][inside].astype(np.intp)
        cells = members * kind_count + (0 if kinds is None else kinds[inside])
        votes = np.bincount(cells, minlength=count * kind_count).reshape(count, kind_count)
        np.add.at(votes, renumbered, self.votes)
        patch_values = np.empty(count, np.int32)
        patch_values[renumbered], patch_values[members] = self.values, values[inside]
        self.sides[0] = renumbered[self.sides[0]]
        self.sides = np.hstack([self.sides, _sides(patches, self.rows)])
        self.values, self.votes, self.last_row = patch_values, votes, patches[-1].copy()
        self.rows += len(values)

    def release(self, max_open_sides: int) -> Iterator[Outlines]:
        """Give up the finished patches, and as many of the longest open ones as the limit demands."""
        is_open = np.zeros(self.values.size, bool)
        is_open[self.last_row[self.last_row >= 0]] = True
        lengths = np.bincount(self.sides[0], minlength=is_open.size) * is_open
        by_length = np.argsort(lengths, kind="stable")
        cut = by_length[np.cumsum(lengths[by_length]) > max_open_sides]
        is_open[cut] = False
        if is_open.all():
            return
        cols = np.flatnonzero(np.isin(self.last_row, cut))
        closing = np.array(np.broadcast_arrays(self.last_row[cols], self.rows, cols + 1, _WEST), np.int32)
        stays = is_open[self.sides[0]]
        finished = np.hstack([self.sides[:, ~stays], closing])
        values, kinds = self.values[~is_open], self.votes[~is_open].argmax(axis=1)

        renumbered = np.append(np.where(is_open, np.cumsum(is_open) - 1, -1), -1).astype(np.int32)
        self.sides, self.values, self.votes = self.sides[:, stays], self.values[is_open], self.votes[is_open]
        self.sides[0], self.last_row = renumbered[self.sides[0]], renumbered[self.last_row]
        yield Outlines(*_rings(finished), values, kinds, cut.size)


def _graph(tails: np.ndarray, heads: np.ndarray, nodes: int) -> csr_array:
    return csr_array((np.ones(tails.size), (tails.astype(np.int32), heads.astype(np.int32))), (nodes, nodes))


def _label(rows: np.ndarray, first_row: np.ndarray, known: int) -> tuple[np.ndarray, np.ndarray, int]:
    """Number the patches of some rows, whose first row holds the `known` patches given in `first_row`.

    Returns the patch of each pixel, the new number of each known patch, and the number of patches.
    """
    inside = rows >= 0
    starts = inside.copy()
    starts[:, 1:] &= rows[:, 1:] != rows[:, :-1]
    # The nodes of the graph are the known patches, and then the runs of equal pixels along each row.
    runs = np.cumsum(starts, dtype=np.int32).reshape(rows.shape) + np.int32(known - 1)
    meets = (starts[1:] | starts[:-1]) & (rows[1:] == rows[:-1])
    tails = np.concatenate([runs[:-1][meets], first_row[starts[0]]])
    heads = np.concatenate([runs[1:][meets], runs[0][starts[0]]])
    count, patch_of = csgraph.connected_components(_graph(tails, heads, int(runs[-1, -1]) + 1), directed=False)
    patches = np.full(rows.shape, -1, np.int32)
    patches[inside] = patch_of[runs[inside]]
    return patches, patch_of[:known], count


def _sides(patches: np.ndarray, top: int) -> np.ndarray:
    """The sides that part unlike pixels. `patches[1]` is row `top` of the map, and `patches[0]` the row above it."""
    row, col = np.nonzero(patches[1:] != patches[:-1])
    found = [(patches[row + 1, col], top + row, col, _EAST), (patches[row, col], top + row, col + 1, _WEST)]
    framed = np.pad(patches[1:], ((0, 0), (1, 1)), constant_values=-1)
    row, col = np.nonzero(framed[:, 1:] != framed[:, :-1])
    found += [(framed[row, col], top + row, col, _SOUTH), (framed[row, col + 1], top + row + 1, col, _NORTH)]
    sides = np.hstack([np.array(np.broadcast_arrays(*each), np.int32) for each in found])
    return sides[:, sides[0] >= 0]


def _rings(sides: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Join all the sides of some patches into rings: the first three fields of `Outlines`."""
    height, width = (int(each.max()) + 1 for each in sides[1:3])
    starts = (sides[0].astype(np.int64) * height + sides[1]) * width + sides[2]
    order = np.argsort(starts, kind="stable")
    starts, (patch, row, col, heading) = starts[order], sides[:, order]
    following = np.searchsorted(starts, starts + (_ROW_STEP * width + _COL_STEP)[heading])
    # Where a patch meets itself at a corner, two sides start there. Turning left keeps each ring from touching itself.
    other = np.minimum(following + 1, starts.size - 1)
    following = np.where((starts[other] == starts[following]) & (heading[other] == (heading - 1) % 4), other, following)

    every = np.arange(starts.size)
    ring = csgraph.connected_components(_graph(every, following, every.size), directed=False)[1]
    # A ring begins at its top left corner, and so a patch's outline comes before its holes.
    firsts = np.sort(np.unique(ring, return_index=True)[1])
    preceding = np.empty_like(following)
    preceding[following] = every
    # Lead the last side of each ring on to the next ring, so that one walk passes along them all.
    following[preceding[firsts]] = np.roll(firsts, -1)
    walk = csgraph.breadth_first_order(_graph(every, following, every.size), 0, return_predecessors=False)
    walk = walk[(heading != heading[preceding])[walk]]
    ends = np.append(np.flatnonzero(np.diff(ring[walk])) + 1, walk.size)
    walk = np.insert(walk, ends, firsts)
    ring_offsets = np.append(0, ends + np.arange(1, ends.size + 1))
    patch_offsets = np.append(np.flatnonzero(np.diff(patch[firsts], prepend=-1)), firsts.size)
    return np.column_stack([col[walk], row[walk]]), ring_offsets, patch_offsets
