"""What a method hands to the frame, and the checks that each of its lines must pass."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from isolume.core.linear import Linear
from isolume.core.normalization.agreement import WEAKEST_CORRELATION
from isolume.core.normalization.ranks import Curve
from isolume.core.statistics.lines import correlation
from isolume.core.statistics.quantization import rounding_step
from isolume.processes.normalization.shared.sample import Survey
from isolume.stac.scene import Scene
from isolume.stac.scene.block import Block
from isolume.stac.scene.calibration import to_reflectance_if_known
from isolume.stac.scene.grid import Window

_MIN_PIFS = 20
_NARROWEST_RANGE = 0.25
"""Of the PIFs' spread to the scene's."""
_MIN_LEVELS = 4
_ABSURD_IN_REFLECTANCE = 3
_ABSURD_IN_CONTRAST = 5


@dataclass(frozen=True)
class BandFit:
    """The map of one band of one date, and the PIFs that it rests on."""

    map: Linear | Curve
    pifs: int | None = None
    points: tuple[np.ndarray, np.ndarray] | None = None
    """The PIFs' values on this date and on the reference, if they are the same pixels on both."""
    details: Mapping[str, Any] = field(default_factory=dict)
    rejected: bool = False

    @classmethod
    def through(
        cls, x: np.ndarray, y: np.ndarray, line: Callable[[np.ndarray, np.ndarray], Linear], **details: Any
    ) -> "BandFit":
        return cls(line(x, y) if x.size > 1 else Linear(0.0), x.size, (x, y), details)


@dataclass(frozen=True)
class PifRule:
    """Which pixels of a window are PIFs, from the blocks of these dates. Items with one rule share one mask."""

    dates: Sequence[int]
    select: Callable[[Window, Sequence[Block]], np.ndarray]


@dataclass(frozen=True)
class DateFit:
    """All bands of one date."""

    bands: Sequence[BandFit]
    rule: PifRule | None = None
    details: Mapping[str, Any] = field(default_factory=dict)
    result: Scene | None = None
    """The normalized scene, where the bands' maps only approximate it."""


@dataclass(frozen=True)
class DateFits:
    """A fit for each date by its index. A reference that has none is left as it is."""

    dates: Mapping[int, DateFit]
    bands: Sequence[Mapping[str, Any]] = ()
    """More to report of each band, over all dates."""
    unused: np.ndarray | None = None
    """The surveyed pixels that the fit did not use, if they are not the survey's held-out ones."""


type Problems = dict[str, list[str]]
"""For a warning's code, the bands that earned it, each with its figure."""


def check_lines(survey: Survey, date: int, reference: int, fit: DateFit) -> tuple[DateFit, Problems]:
    """Find what is wrong with a date's lines. A band whose line cannot be right is left as it was."""
    values, target = survey.pair(date, reference, survey.clear([date, reference]))
    scene, checked = survey.scenes[date], []
    problems: Problems = {}
    every = max(1, values.shape[1] // 30_000)
    for name, band, x, y in zip(scene.names, fit.bands, values[:, ::every], target[:, ::every], strict=True):
        found = _doubts(band, x, y)
        if isinstance(band.map, Linear):
            faults = _faults(band, x, y, _expected_gain(scene, survey.scenes[reference], name))
            found |= faults
            if faults:
                details = {**band.details, "rejected_gain": band.map.gain}
                band = replace(band, map=Linear(), details=details, rejected=True)
        for code, figure in found.items():
            problems.setdefault(code, []).append(f"{name} ({figure})")
        checked.append(band)
    return replace(fit, bands=checked), problems


def _spread(values: np.ndarray) -> float:
    """A standard deviation that cloud does not inflate."""
    low, high = np.percentile(values, [25, 75])
    return float(high - low) / 1.349


def _doubts(band: BandFit, x: np.ndarray, y: np.ndarray) -> dict[str, str]:
    found = {}
    if band.pifs is not None and band.pifs < _MIN_PIFS:
        found["few-pifs"] = str(band.pifs)
    if band.pifs is not None and band.pifs < 2:
        return found
    for fitted, whole in zip(band.points or (x, y), (x, y), strict=True):
        low, high = np.percentile(fitted, [1, 99])
        few_levels = high - low <= (_MIN_LEVELS - 1.5) * rounding_step(whole)
        if few_levels or fitted.std() < _NARROWEST_RANGE * _spread(whole):
            found["narrow-range"] = f"{low:.4g} to {high:.4g}"
    if band.points and 0 < (r := correlation(*band.points)) < WEAKEST_CORRELATION:
        found["scattered-pifs"] = f"r = {r:.2f}"
    return found


def _faults(band: BandFit, x: np.ndarray, y: np.ndarray, expected: float | None) -> dict[str, str]:
    assert isinstance(band.map, Linear)
    gain = band.map.gain
    if band.pifs is not None and band.pifs < 2:
        return {"few-pifs": str(band.pifs)}
    if not gain > 0:
        return {"negative-gain" if gain < 0 else "absurd-gain": f"{gain:.3g}"}
    if expected is not None:
        factors, limit = [gain / expected], _ABSURD_IN_REFLECTANCE
    else:
        spreads = [(_spread(x), _spread(y)), (float(x.std()), float(y.std()))]
        factors, limit = [gain * own / wanted for own, wanted in spreads if own and wanted], _ABSURD_IN_CONTRAST
    if factors and all(not 1 / limit < factor < limit for factor in factors):
        return {"absurd-gain": f"{gain:.3g}, where about {gain / factors[0]:.3g} is expected"}
    return {}


def _expected_gain(scene: Scene, reference: Scene, name: str) -> float | None:
    """What calibration and the sun's height alone would give, where both are known."""
    gains = []
    for each in (scene.select([name]), reference.select([name])):
        calibrated = to_reflectance_if_known(each)
        if not calibrated.quantity.is_reflectance:
            return None
        gains.append(calibrated.bands[name].scale.gain / each.bands[name].scale.gain)
    return gains[0] / gains[1]
