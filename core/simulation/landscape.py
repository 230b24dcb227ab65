"""What covers the ground, and changes planted in it."""

from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np
from scipy import ndimage

from isolume.core.simulation.patterns import fractal_noise, parcel_means, parcels, smooth_noise
from isolume.core.simulation.terrain import Terrain


class Cover(IntEnum):
    """Land-cover classes. 0 is left free for no data."""

    WATER = 1
    BROADLEAF = 2
    CONIFER = 3
    CROP = 4
    PASTURE = 5
    BARE_FIELD = 6
    TOWN = 7
    CLEARING = 8


FOREST = (Cover.BROADLEAF, Cover.CONIFER)
FIELDS = (Cover.CROP, Cover.PASTURE, Cover.BARE_FIELD)


@dataclass(frozen=True)
class Landscape:
    """The simulated land on one date.

    Attributes
    ----------
    terrain : Terrain
        Its relief and water.
    cover : ndarray of uint8, shape (rows, columns)
        The `Cover` of each pixel.
    parcel : ndarray of int, shape (rows, columns)
        The number of the field or forest stand that each pixel lies in.
    seed : int
        The seed of the texture that stays the same from date to date.
    """

    terrain: Terrain
    cover: np.ndarray
    parcel: np.ndarray
    seed: int


def simulate_landscape(terrain: Terrain, *, seed: int = 0, farmland_fraction: float = 0.33) -> Landscape:
    """Cover a terrain with forest on the hills and river banks, fields on low ground, and a town by the water.

    Parameters
    ----------
    terrain : Terrain
        The relief and water.
    seed : int, optional
        The same seed gives the same landscape.
    farmland_fraction : float, optional
        About this share of the land is farmed.

    Returns
    -------
    Landscape
        The land, on the terrain's grid.
    """
    rng = np.random.default_rng([seed, 2])
    shape = terrain.water.shape
    parcel = parcels(shape, min(11, min(shape) / 14), rng)
    count = parcel.max() + 1
    height = terrain.elevation_m - terrain.elevation_m.min()
    height = height / max(height.max(), 1e-6)

    conifer = fractal_noise(shape, 14, rng, roughness=0.7) + 2.5 * height > 1.6
    cover = np.where(conifer, Cover.CONIFER, Cover.BROADLEAF).astype(np.uint8)

    poorness = parcel_means(height, parcel) + 0.03 * rng.standard_normal(count)[parcel]
    woodlot = (rng.uniform(size=count) < 0.08)[parcel]
    shore_distance = ndimage.distance_transform_edt(~terrain.water)
    bank = shore_distance < 2 + 1.5 * smooth_noise(shape, 4, rng)
    farmed = (poorness < np.quantile(poorness, farmland_fraction)) & ~woodlot & ~bank
    cover[farmed] = rng.choice(FIELDS, count, p=(0.45, 0.33, 0.22))[parcel[farmed]]

    cover[_town(shore_distance, rng)] = Cover.TOWN
    cover[terrain.water] = Cover.WATER
    return Landscape(terrain, cover, parcel, seed)


def clear_forest(landscape: Landscape, *, seed: int = 0, fraction: float = 0.05) -> Landscape:
    """Plant change in a landscape, by felling clusters of forest stands.

    Parameters
    ----------
    landscape : Landscape
        The land before.
    seed : int, optional
        The same seed fells the same stands.
    fraction : float, optional
        About this share of the forest is felled.

    Returns
    -------
    Landscape
        The land afterwards, with `Cover.CLEARING` where the stands were.
    """
    rng = np.random.default_rng([seed, 3])
    parcel, shape = landscape.parcel, landscape.parcel.shape
    forest = np.isin(landscape.cover, FOREST)
    if fraction <= 0 or not forest.any():
        return landscape
    appeal = parcel_means(smooth_noise(shape, 12, rng), parcel)
    appeal += 0.6 * rng.standard_normal(parcel.max() + 1)[parcel]
    appeal[parcel_means(forest, parcel) < 0.8] -= 10  # whole stands go before scraps of wood
    felled = forest & (appeal >= np.quantile(appeal[forest], 1 - fraction))
    return replace(landscape, cover=np.where(felled, Cover.CLEARING, landscape.cover).astype(np.uint8))


def _town(shore_distance: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    shape, size = shore_distance.shape, min(*shore_distance.shape, 600)
    column = int(0.36 * shape[1])
    row = shore_distance[:, column].argmin() + 0.03 * size
    rows, columns = np.indices(shape)
    radius = np.hypot(rows - row, (columns - column) / 1.3) / (0.05 * size)
    return radius + 0.25 * fractal_noise(shape, 5, rng, roughness=0.8) < 1
