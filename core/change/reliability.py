"""How far a change map can be trusted, from evidence that a collapsed fit cannot hide."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from isolume.core.change.detector import Detector, fit_detector, fit_rivals
from isolume.core.change.kinds import Kind
from isolume.core.change.mad import PIXELS_PER_BAND
from isolume.core.change.model import ChangeModel, fit_change_model
from isolume.core.change.sample import thinned
from isolume.core.change.spectra import MAX_STABLE_SHIFT
from isolume.core.errors import AssumptionError

MAX_CHANGED_SHARE = 0.65
"""With more change than this, too little ground is left to be sure which part is the unchanged one."""
_PIXELS = 3000
_NEAR, _CLEAR = 0.75, 1.5
"""Times the threshold."""
_NOTICEABLE_SHARE = 0.02
_CLOSE_RIVAL = 0.25


@dataclass(frozen=True)
class Doubt:
    """One reason not to trust a map.

    Attributes
    ----------
    reason : str
        A sentence for the user.
    is_grave : bool
        Whether it alone makes the reliability low.
    """

    reason: str
    is_grave: bool = False


@dataclass(frozen=True)
class Reliability:
    """The verdict on a change map.

    Attributes
    ----------
    doubts : tuple of Doubt
        What speaks against the map.
    evidence : dict of str to float
        The measurements behind the doubts, by name. They are correlations, shares and a shift of an index.
    """

    doubts: tuple[Doubt, ...]
    evidence: dict[str, float]

    @property
    def level(self) -> str:
        """`high` with no doubt, `medium` with one, and `low` with two or a grave one."""
        return ("high", "medium", "low")[min(2, sum(1 + doubt.is_grave for doubt in self.doubts))]

    @property
    def reasons(self) -> list[str]:
        """The doubts as sentences, the grave ones first, or what speaks for the map if there are none."""
        return [doubt.reason for doubt in sorted(self.doubts, key=lambda doubt: not doubt.is_grave)] or [
            f"Unchanged ground looks alike on both dates (correlation {self.evidence['correlation']:.2f}), fits from "
            "other starts give much the same map, and little of the map hangs on the exact threshold."
        ]


def count_magnitudes(magnitude: np.ndarray, threshold: float) -> np.ndarray:
    """Count how a map's magnitudes lie about the threshold. The counts of blocks can be added up.

    Parameters
    ----------
    magnitude : ndarray
        The final magnitudes, with NaN for no data.
    threshold : float
        The magnitude above which a pixel has changed.

    Returns
    -------
    ndarray of int, shape (3,)
        The pixels with data, those above 0.75 times the threshold, and those above 1.5 times it.
    """
    return np.array([np.count_nonzero(magnitude > limit) for limit in (-1, _NEAR * threshold, _CLEAR * threshold)])


def assess_reliability(
    before: np.ndarray,
    after: np.ndarray,
    names: Sequence[str],
    model: ChangeModel,
    counts: np.ndarray,
    kind_shares: np.ndarray,
    *,
    reflectance_scale: float | None = None,
) -> Reliability:
    """Judge a change map without labels.

    A fit that has taken the change for stable ground maps little, so the mapped share says nothing. What is weighed is
    how alike the unchanged ground is on the two dates, whether other starts lead to the same map, and how much of the
    map lies close to the threshold. The limits are this project's own; docs/methods/change.md shows how the result
    follows accuracy on labelled pairs.

    Parameters
    ----------
    before, after : ndarray, shape (bands, pixels)
        The sample that the model was fitted to.
    names : sequence of str
        The bands' common names.
    model : ChangeModel
        The model that made the map.
    counts : ndarray, shape (3,)
        The map's `count_magnitudes`.
    kind_shares : ndarray, shape (kinds,)
        The share of the compared pixels that is mapped as each kind. They add up to the changed share.
    reflectance_scale : float, optional
        What takes both dates' values to reflectance from 0 to 1, such as 1 or 0.0001, if that is known.

    Returns
    -------
    Reliability
        The level, with its reasons.
    """
    share, target = float(kind_shares.sum()), model.target.kind if model.target else None
    count = max(_PIXELS, 2 * PIXELS_PER_BAND * len(before))
    rival, textbook, disputed = _disagreements(
        thinned(before, count), thinned(after, count), names, model, reflectance_scale
    )
    evidence = {
        "correlation": float(np.median(model.detector.correlations)),
        "lowest_correlation": float(model.detector.correlations.min()),
        "agreement_with_close_starts": 1 - rival,
        "agreement_with_textbook_start": 1 - textbook,
        "clear_of_threshold": float(counts[2] / counts[1]) if counts[1] > _NOTICEABLE_SHARE * counts[0] else 1.0,
        "shift_of_unchanged_ground": model.spectra.stable_shift,
    }
    doubts = _doubts_of_ground(evidence, target)
    if rival > 0.4 or textbook > 0.5:
        # A fit that has taken the target for unchanged ground maps nothing, while another start finds it.
        missed = share < _NOTICEABLE_SHARE and max(rival, textbook) > 0.85
        doubts.append(
            Doubt(
                "The map depends on which ground is first taken as unchanged: a fit from another start agrees on "
                f"only {1 - max(rival, textbook):.0%} of the change. A wider area with more unchanged ground helps.",
                is_grave=missed if target else rival > 0.85 and disputed > 0.1,
            )
        )
    clear = evidence["clear_of_threshold"]
    grave = clear < (0.2 if target else 0.16)
    if grave or clear < (0.7 if target else 0.6 * (share > 0.2)):
        reason = f"The change is faint: {1 - clear:.0%} of the pixels that stand out lie close to the threshold"
        doubts.append(Doubt(f"{reason}, so a slightly different one would give another map.", grave))
    if not target and share > 0.3 and kind_shares.max() < 0.6 * share:
        doubts.append(Doubt("Much has changed, and in many ways, as it does between seasons. A `target` may help."))
    if share > MAX_CHANGED_SHARE:
        reason = f"{share:.1%} of the ground is mapped as changed, which leaves little to compare it with."
        doubts.append(Doubt(reason, is_grave=not target))
    return Reliability(tuple(doubts), evidence)


def _doubts_of_ground(evidence: dict[str, float], target: Kind | None) -> list[Doubt]:
    doubts = []
    usual, lowest = evidence["correlation"], evidence["lowest_correlation"]
    if usual < 0.8 or lowest < 0.55:
        # Water is told from land on each date by itself, so it depends less on the fit.
        grave = usual < (0.6 if target in (Kind.WATER_GAIN, Kind.WATER_LOSS) else 0.7)
        reason = "Even the ground taken as unchanged differs between the dates"
        doubts.append(Doubt(f"{reason}: its bands correlate at {usual:.2f}, and at {lowest:.2f} at worst.", grave))
    if (shift := abs(evidence["shift_of_unchanged_ground"])) > MAX_STABLE_SHIFT:
        reason = f"The infrared index of the ground taken as unchanged moved by {shift:.2f}, which haze cannot explain"
        doubts.append(Doubt(f"{reason}: that ground has changed too.", shift > 2 * MAX_STABLE_SHIFT and not target))
    return doubts


def _disagreements(
    before: np.ndarray, after: np.ndarray, names: Sequence[str], model: ChangeModel, scale: float | None
) -> tuple[float, float, float]:
    """Compare the map with those of the worst close rival and of the textbook start.

    Returns the share of the change on which each differs from it, and the share of the ground on which the rival does.
    """
    planes, target = [*before, *after], model.target.kind if model.target else None
    mapped = model.magnitude(planes) > model.threshold

    def disagreement(detector: Detector) -> tuple[float, float]:
        other = fit_change_model(before, after, names, detector, target=target, reflectance_scale=scale)
        found = other.magnitude(planes) > other.threshold
        disputed = float((mapped ^ found).mean())
        return disputed / max(float((mapped | found).mean()), _NOTICEABLE_SHARE), disputed

    try:
        rivals = fit_rivals(before, after, names, same_scale=bool(scale), max_extra_misfit=_CLOSE_RIVAL)
        textbook = fit_detector(before, after, names, textbook_start=True)
    except AssumptionError:  # a band varies in so few pixels that this smaller sample has none of them
        return 0.0, 0.0, 0.0
    rival, disputed = max(map(disagreement, rivals))
    return rival, disagreement(textbook)[0], disputed
