"""The measure of one kind of change, for a user who says what to look for."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from isolume.core.change.kinds import RULES, Date, Kind
from isolume.core.change.spectra import ROLES, find_roles
from isolume.core.errors import InvalidParameterError, MissingBandError

TARGET_THRESHOLD = 3.0
"""The magnitude of a target at which a pixel has changed. It counts standard deviations of unchanged ground."""
_SIGMAS_A_MEDIAN = 1.4826


@dataclass(frozen=True)
class TargetMeasure:
    """How strongly a pixel shows one kind of change.

    Attributes
    ----------
    kind : Kind
        The kind that is looked for.
    noise : float
        The standard deviation of that kind's shift on unchanged ground, before an index magnifies it. [reflectance]
    max_shift : float
        The most that is asked of the shift, however high the noise.
    """

    kind: Kind
    noise: float
    max_shift: float

    def magnitude(self, before: Date, after: Date) -> np.ndarray:
        """Return the shift from `before` to `after` in standard deviations, held down where the kind does not fit."""
        rule = RULES[self.kind]
        evidence = rule.weigh(before, after)
        needed = np.clip(TARGET_THRESHOLD * self.noise * evidence.noise_gain, rule.min_shift, self.max_shift)
        strength = np.minimum(np.maximum(evidence.shift, 0) / needed, evidence.likeness)
        if self.kind is Kind.BUILT and "swir22" in before:  # a bright scar is bare ground too, but has its own name
            burn = RULES[Kind.BURN].weigh(before, after)
            strength *= (burn.likeness < 1) | (burn.shift < RULES[Kind.BURN].min_shift)
        return (TARGET_THRESHOLD * strength).astype(np.float32)


def target_kind(target: str, names: Sequence[str]) -> Kind | None:
    """Look up a target by its name, and check that the bands can show it.

    Parameters
    ----------
    target : str
        `any`, or the label of a `Kind` other than `other`, such as `burn`.
    names : sequence of str
        The common names of the bands that both dates have.

    Returns
    -------
    Kind or None
        None for `any`. If a band is missing, `MissingBandError` is raised with its name.
    """
    if target == "any":
        return None
    kinds = {kind.label: kind for kind in RULES}
    if target not in kinds:
        raise InvalidParameterError(f"'{target}' is not one of any, {', '.join(kinds)}", "target")
    roles = find_roles(names)
    if missing := [role for role in RULES[kinds[target]].needs if role not in roles]:
        wanted = " and ".join(f"{role} (or {ROLES[role][1]})" if ROLES[role][1:] else role for role in missing)
        raise MissingBandError(
            f"{target} needs the band{'s' * (len(missing) > 1)} {wanted}, and the usable bands of both dates are "
            f"{', '.join(names)}. If bands only lack their names, give band_names to `ingest`. Otherwise use "
            "target=any.",
            "target",
        )
    return kinds[target]


def fit_target(kind: Kind, before: Date, after: Date, *, is_stable: bool = True) -> TargetMeasure:
    """Measure the noise of a kind's shift on unchanged ground.

    Parameters
    ----------
    kind : Kind
        The kind to look for.
    before, after : mapping of str to ndarray
        The reflectance of pixels that look unchanged, by role and under one atmosphere.
    is_stable : bool
        Whether that ground is really alike on both dates. If it is not, as between seasons, its scatter is mostly
        change, and a shift that is large by any standard is enough.

    Returns
    -------
    TargetMeasure
        The measure, whose threshold is `TARGET_THRESHOLD`.
    """
    evidence = RULES[kind].weigh(before, after)
    shifts = evidence.shift / evidence.noise_gain
    # Faint change of this kind passes for unchanged ground and widens the upper half, so the lower half is measured.
    quartile, middle = np.quantile(shifts, [0.25, 0.5])
    noise = _SIGMAS_A_MEDIAN * float(middle - quartile)
    # Water is told from land on each date by itself, so the scatter of fields does not make it doubtful.
    is_capped = not is_stable or kind in (Kind.WATER_GAIN, Kind.WATER_LOSS)
    return TargetMeasure(kind, noise, RULES[kind].sure_shift if is_capped else np.inf)
