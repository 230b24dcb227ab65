"""Running a function over blocks on Dask, in order and in bounded memory."""

import itertools
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial

import dask.threaded

from isolume.processes.settings import Settings
from isolume.stac.grid import Window

_BLOCKS_A_THREAD = 2


class Engine:
    """Blocks go to Dask in small waves, two at a time.

    One graph of all blocks would hold every result until the last was done. The second wave keeps
    the threads busy while the first is being consumed.
    """

    def __init__(self, settings: Settings) -> None:
        self._wave = settings.threads * _BLOCKS_A_THREAD
        self._pool = ThreadPoolExecutor(settings.threads, "block")
        self._waves = ThreadPoolExecutor(2, "wave")

    def map[T](self, function: Callable[[Window], T], windows: Sequence[Window]) -> Iterator[T]:
        pending: deque[Future[Sequence[T]]] = deque()
        for wave in itertools.batched(windows, self._wave):
            pending.append(self._waves.submit(self._compute, function, wave))
            if len(pending) > 1:
                yield from pending.popleft().result()
        while pending:
            yield from pending.popleft().result()

    def _compute[T](self, function: Callable[[Window], T], windows: Sequence[Window]) -> Sequence[T]:
        graph = {("block", index): (partial(function, window),) for index, window in enumerate(windows)}
        return dask.threaded.get(graph, list(graph), pool=self._pool)

    def close(self) -> None:
        self._waves.shutdown(cancel_futures=True)
        self._pool.shutdown(cancel_futures=True)
