"""An external sort, for exact ranks of more floating-point values than fit in memory.

Each tile's distinct values are kept as one sorted run in a working file. The runs are merged one range of
values at a time, and each value's rank is written back beside it.
"""

from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

import numpy as np

from isolume.core.normalization.ranks import average_ranks
from isolume.stac.scene.grid import Window

MERGED_AT_ONCE = 2_000_000


def distinct(keys: np.ndarray, present: np.ndarray, counted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct keys of the `present` pixels, in order, and how many `counted` pixels have each."""
    values, counts = np.unique(keys[present], return_counts=True)
    others, uncounted = np.unique(keys[present & ~counted], return_counts=True)
    counts[np.searchsorted(values, others)] -= uncounted
    return values, counts.astype(np.float32)


@dataclass
class SortedRuns:
    """One band. `stem`.values holds the runs; `stem`.numbers their counts, which `rank` replaces with ranks."""

    stem: Path
    dtype: str = "float32"
    tiles: list[Window] = field(default_factory=list)
    starts: list[int] = field(default_factory=lambda: [0])

    def add(self, tile: Window, values: np.ndarray, counts: np.ndarray) -> None:
        self.dtype = values.dtype.name
        self.tiles.append(tile)
        self.starts.append(self.starts[-1] + values.size)
        for suffix, array in ((".values", values), (".numbers", counts)):
            with self.stem.with_suffix(suffix).open("ab") as file:
                array.tofile(file)

    def _read(self, suffix: str, start: int, stop: int) -> np.ndarray:
        dtype = np.dtype(self.dtype if suffix == ".values" else np.float32)
        return np.fromfile(self.stem.with_suffix(suffix), dtype, stop - start, offset=start * dtype.itemsize)

    def _ranges(self) -> np.ndarray:
        """Positions (runs, ranges + 1) that cut all runs at the same values, into parts that fit in memory."""
        spans = list(pairwise(self.starts))
        step = max(1, MERGED_AT_ONCE // 4096)
        probes = np.sort(np.concatenate([self._read(".values", *span)[::step].copy() for span in spans]))
        cuts = np.unique(probes[MERGED_AT_ONCE // step :: MERGED_AT_ONCE // step])
        return np.array([[a, *(a + np.searchsorted(self._read(".values", a, b), cuts)), b] for a, b in spans])

    def rank(self, divisor: int) -> tuple[int, int, int]:
        """Merge the runs. Returns the number of distinct values, of pixels with no tie, and of the largest tie."""
        ranges, below, levels, alone, largest = self._ranges().T, 0, 0, 0, 0
        with self.stem.with_suffix(".numbers").open("r+b", buffering=0) as file:
            for starts, stops in pairwise(ranges):
                values, numbers = (
                    np.concatenate([self._read(suffix, a, b) for a, b in zip(starts, stops, strict=True)])
                    for suffix in (".values", ".numbers")
                )
                _, places = np.unique(values, return_inverse=True)
                counts = np.bincount(places, numbers).astype(np.int64)
                ranks = (average_ranks(counts, below) / divisor).astype(np.float32)[places]
                for start, part in zip(starts, np.split(ranks, np.cumsum(stops - starts)[:-1]), strict=True):
                    file.seek(start * ranks.itemsize)
                    file.write(part.tobytes())
                below += int(counts.sum())
                levels, alone = levels + int((counts > 0).sum()), alone + int((counts == 1).sum())
                largest = max(largest, int(counts.max(initial=0)))
        return levels, alone, largest

    def look_up(self, window: Window, keys: np.ndarray) -> np.ndarray:
        """The ranks of a window's keys. Those of pixels that were not present mean nothing."""
        ranks = np.full(window.shape, np.nan, np.float32)
        for tile, start, stop in zip(self.tiles, self.starts, self.starts[1:], strict=False):
            if stop > start and (part := tile.intersection(window)):
                # A search for keys in order stays in the cache, and is several times faster.
                wanted, places = np.unique(keys[part.within(window)], return_inverse=True)
                found = np.searchsorted(self._read(".values", start, stop), wanted)
                numbers = self._read(".numbers", start, stop).take(found, mode="clip")
                ranks[part.within(window)] = numbers[places].reshape(part.shape)
        return ranks
