"""Pixels in memory, with the flags that travel with them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from isolume.core.linear import Linear
from isolume.core.quality import Quality, flag_where, has_flag
from isolume.stac.scene.metadata import Band

_MAX_EXACT_FILL = 2**24
_HUGE_FILL = 1e30
_FILL_TOLERANCE = 4 * float(np.finfo(np.float32).eps)


def is_fill(stored: np.ndarray, band: Band) -> np.ndarray:
    fill = ~np.isfinite(stored) if stored.dtype.kind == "f" else np.zeros(stored.shape, bool)
    for value in band.nodata:
        if stored.dtype.kind == "f" and not (float(value).is_integer() and abs(value) < _MAX_EXACT_FILL):
            fill |= _is_close(stored, value)
            continue
        # A Python int keeps the comparison in the band's own type, which is several times faster.
        fill |= stored == (int(value) if stored.dtype.kind != "f" and float(value).is_integer() else value)
    return fill


def _is_close(stored: np.ndarray, value: float) -> np.ndarray:
    """A tag is often a rounded copy of the fill, such as -3.4e38 for the lowest float32, and GDAL allows for that."""
    if abs(value) >= _HUGE_FILL:
        return stored >= _HUGE_FILL if value > 0 else stored <= -_HUGE_FILL
    margin = abs(value) * _FILL_TOLERANCE
    return (stored >= value - margin) & (stored <= value + margin)


def decode(stored: np.ndarray, band: Band, out: np.ndarray | None = None) -> np.ndarray:
    """Stored numbers as float32 values of the scene's quantity, with NaN for fill."""
    values = np.empty(stored.shape, np.float32) if out is None else out
    with np.errstate(over="ignore", invalid="ignore"):  # a fill of -3.4e38 may overflow
        np.copyto(values, stored, casting="unsafe")
        if band.scale != Linear():
            values *= np.float32(band.scale.gain)
            values += np.float32(band.scale.offset)
    np.copyto(values, np.nan, where=is_fill(stored, band))
    return values


@dataclass(frozen=True)
class Block:
    """Some pixels of a scene: a window of them, or a sample. Values are worked out when first asked for."""

    bands: Sequence[Band]
    stored: Sequence[np.ndarray]
    """Each band's numbers as its source holds them."""
    source_flags: np.ndarray
    excluded: Quality
    """The flags that keep a pixel out of statistics."""

    @cached_property
    def values(self) -> np.ndarray:
        """float32, (bands, …), in the scene's quantity; NaN where a band has no data."""
        values = np.empty((len(self.bands), *self.source_flags.shape), np.float32)
        for band, stored, out in zip(self.bands, self.stored, values, strict=True):
            decode(stored, band, out)
        return values

    @cached_property
    def flags(self) -> np.ndarray:
        """uint8 `Quality` flags. A pixel is fill or saturated if it is so in any band."""
        fill, saturated = np.zeros((2, *self.source_flags.shape), bool)
        for band, stored in zip(self.bands, self.stored, strict=True):
            missing = is_fill(stored, band)
            fill |= missing
            if band.saturation is not None:
                saturated |= (stored >= int(band.saturation)) & ~missing
        return self.source_flags | flag_where(fill, Quality.FILL) | flag_where(saturated, Quality.SATURATED)

    @cached_property
    def usable(self) -> np.ndarray:
        """Where a pixel may enter statistics."""
        return ~has_flag(self.flags, self.excluded | Quality.FILL)

    def __getitem__(self, name: str) -> np.ndarray:
        """The values of one band."""
        index = [band.name for band in self.bands].index(name)
        return self.values[index] if "values" in vars(self) else decode(self.stored[index], self.bands[index])

    def take(self, *index: np.ndarray | slice) -> "Block":
        """Part of it, by a mask, slices, or rows and columns."""
        return Block(self.bands, [band[index] for band in self.stored], self.source_flags[index], self.excluded)
