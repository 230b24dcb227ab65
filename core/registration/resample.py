"""Moving an image by up to half a pixel."""

import numpy as np

from isolume.core.quality import Quality

HALO = 2
"""How many more pixels the input has than the output, on each side."""
_NEGLIGIBLE_PX = 0.05


def _weights(shift: float) -> np.ndarray:
    """Cubic convolution with a = −0.5 (Keys 1981), for the five pixels around the nearest."""
    x = np.abs(np.arange(-HALO, HALO + 1) - shift)
    near, far = 1.5 * x**3 - 2.5 * x**2 + 1, -0.5 * x**3 + 2.5 * x**2 - 4 * x + 2
    return np.where(x <= 1, near, np.where(x < 2, far, 0)).astype(np.float32)


def translate(image: np.ndarray, rows: float, cols: float) -> np.ndarray:
    """out[r, c] = image[r + rows, c + cols], as float32. Next to NaN it is the nearest value, so gaps do not grow."""
    image = np.asarray(image, np.float32)
    height, width = (size - 2 * HALO for size in image.shape)
    lines = np.zeros((height, image.shape[1]), np.float32)
    out = np.zeros((height, width), np.float32)
    for at, weight in enumerate(_weights(rows)):
        if weight:
            lines += weight * image[at : at + height]
    for at, weight in enumerate(_weights(cols)):
        if weight:
            out += weight * lines[:, at : at + width]
    np.copyto(out, image[HALO:-HALO, HALO:-HALO], where=np.isnan(out))
    return out


def translate_flags(flags: np.ndarray, rows: float, cols: float) -> np.ndarray:
    """The nearest pixel's flags, and those other than fill of the neighbours that it is mixed with."""
    height, width = (size - 2 * HALO for size in flags.shape)
    down, across = (HALO + int(np.sign(shift)) * (abs(shift) > _NEGLIGIBLE_PX) for shift in (rows, cols))
    out = flags[HALO:-HALO, HALO:-HALO].copy()
    for row, col in ((down, HALO), (HALO, across), (down, across)):
        out |= flags[row : row + height, col : col + width] & np.uint8(~Quality.FILL & 0xFF)
    return out
