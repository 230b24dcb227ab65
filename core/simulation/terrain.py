"""Hills cut by side valleys, around a plain with a winding river and a lake."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from isolume.core.simulation.patterns import fractal_noise, smooth_noise


@dataclass(frozen=True)
class Terrain:
    """The simulated ground, which stays the same from date to date.

    Attributes
    ----------
    elevation_m : ndarray, shape (rows, columns)
        Its height, with the first row in the north. [m]
    water : ndarray of bool, shape (rows, columns)
        The river and the lake.
    pixel_size_m : float
        The side of a pixel. [m]
    """

    elevation_m: np.ndarray
    water: np.ndarray
    pixel_size_m: float


def simulate_terrain(
    shape: tuple[int, int], *, seed: int = 0, relief_m: float = 750.0, pixel_size_m: float = 30.0
) -> Terrain:
    """Simulate hills cut by side valleys, around a plain with a winding river and a lake.

    Parameters
    ----------
    shape : (int, int)
        The rows and columns, each at least 32.
    seed : int, optional
        The same seed gives the same terrain.
    relief_m : float, optional
        How far the hills rise above the water, which lies at 200 m. On a grid under 600 pixels they rise less, in
        proportion. [m]
    pixel_size_m : float, optional
        The side of a pixel. [m]

    Returns
    -------
    Terrain
        The ground.
    """
    if min(shape) < 32:
        raise ValueError(f"A simulated landscape needs at least 32 × 32 pixels, not {shape}.")
    rng = np.random.default_rng([seed, 1])
    water = _river(shape, rng) | _lake(shape, rng)
    size = min(*shape, 600)
    shore_distance = ndimage.distance_transform_edt(~water)
    inland = ndimage.gaussian_filter(shore_distance, size / 60) / size
    upland = np.clip((inland - 0.06 + 0.035 * smooth_noise(shape, size / 16, rng)) / 0.16, 0, 1)
    upland = upland**2 * (3 - 2 * upland)
    # The absolute value of a smooth field has creases along its zero lines, which serve as valleys.
    hills = np.sum([0.47**k * np.abs(smooth_noise(shape, 22 / 2**k, rng)) for k in range(4)], axis=0)
    height = (0.025 + upland) * (1 + ndimage.gaussian_filter(hills, 0.8)) * np.tanh(shore_distance / 6)
    elevation = 200 + relief_m * size / 600 * height / height.max()
    return Terrain(elevation.astype(np.float32), water, pixel_size_m)


def _course(position: np.ndarray) -> np.ndarray:
    """The valley floor, as a fraction of the height, at fractions of the width."""
    return 0.68 - 0.34 * position + 0.07 * np.sin(7 * position)


def _river(shape: tuple[int, int], rng: np.random.Generator) -> np.ndarray:
    position = np.linspace(-0.05, 1.05, 12 * shape[1])
    phase = 70 * position + 1.5 * np.sin(17 * position + rng.uniform(0, 2 * np.pi))
    swing = 0.015 * (1 + 0.5 * np.sin(23 * position + rng.uniform(0, 2 * np.pi)))
    # Points are complex (east + i·south), so that the meanders can be turned to follow the valley.
    valley = position + 1j * _course(position)
    heading = np.exp(1j * np.angle(np.gradient(valley)))
    path = valley + heading * swing * (1j * np.sin(phase) - 0.5 * np.sin(2 * phase))
    rows, columns = path.imag * shape[0], path.real * shape[1]
    line = np.histogram2d(rows, columns, bins=shape, range=[(0, shape[0]), (0, shape[1])])[0] > 0
    return ndimage.binary_dilation(line)


def _lake(shape: tuple[int, int], rng: np.random.Generator) -> np.ndarray:
    rows, columns = np.indices(shape)
    position = columns / shape[1]
    radius = np.hypot((position - 0.68) / 0.11, (rows / shape[0] - _course(position)) / 0.055)
    return radius + 0.2 * fractal_noise(shape, min(shape) / 50, rng, roughness=0.45) < 1
