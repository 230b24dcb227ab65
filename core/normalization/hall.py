"""Radiometric rectification (Hall et al. 1991): a line through the means of a dark and a bright control set."""

from dataclasses import dataclass

import numpy as np

from isolume.core.linear import Linear


@dataclass(frozen=True)
class ControlSets:
    """The two unvegetated ends of one date's Tasseled Cap plane. They need not be the same pixels on another."""

    dark_brightness: float
    bright_brightness: float
    bright_greenness: float

    @classmethod
    def find(cls, brightness: np.ndarray, greenness: np.ndarray, share: float) -> "ControlSets":
        """Each set gets `share` of the pixels: the darkest, and the brightest of the less green half.

        The plane narrows to a point at its dark end, and water is greener than bare soil, so only brightness counts.
        """
        green = float(np.median(greenness))
        bright = np.quantile(brightness[greenness <= green], 1 - 2 * share)
        return cls(float(np.quantile(brightness, share)), float(bright), green)

    def select(self, brightness: np.ndarray, greenness: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The dark pixels and the bright."""
        return (
            brightness <= self.dark_brightness,
            (brightness >= self.bright_brightness) & (greenness <= self.bright_greenness),
        )


def rectification(dark: float, bright: float, reference_dark: float, reference_bright: float) -> Linear:
    """gain = (Br − Dr) / (B − D), offset = Dr − gain·D, from the sets' means. The gain is 0 if B = D."""
    gain = (reference_bright - reference_dark) / (bright - dark) if bright != dark else 0.0
    return Linear(gain, reference_dark - gain * dark)
