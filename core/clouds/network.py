"""Cloud and shadow from the neural network of ukis-csmask, which is the optional extra `clouds`."""

from collections.abc import Mapping
from importlib.util import find_spec

import numpy as np

from isolume.core.clouds.pixel_tests import SNOW, examine_pixels
from isolume.core.errors import MissingBandError, UnavailableError
from isolume.core.quality import Quality

NETWORK_BANDS = ("blue", "green", "red", "nir", "swir16", "swir22")
"""The network takes the first four of these, or all six."""
_TILE_PX = 256
_FLAG_OF_CLASS = np.array([0, Quality.CLOUD, Quality.SHADOW], np.uint8)


def require_network() -> None:
    """Raise `UnavailableError` unless the extra is installed. It imports nothing."""
    if find_spec("ukis_csmask") is None or find_spec("onnxruntime") is None:
        raise UnavailableError(
            "The cloud method `network` needs the clouds extra: pip install '.[clouds]' in a clone. "
            "The method `physical` needs nothing."
        )


def network_mask(reflectance: Mapping[str, np.ndarray], *, at_surface: bool = False) -> np.ndarray:
    """Find cloud and shadow with ukis-csmask, on one thread, and snow by its spectrum.

    The network was trained on pixels of 30 m. It has no class for snow, and often calls snow cloud. A million pixels
    take about 4 s and 300 MB, so give it a large image in overlapping parts.

    Parameters
    ----------
    reflectance : mapping of str to ndarray, shape (rows, columns)
        The bands `blue`, `green`, `red` and `nir`, and if possible `swir16` and `swir22`, with NaN for no data. [1]
    at_surface : bool
        Whether the values are surface reflectance, and not that at the top of the atmosphere.

    Returns
    -------
    ndarray of uint8, shape (rows, columns)
        The `Quality` flags CLOUD, SHADOW and SNOW, with no buffer.

    References
    ----------
    Wieland, Li and Martinis (2019), Remote Sensing of Environment 230, 111203.
    """
    if missing := [name for name in NETWORK_BANDS[:4] if name not in reflectance]:
        raise MissingBandError(f"the network takes the bands blue, green, red and nir, and {missing[0]} is missing.")
    require_network()
    from ukis_csmask.mask import CSmask  # optional, and slow to import

    names = NETWORK_BANDS if set(NETWORK_BANDS) <= set(reflectance) else NETWORK_BANDS[:4]
    image = np.stack([reflectance[name] for name in names], axis=-1, dtype=np.float32)
    seen = np.isfinite(image).all(axis=-1)
    if not seen.any():
        return np.zeros(seen.shape, np.uint8)
    if not seen.all():
        image[~seen] = np.median(image[seen], axis=0)  # black would look like shadow
    image = np.pad(image, [*((0, max(_TILE_PX - size, 0)) for size in seen.shape), (0, 0)], "symmetric")
    classes = CSmask(
        image,
        band_order=list(names),
        product_level="l2a" if at_surface else "l1c",
        invalid_buffer=1,
        intra_op_num_threads=1,
        inter_op_num_threads=1,
        providers=["CPUExecutionProvider"],
    ).csm
    flags = _FLAG_OF_CLASS[classes[: seen.shape[0], : seen.shape[1], 0]] * seen
    flags[(flags == 0) & ((examine_pixels(reflectance, at_surface=at_surface).marks & SNOW) > 0)] = Quality.SNOW
    return flags
