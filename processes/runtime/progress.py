"""Progress as a share of the passes over the pixels."""

from collections.abc import Callable, Iterable, Iterator

type Listener = Callable[[float, str], None]
"""Called with the fraction done and what is being done. An exception from it stops the job."""

_BEFORE_PUBLISHING = 0.97


class Progress:
    """Never goes backwards, even when there turn out to be more passes than expected."""

    def __init__(self, listener: Listener | None) -> None:
        self._listener, self._done, self._passes_left = listener, 0.0, 2

    def expect(self, passes: int) -> None:
        """At least this many passes are still to come."""
        self._passes_left = max(self._passes_left, passes)

    def say(self, message: str) -> None:
        if self._listener:
            self._listener(self._done, message)

    def track[T](self, steps: Iterable[T], count: int, message: str) -> Iterator[T]:
        """One pass, of `count` steps."""
        start = self._done
        share = (_BEFORE_PUBLISHING - start) / (self._passes_left if self._passes_left > 0 else 2)
        self._passes_left -= 1
        self.say(message)
        for index, step in enumerate(steps, 1):
            yield step
            self._done = max(self._done, start + share * index / count)
            self.say(message)
