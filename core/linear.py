"""A gain and an offset: the form of every calibration and of most corrections."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Linear:
    """A straight line, y = gain × x + offset. Calibrations and most corrections have this form.

    Attributes
    ----------
    gain : float or ndarray
        The slope. [unit of y per unit of x]
    offset : float or ndarray
        The value at x = 0. [unit of y]

    Examples
    --------
    >>> dn_to_radiance, less_haze = Linear(0.5, -1.0), Linear(1.0, -20.0)
    >>> dn_to_radiance.then(less_haze)(np.array([50, 100]))
    array([ 4., 29.])
    """

    gain: float = 1.0
    offset: float = 0.0

    def __call__(self, values: Any) -> Any:
        """Apply the line to `values`, a number or an array of any shape."""
        return values * self.gain + self.offset

    def then(self, other: "Linear") -> "Linear":
        """Return the one line that has the effect of this one followed by `other`."""
        return Linear(other.gain * self.gain, other.gain * self.offset + other.offset)

    def inverse(self) -> "Linear":
        """Return the line that undoes this one."""
        return Linear(1 / self.gain, -self.offset / self.gain)
