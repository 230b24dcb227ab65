"""From a sample of reference data to the areas and accuracy of a whole map, by the strata in which it was drawn."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from isolume.core.errors import naming_input
from isolume.core.evaluation.accuracy import StratifiedEstimates, estimates_from_strata, stratified_estimates
from isolume.processes.classification.shared.class_maps import NO_CLASS, ClassMap
from isolume.processes.classification.shared.labels import Labels
from isolume.processes.classification.shared.legends import listed
from isolume.processes.classification.shared.strata import MIN_SAMPLES, Strata, recorded_strata
from isolume.processes.runtime.context import Context
from isolume.stac.scene.grid import Window

_SAME_SIZE = 1e-4
_SAME_EXTENT = 0.01


@dataclass(frozen=True)
class MapAndReference:
    """A map against its reference, in the classes that occur in either."""

    names: Sequence[str]
    matrix: np.ndarray
    pixels: np.ndarray
    areas: np.ndarray
    """Of each class in the map, in km²; with no georeferencing, the pixels again."""
    kept: np.ndarray
    """The index of each of these classes among all the map's, followed by those that only the reference has."""
    of_label: np.ndarray
    """The same index for each class of the reference."""


def estimate_areas(
    context: Context, mapped: ClassMap, labels: Labels, compared: MapAndReference
) -> tuple[StratifiedEstimates, str]:
    """The estimates, and what the strata were taken to be: those that the points record, or else the map's classes."""
    with naming_input("reference"):
        strata = recorded_strata(labels.features) if labels.features and labels.kind == "points" else None
    if strata:
        drawn_in, found, actual = _points(context, mapped, labels, compared, strata)
        pairs = np.unique([drawn_in, found], axis=1)
        is_mixed = np.unique(pairs[1]).size < pairs.shape[1]
        if strata.pixels is not None and drawn_in.min() >= 0:
            is_one_to_one = not is_mixed and np.unique(pairs[0]).size == pairs.shape[1]
            if not (is_one_to_one and np.allclose(strata.pixels[pairs[0]], compared.pixels[pairs[1]], _SAME_SIZE)):
                areas = _stratum_areas(context, strata, strata.pixels, compared, mapped.scene.grid.crs is not None)
                _check_strata(context, strata.names, np.bincount(drawn_in, minlength=areas.size), strata.pixels)
                estimates = estimates_from_strata(drawn_in, found, actual, len(compared.names), areas, strata.pixels)
                return estimates, "as the points record them"
        elif is_mixed:
            context.warn(
                "strata-unweighted",
                "The column `stratum` shows that the points were not drawn in this map's classes, but not every point "
                "has its stratum and that stratum's size in pixels (`stratum_px`). The map's classes were taken as "
                "the strata, so the areas may be biased. Keep the columns that `sample-points` wrote.",
            )
    _check_strata(context, compared.names, compared.matrix.sum(axis=1), compared.pixels)
    return stratified_estimates(compared.matrix, compared.areas, compared.pixels), "the map's classes"


def _points(
    context: Context, mapped: ClassMap, labels: Labels, compared: MapAndReference, strata: Strata
) -> np.ndarray:
    """Three rows: the stratum, the mapped class and the true class of each point that the map has a class for."""
    find = labels.find

    def look_up(window: Window) -> np.ndarray:
        places, actual, sites = find(window)
        found = mapped.read(window).ravel()[places]
        return np.array([sites, found, actual])[:, found != NO_CLASS]

    sites, found, actual = np.hstack(list(context.map_windows(labels.windows, look_up, "Reading the strata")))
    return np.array([strata.of_feature[sites], *np.searchsorted(compared.kept, [found, compared.of_label[actual]])])


def _stratum_areas(
    context: Context, strata: Strata, pixels: np.ndarray, compared: MapAndReference, has_crs: bool
) -> np.ndarray:
    """In the unit of the map's areas. Warns if together they are not the map."""
    if has_crs and strata.areas_m2 is not None:
        areas = strata.areas_m2 / 1e6
    else:
        areas = pixels * compared.areas.sum() / compared.pixels.sum()
    if abs((share := areas.sum() / compared.areas.sum()) - 1) > _SAME_EXTENT:
        context.warn(
            "sample-of-other-area",
            f"The points were drawn from an area that is {share:.0%} of this map's. The estimated areas and weighted "
            "accuracies are of that area, while the mapped areas are of the whole map. Give the map that was sampled, "
            "such as the item that `sample-points` wrote, or draw new points on this one.",
        )
    return areas


def _check_strata(context: Context, names: Sequence[str], samples: np.ndarray, pixels: np.ndarray) -> None:
    if (unseen := np.flatnonzero((samples == 0) & (pixels > 0))).size:
        context.warn(
            "class-not-sampled",
            f"No reference lies where the map has {listed(names[i] for i in unseen.tolist())}. That is "
            f"{pixels[unseen].sum() / pixels.sum():.1%} of the map, and the estimates leave it out. Add samples there.",
        )
    if thin := np.flatnonzero((samples > 0) & (samples < np.minimum(MIN_SAMPLES, pixels))).tolist():
        context.warn(
            "few-samples",
            f"Map classes with under {MIN_SAMPLES} samples: {listed(f'{names[i]} ({samples[i]})' for i in thin)}. "
            "The intervals are unreliable, and there are none if a class has only one. Add samples there.",
        )
