"""Everything that `detect-change` fits, as one model that can be applied to any block of the two dates."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from isolume.core.change.detector import Detector
from isolume.core.change.kinds import Kind, burn_severity, name_changes, possible_kinds
from isolume.core.change.sample import thinned
from isolume.core.change.spectra import Spectra, fit_spectra
from isolume.core.change.targets import TARGET_THRESHOLD, TargetMeasure, fit_target
from isolume.core.linear import Linear
from isolume.core.statistics.strips import map_strips

_SURELY_CHANGED = 1.2
"""Times the threshold. The limit is wide, so that the tails of the noise are not cut off."""


@dataclass(frozen=True)
class ChangeModel:
    """A fitted measure of change, and the means to name what it finds.

    Attributes
    ----------
    detector : Detector
        The model of unchanged ground.
    spectra : Spectra
        The way from the bands to reflectance under one atmosphere.
    target : TargetMeasure or None
        The measure of the one kind that is looked for, or None for any change.
    """

    detector: Detector
    spectra: Spectra
    target: TargetMeasure | None

    @property
    def threshold(self) -> float:
        """The magnitude above which a pixel has changed, unless the user gives another."""
        return TARGET_THRESHOLD if self.target else self.detector.threshold

    @property
    def possible_kinds(self) -> list[Kind]:
        """The kinds, other than `Kind.OTHER`, that `name` can give."""
        return [self.target.kind] if self.target else possible_kinds(self.spectra.roles)

    def magnitude(self, planes: Sequence[np.ndarray], scales: Sequence[Linear] | None = None) -> np.ndarray:
        """Return each pixel's magnitude by itself, as float32 in standard deviations of unchanged ground.

        `planes` are both dates' bands, the earlier first, all of one shape. `scales` take their stored numbers to the
        values that were fitted.
        """
        if (target := self.target) is None:
            return self.detector.magnitude(planes, scales)
        return map_strips(
            lambda values: [target.magnitude(*self.spectra.by_role(values))],
            self.spectra.planes(planes),
            self._to_reflectance(scales),
        )[0]

    def name(
        self, changed: np.ndarray, planes: Sequence[np.ndarray], scales: Sequence[Linear] | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return the `Kind` and the burn severity (1 to 4) where `changed` is true, as uint8 maps that are else 0.

        `planes` and `scales` are as for `magnitude`, and `changed` has the planes' shape.
        """
        kinds, severity = np.zeros((2, *changed.shape), np.uint8)
        where, possible = np.flatnonzero(changed), self.possible_kinds
        if not possible or (self.target and self.target.kind is not Kind.BURN):
            kinds.flat[where] = possible[0] if possible else Kind.OTHER
        elif where.size:
            picked = [plane.take(where) for plane in self.spectra.planes(planes)]
            found = map_strips(self._name, picked, self._to_reflectance(scales))
            kinds.ravel()[where], severity.ravel()[where] = found
        return kinds, severity

    def _name(self, values: np.ndarray) -> list[np.ndarray]:
        before, after = self.spectra.by_role(values)
        kinds = np.full(values.shape[1], Kind.BURN, np.uint8) if self.target else name_changes(before, after)
        burned, severity = np.flatnonzero(kinds == Kind.BURN), np.zeros_like(kinds)
        if burned.size:
            severity[burned] = burn_severity(
                *({x: date[x][burned] for x in ("nir", "swir22")} for date in (before, after))
            )
        return [kinds, severity]

    def _to_reflectance(self, scales: Sequence[Linear] | None) -> Sequence[Linear]:
        if scales is None:
            return self.spectra.scales
        return [first.then(last) for first, last in zip(self.spectra.planes(scales), self.spectra.scales, strict=True)]


def fit_change_model(
    before: np.ndarray,
    after: np.ndarray,
    names: Sequence[str],
    detector: Detector,
    *,
    target: Kind | None = None,
    reflectance_scale: float | None = None,
) -> ChangeModel:
    """Add to a detector what it takes to name changes, and to look for one kind only.

    Parameters
    ----------
    before, after : ndarray, shape (bands, pixels)
        The sample that the detector was fitted to.
    names : sequence of str
        The bands' common names, such as `nir`. Bands with other names help to find change, but not to name it.
    detector : Detector
        From `fit_detector`.
    target : Kind, optional
        The one kind to look for, as from `target_kind`, which checks that the bands can show it.
    reflectance_scale : float, optional
        What takes both dates' values to reflectance from 0 to 1, such as 1 or 0.0001, if that is known.

    Returns
    -------
    ChangeModel
        The fitted model.
    """
    before, after = thinned(before), thinned(after)
    spectra = fit_spectra(before, after, names, detector, reflectance_scale=reflectance_scale)
    if target is None:
        return ChangeModel(detector, spectra, None)
    planes = [*before, *after]
    magnitude = detector.magnitude(planes)
    stable = magnitude <= max(_SURELY_CHANGED * detector.threshold, np.quantile(magnitude, 0.1))
    values = np.array([scale(x[stable]) for scale, x in zip(spectra.scales, spectra.planes(planes), strict=True)])
    return ChangeModel(detector, spectra, fit_target(target, *spectra.by_role(values), is_stable=spectra.is_normalized))
