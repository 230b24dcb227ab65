"""A gain and an offset: the form of every calibration and of most corrections."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Linear:
    """y = gain × x + offset."""

    gain: float = 1.0
    offset: float = 0.0

    def __call__(self, values: Any) -> Any:
        return values * self.gain + self.offset

    def then(self, other: "Linear") -> "Linear":
        """The map that applies this one, and then `other`."""
        return Linear(other.gain * self.gain, other.gain * self.offset + other.offset)

    def inverse(self) -> "Linear":
        return Linear(1 / self.gain, -self.offset / self.gain)
