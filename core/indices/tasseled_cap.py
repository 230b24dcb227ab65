"""Tasseled Cap coefficients. Each set holds for one sensor and one quantity."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from isolume.core.radiometry.quantity import Quantity

COMPONENTS = ("brightness", "greenness", "wetness", "yellowness")
_SIX = ("blue", "green", "red", "nir", "swir16", "swir22")
_DN, _TOA, _SURFACE = Quantity.DN, Quantity.TOA_REFLECTANCE, Quantity.SURFACE_REFLECTANCE


@dataclass(frozen=True)
class TasseledCap:
    """One set of Tasseled Cap coefficients: component = Σ coefficient × band + constant.

    Attributes
    ----------
    source : str
        The work that derived it.
    instruments : tuple of str
        The instruments that it holds for.
    quantities : tuple of Quantity
        What the values must be. Reflectance is a fraction from 0 to 1.
    bands : tuple of str
        The bands in order, as common names or as the vendor's numbers.
    rows : mapping of str to tuple of float
        The coefficients of each component, such as `brightness`, `greenness` and `wetness`.
    constants : mapping of str to float
        The constant of each component that has one.
    platform : str or None
        The one satellite that it holds for, if it is not for all that carry the instrument.
    """

    source: str
    instruments: tuple[str, ...]
    quantities: tuple[Quantity, ...]
    bands: tuple[str, ...]
    rows: Mapping[str, tuple[float, ...]]
    constants: Mapping[str, float] = field(default_factory=dict)
    platform: str | None = None

    def component(self, name: str, values: Sequence[np.ndarray] | np.ndarray) -> np.ndarray:
        """Return the component `name` as float32, from `values` (bands, ...) in the order of `bands`."""
        total = np.full(np.shape(values[0]), self.constants.get(name, 0.0), np.float32)
        for weight, band in zip(self.rows[name], values, strict=True):
            total += np.float32(weight) * band
        return total


def _rows(*rows: str, third: str = "wetness") -> dict[str, tuple[float, ...]]:
    return {name: tuple(map(float, row.split())) for name, row in zip((*COMPONENTS[:2], third), rows, strict=True)}


TM_DN = TasseledCap(
    "Crist and Cicone 1984, TM DN",
    ("tm",),
    (_DN,),
    _SIX,
    _rows(
        "0.3037 0.2793 0.4743 0.5585 0.5082 0.1863",
        "-0.2848 -0.2435 -0.5435 0.7243 0.0840 -0.1800",
        "0.1509 0.1973 0.3279 0.3406 -0.7112 -0.4572",
    ),
)
TM_REFLECTANCE = TasseledCap(
    "Crist 1985, TM reflectance",
    ("tm", "etm+"),
    (_TOA, _SURFACE),
    _SIX,
    _rows(
        "0.2043 0.4158 0.5524 0.5741 0.3124 0.2303",
        "-0.1603 -0.2819 -0.4934 0.7940 -0.0002 -0.1446",
        "0.0315 0.2021 0.3102 0.1594 -0.6806 -0.6109",
    ),
)
# The first that suits a scene is taken, so the more particular sets come first.
TASSELED_CAPS = (
    TasseledCap(
        "Kauth and Thomas 1976, MSS DN",
        ("mss",),
        (_DN,),
        ("green", "red", "nir08", "nir09"),
        _rows("0.433 0.632 0.586 0.264", "-0.290 -0.562 0.600 0.491", "-0.829 0.522 -0.039 0.194", third="yellowness"),
    ),
    TasseledCap(
        "Crist et al. 1986, Landsat 5 TM DN",
        ("tm",),
        (_DN,),
        _SIX,
        _rows(
            "0.2909 0.2493 0.4806 0.5568 0.4438 0.1706",
            "-0.2728 -0.2174 -0.5508 0.7221 0.0733 -0.1648",
            "0.1446 0.1761 0.3322 0.3396 -0.6210 -0.4186",
        ),
        {"brightness": 10.3695, "greenness": -0.7310, "wetness": -3.3828},
        platform="landsat-5",
    ),
    TM_DN,
    TasseledCap(
        "Huang et al. 2002, ETM+ TOA reflectance",
        ("etm+",),
        (_TOA,),
        _SIX,
        _rows(
            "0.3561 0.3972 0.3904 0.6966 0.2286 0.1596",
            "-0.3344 -0.3544 -0.4556 0.6966 -0.0242 -0.2630",
            "0.2626 0.2141 0.0926 0.0656 -0.7629 -0.5388",
        ),
    ),
    TM_REFLECTANCE,
    TasseledCap(
        "Baig et al. 2014, OLI TOA reflectance",
        ("oli",),
        (_TOA,),
        _SIX,
        _rows(
            "0.3029 0.2786 0.4733 0.5599 0.5080 0.1872",
            "-0.2941 -0.2430 -0.5424 0.7276 0.0713 -0.1608",
            "0.1511 0.1973 0.3283 0.3407 -0.7117 -0.4559",
        ),
    ),
    TasseledCap(
        "Zhai et al. 2022, OLI surface reflectance",
        ("oli",),
        (_SURFACE,),
        _SIX[1:],
        _rows(
            "0.4596 0.5046 0.5458 0.4114 0.2589",
            "-0.3374 -0.4901 0.7909 0.0177 -0.1416",
            "0.2254 0.3681 0.2250 -0.6053 -0.6298",
        ),
    ),
    TasseledCap(
        "Shi and Xu 2019, MSI TOA reflectance",
        ("msi",),
        (_TOA,),
        ("1", "2", "3", "4", "5", "6", "7", "8", "8A", "9", "10", "11", "12"),
        _rows(
            "0.2381 0.2569 0.2934 0.3020 0.3099 0.3740 0.4180 0.3580 0.3834 0.0103 0.0020 0.0896 0.0780",
            "-0.2266 -0.2818 -0.3020 -0.4283 -0.2959 0.1602 0.3127 0.3138 0.4261 0.1454 -0.0017 -0.1341 -0.2538",
            "0.1825 0.1763 0.1615 0.0486 0.0170 0.0223 0.0219 -0.0755 -0.0910 -0.1369 0.0003 -0.7701 -0.5293",
        ),
    ),
    TasseledCap(
        "Lobser and Cohen 2007, MODIS reflectance",
        ("modis",),
        (_SURFACE,),
        ("1", "2", "3", "4", "5", "6", "7"),
        _rows(
            "0.4395 0.5945 0.2460 0.3918 0.3506 0.2136 0.2678",
            "-0.4064 0.5129 -0.2744 -0.2893 0.4882 -0.0036 -0.4169",
            "0.1147 0.2489 0.2408 0.3132 -0.3122 -0.6416 -0.5087",
        ),
    ),
    TasseledCap(
        "Ivits et al. 2008, SPOT 5 reflectance",
        ("hrg", "hrg1", "hrg2"),
        (_TOA, _SURFACE),
        ("green", "red", "nir", "swir16"),
        _rows("0.492 0.610 0.416 0.462", "-0.196 -0.389 0.896 -0.084", "0.397 0.260 0.118 -0.872"),
    ),
)
"""Every known set of coefficients, each with its source."""


def find_tasseled_cap(platform: str | None, instrument: str | None, quantity: Quantity) -> TasseledCap | None:
    """Look up the Tasseled Cap coefficients that were derived for a sensor and a quantity.

    Parameters
    ----------
    platform, instrument : str or None
        The STAC names, such as `landsat-8` and `oli`.
    quantity : Quantity
        What the image's values are.

    Returns
    -------
    TasseledCap or None
        The set, or None if there is none. Its `component` computes brightness, greenness or wetness.

    References
    ----------
    Kauth and Thomas (1976), and the work that each set names as its `source`.

    Examples
    --------
    >>> cap = find_tasseled_cap("landsat-8", "oli", Quantity.TOA_REFLECTANCE)
    >>> forest = np.array([0.08, 0.06, 0.04, 0.35, 0.15, 0.06])  # blue to swir22
    >>> round(float(cap.component("greenness", forest)), 3)
    0.196
    """
    suited = (cap for cap in TASSELED_CAPS if instrument in cap.instruments and quantity in cap.quantities)
    return next((cap for cap in suited if cap.platform in (None, platform)), None)
