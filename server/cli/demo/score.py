"""A change map set against the planted truth."""

from dataclasses import dataclass

import numpy as np

from isolume.core.simulation.acquisition import SimulatedPair


@dataclass(frozen=True)
class Comparison:
    """Disjoint masks that together cover the ground seen clearly on both dates."""

    found: np.ndarray
    missed: np.ndarray
    false_alarm: np.ndarray
    unchanged: np.ndarray

    @property
    def planted_pixels(self) -> int:
        return int(self.found.sum() + self.missed.sum())

    @property
    def detected_pixels(self) -> int:
        return int(self.found.sum() + self.false_alarm.sum())

    @property
    def precision(self) -> float:
        """The share of the detected change that was planted; 0 if none was detected."""
        return int(self.found.sum()) / max(self.detected_pixels, 1)

    @property
    def recall(self) -> float:
        """The share of the planted change that was detected."""
        return int(self.found.sum()) / max(self.planted_pixels, 1)

    @property
    def kappa(self) -> float:
        """Cohen's kappa: agreement beyond that of chance."""
        total = self.planted_pixels + int(self.false_alarm.sum() + self.unchanged.sum())
        planted, detected = self.planted_pixels / total, self.detected_pixels / total
        chance = planted * detected + (1 - planted) * (1 - detected)
        agreement = int(self.found.sum() + self.unchanged.sum()) / total
        return (agreement - chance) / (1 - chance) if chance < 1 else 1.0


def compare(change: np.ndarray, pair: SimulatedPair) -> Comparison:
    """Compare a map (1 is change) on the pair's grid. Clear ground left as no data counts as no change."""
    seen = np.logical_and.reduce([date.valid & ~date.cloud & ~date.shadow for date in (pair.before, pair.after)])
    detected, planted = change == 1, pair.changed
    return Comparison(
        found=seen & detected & planted,
        missed=seen & ~detected & planted,
        false_alarm=seen & detected & ~planted,
        unchanged=seen & ~detected & ~planted,
    )
