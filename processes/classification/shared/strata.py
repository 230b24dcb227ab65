"""The strata of a random sample, as `sample-points` records them beside each point."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from isolume.core.errors import UnreadableProductError
from isolume.processes.classification.shared.legends import class_name
from isolume.stac.formats.vectors import Features

# A Shapefile keeps only ten letters of a column's name.
STRATUM, STRATUM_PIXELS, STRATUM_AREA = "stratum", "stratum_px", "stratum_m2"
MIN_SAMPLES = 20
"""With fewer points in a stratum, a confidence interval is unreliable."""


@dataclass(frozen=True)
class Strata:
    """Where each feature of a sample was drawn. The sizes are None if the file does not give them."""

    names: Sequence[str]
    of_feature: np.ndarray
    """For each feature, the index of its stratum, or -1 if it names none."""
    pixels: np.ndarray | None
    areas_m2: np.ndarray | None


def recorded_strata(features: Features) -> Strata | None:
    """The strata that the features name in their column `stratum`, or None if they have no such column."""
    rows = [{str(key).casefold(): value for key, value in row.items()} for row in features.properties]
    own = [class_name(row.get(STRATUM)) for row in rows]
    places = {name: index for index, name in enumerate(sorted({*own} - {""}))}
    if not places:
        return None

    def sizes(column: str) -> np.ndarray | None:
        stated = {
            (name, str(row[column]))
            for name, row in zip(own, rows, strict=True)
            if name and class_name(row.get(column))
        }
        if not stated:
            return None
        found = np.zeros(len(places))
        for name, text in sorted(stated):
            size = _size(text)
            if not size > 0 or found[places[name]] not in (0, size):
                raise UnreadableProductError(
                    f"the column {column} must give one positive number for each stratum, but has {text!r} for {name}. "
                    "Restore it as `sample-points` wrote it, and do not mix the points of different maps."
                )
            found[places[name]] = size
        return found if found.all() else None

    return Strata(list(places), np.array([places.get(x, -1) for x in own]), sizes(STRATUM_PIXELS), sizes(STRATUM_AREA))


def _size(text: str) -> float:
    """A whole number that a spreadsheet may have written as 1,234,567, as 1.234.567 or as 1,23457E+11."""
    is_grouped = re.fullmatch(r"\d{1,3}([,.'’\s]\d{3})+", text)
    try:
        size = float(re.sub(r"\D", "", text) if is_grouped else text.replace(",", "."))
    except ValueError:
        return np.nan
    return size if np.isfinite(size) else np.nan
