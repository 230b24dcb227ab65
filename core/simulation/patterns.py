"""Random spatial patterns: smooth fields for nature, parcels for land that people divide."""

import numpy as np
from scipy import fft, spatial


def smooth_noise(shape: tuple[int, int], scale_px: float, rng: np.random.Generator) -> np.ndarray:
    """A Gaussian field of zero mean and about unit variance, with features some `scale_px` in radius."""
    frequency_squared = fft.fftfreq(shape[0])[:, None] ** 2 + fft.rfftfreq(shape[1]) ** 2
    scale_px = min(scale_px, max(shape) / 4)  # a wider kernel would leave nothing but the mean
    kernel = np.exp(-2 * (np.pi * scale_px) ** 2 * frequency_squared)
    kernel[0, 0] = 0
    field = fft.irfft2(fft.rfft2(rng.standard_normal(shape)) * kernel, s=shape)
    return (field / field.std()).astype(np.float32)


def fractal_noise(
    shape: tuple[int, int], scale_px: float, rng: np.random.Generator, *, roughness: float = 0.55
) -> np.ndarray:
    """Like `smooth_noise`, with detail down to the pixel: each finer octave has `roughness` of the last."""
    octaves = range(max(int(np.log2(scale_px)) + 1, 1))
    field = np.sum([roughness**k * smooth_noise(shape, scale_px / 2**k, rng) for k in octaves], axis=0)
    return field / field.std()


def parcels(shape: tuple[int, int], size_px: float, rng: np.random.Generator) -> np.ndarray:
    """Labels 0…n−1 of oblong parcels about `size_px` across, laid at another angle in each district."""
    rows, columns = np.indices(shape)
    count = int(rows.size / (6 * size_px) ** 2) + 2
    centres = rng.uniform((0, 0), shape, (count, 2))
    district = spatial.KDTree(centres).query(np.stack([rows, columns], axis=-1))[1]
    angle = rng.uniform(0, np.pi, count)[district]
    along = columns * np.cos(angle) + rows * np.sin(angle)
    across = rows * np.cos(angle) - columns * np.sin(angle)
    strip = np.floor(across / size_px + 0.3 * np.sin(across / size_px * 1.7)).astype(np.int64)
    table = (district * 31 + strip) % 256
    length = size_px * rng.uniform(0.8, 2.2, 256)[table]
    plot = np.floor(along / length + rng.uniform(size=256)[table]).astype(np.int64)
    span = 8 * max(shape)
    return np.unique((district * span + strip) * span + plot, return_inverse=True)[1].reshape(shape)


def parcel_means(values: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """Each pixel replaced by the mean of its parcel."""
    return (np.bincount(labels.ravel(), values.ravel()) / np.bincount(labels.ravel()))[labels]
