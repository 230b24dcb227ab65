"""The bands of each sensor.

ESUN here is used only for a product whose metadata imply none. The Landsat values are those that
Collection 2 metadata imply, so that old and new products of one sensor give one reflectance.
docs/products.md gives the other sources.
"""

import re
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class SensorBand:
    """One spectral band of a sensor.

    Attributes
    ----------
    name : str
        Its common name in STAC, such as `red` or `swir16`.
    number : str
        What the vendor calls it, such as `4`, `8A` or `6_VCID_1`.
    wavelength_um : float
        Its centre. [µm]
    range_um : tuple of float
        Its nominal shortest and longest wavelength. [µm]
    esun : float or None
        The mean solar irradiance in the band at 1 AU. It is None for thermal bands and for MODIS. [W m⁻² µm⁻¹]
    default : bool
        Whether a process uses it when no bands are named. Panchromatic, water vapour, cirrus and thermal bands
        are not used so.
    """

    name: str
    number: str
    wavelength_um: float
    range_um: tuple[float, float]
    esun: float | None = None
    default: bool = True


@dataclass(frozen=True)
class Sensor:
    """An instrument on a satellite, with its bands.

    Attributes
    ----------
    platform : str
        The satellite as STAC names it, such as `landsat-7` or `sentinel-2a`.
    instrument : str
        The instrument as STAC names it, such as `etm+` or `msi`.
    bands : tuple of SensorBand
        Its bands, with the reflective ones first.
    esun_source : str
        Where the bands' solar irradiances come from, in words for a report.
    """

    platform: str
    instrument: str
    bands: tuple[SensorBand, ...]
    esun_source: str = "table: implied by Landsat Collection 2 metadata"

    def band(self, name: str) -> SensorBand | None:
        """Find a band by its common name or by the vendor's number.

        Parameters
        ----------
        name : str
            A common name such as `red`, or a number in any usual spelling: `4`, `B04`, `band 4` or `XS3`.

        Returns
        -------
        SensorBand or None
            The band, or None if the sensor has no such band.
        """
        number = re.sub(r"^(band|b|xs)?[ _]?0*", "", name.lower())
        return next((b for b in self.bands if name.lower() == b.name or number == b.number.lower()), None)


_TM = (
    SensorBand("blue", "1", 0.485, (0.45, 0.52)),
    SensorBand("green", "2", 0.569, (0.52, 0.60)),
    SensorBand("red", "3", 0.660, (0.63, 0.69)),
    SensorBand("nir", "4", 0.840, (0.76, 0.90)),
    SensorBand("swir16", "5", 1.676, (1.55, 1.75)),
    SensorBand("swir22", "7", 2.223, (2.08, 2.35)),
    SensorBand("lwir", "6", 11.435, (10.4, 12.5), default=False),
)
_ETM = (
    SensorBand("blue", "1", 0.485, (0.45, 0.515)),
    SensorBand("green", "2", 0.560, (0.525, 0.605)),
    SensorBand("red", "3", 0.660, (0.63, 0.69)),
    SensorBand("nir", "4", 0.835, (0.75, 0.90)),
    SensorBand("swir16", "5", 1.650, (1.55, 1.75)),
    SensorBand("swir22", "7", 2.220, (2.09, 2.35)),
    SensorBand("pan", "8", 0.706, (0.52, 0.90), default=False),
    SensorBand("lwir", "6_VCID_1", 11.335, (10.4, 12.5), default=False),
    SensorBand("lwir_high", "6_VCID_2", 11.335, (10.4, 12.5), default=False),
)
_OLI = (
    SensorBand("coastal", "1", 0.443, (0.433, 0.453)),
    SensorBand("blue", "2", 0.482, (0.45, 0.515)),
    SensorBand("green", "3", 0.561, (0.525, 0.60)),
    SensorBand("red", "4", 0.655, (0.63, 0.68)),
    SensorBand("nir", "5", 0.865, (0.845, 0.885)),
    SensorBand("swir16", "6", 1.609, (1.56, 1.66)),
    SensorBand("swir22", "7", 2.201, (2.10, 2.30)),
    SensorBand("pan", "8", 0.590, (0.50, 0.68), default=False),
    SensorBand("cirrus", "9", 1.373, (1.36, 1.39), default=False),
    SensorBand("lwir11", "10", 10.9, (10.6, 11.19), default=False),
    SensorBand("lwir12", "11", 12.0, (11.5, 12.51), default=False),
)
_MSI = (
    SensorBand("coastal", "1", 0.4427, (0.433, 0.453)),
    SensorBand("blue", "2", 0.4927, (0.460, 0.525)),
    SensorBand("green", "3", 0.5598, (0.542, 0.577)),
    SensorBand("red", "4", 0.6646, (0.650, 0.680)),
    SensorBand("rededge1", "5", 0.7041, (0.697, 0.711)),
    SensorBand("rededge2", "6", 0.7405, (0.734, 0.748)),
    SensorBand("rededge3", "7", 0.7828, (0.773, 0.792)),
    SensorBand("nir", "8", 0.8328, (0.780, 0.885)),
    SensorBand("nir08", "8A", 0.8647, (0.854, 0.875)),
    SensorBand("nir09", "9", 0.9451, (0.935, 0.955), default=False),
    SensorBand("cirrus", "10", 1.3735, (1.359, 1.388), default=False),
    SensorBand("swir16", "11", 1.6137, (1.569, 1.659)),
    SensorBand("swir22", "12", 2.2024, (2.115, 2.289)),
)
_MODIS = (
    SensorBand("blue", "3", 0.469, (0.459, 0.479)),
    SensorBand("green", "4", 0.555, (0.545, 0.565)),
    SensorBand("red", "1", 0.645, (0.620, 0.670)),
    SensorBand("nir", "2", 0.8585, (0.841, 0.876)),
    SensorBand("swir12", "5", 1.240, (1.230, 1.250)),
    SensorBand("swir16", "6", 1.640, (1.628, 1.652)),
    SensorBand("swir22", "7", 2.130, (2.105, 2.155)),
)
_HRV = (
    SensorBand("green", "1", 0.545, (0.50, 0.59)),
    SensorBand("red", "2", 0.645, (0.61, 0.68)),
    SensorBand("nir", "3", 0.840, (0.79, 0.89)),
    SensorBand("pan", "pan", 0.620, (0.51, 0.73), default=False),
)
_HRVIR = (
    *_HRV[:3],
    SensorBand("swir16", "4", 1.665, (1.58, 1.75)),
    SensorBand("pan", "pan", 0.645, (0.61, 0.68), default=False),
)
_HRG = (
    SensorBand("green", "1", 0.550, (0.49, 0.61)),
    _HRV[1],
    SensorBand("nir", "3", 0.835, (0.78, 0.89)),
    _HRVIR[3],
    SensorBand("pan", "pan", 0.590, (0.49, 0.69), default=False),
)


def _mss(first_number: int, *centres_um: float) -> tuple[SensorBand, ...]:
    """The same four bands are numbered from 4 on Landsat 1–3, and from 1 on Landsat 4–5."""
    ranges = {"green": (0.5, 0.6), "red": (0.6, 0.7), "nir08": (0.7, 0.8), "nir09": (0.8, 1.1)}
    return tuple(SensorBand(n, str(first_number + i), centres_um[i], ranges[n]) for i, n in enumerate(ranges))


def _with_esun(bands: tuple[SensorBand, ...], *esun: float) -> tuple[SensorBand, ...]:
    return (*(replace(band, esun=e) for band, e in zip(bands, esun, strict=False)), *bands[len(esun) :])


_CNES = "table: CNES calibration synthesis, as quoted by EOReader"
_E490 = "table: spectral response weighted with the ASTM E-490 spectrum; not official"
_MSI_A = (1884.69, 1959.66, 1823.24, 1512.06, 1424.64, 1287.61, 1162.08, 1041.63, 955.32, 812.92, 367.15, 245.59, 85.25)
_MSI_B = (1874.30, 1959.75, 1824.93, 1512.79, 1425.78, 1291.13, 1175.57, 1041.28, 953.93, 817.58, 365.41, 247.08, 87.75)

# A platform's main instrument comes first.
SENSORS = (
    Sensor("landsat-4", "tm", _with_esun(_TM, 1943, 1758, 1485, 1033, 221.7, 83.24)),
    Sensor("landsat-5", "tm", _with_esun(_TM, 1944, 1759, 1490, 1033, 209.6, 82.24)),
    Sensor("landsat-7", "etm+", _with_esun(_ETM, 2036, 1856, 1525, 1071, 221.6, 81.36, 1319)),
    Sensor("landsat-8", "oli", _with_esun(_OLI, 1972.3, 2019.6, 1861.1, 1569.3, 960.36, 238.83, 80.50, 1776.1, 375.33)),
    Sensor("landsat-9", "oli", _with_esun(_OLI, 1969.8, 2023.1, 1859.0, 1575.6, 966.66, 241.49, 81.54, 1783.5, 401.01)),
    Sensor("landsat-1", "mss", _with_esun(_mss(4, 0.548, 0.652, 0.747, 0.900), 1791, 1537, 1274, 846.3)),
    Sensor("landsat-2", "mss", _with_esun(_mss(4, 0.548, 0.659, 0.750, 0.899), 1795, 1507, 1263, 864.4)),
    Sensor(
        "landsat-3",
        "mss",
        _with_esun(_mss(4, 0.545, 0.656, 0.743, 0.896), 1839, 1555, 1291, 887.9),
        "table: Chander et al. 2009",
    ),
    Sensor("landsat-4", "mss", _with_esun(_mss(1, 0.550, 0.650, 0.757, 0.916), 1766, 1525, 1235, 839.5)),
    Sensor("landsat-5", "mss", _with_esun(_mss(1, 0.552, 0.650, 0.759, 0.923), 1768, 1528, 1227, 828.1)),
    Sensor("spot-1", "hrv1", _with_esun(_HRV, 1857, 1630, 1086, 1677), _E490),
    Sensor("spot-1", "hrv2", _with_esun(_HRV, 1849, 1582, 1041, 1677), _E490),
    Sensor("spot-2", "hrv1", _with_esun(_HRV, 1868, 1631, 1079, 1708), _E490),
    Sensor("spot-2", "hrv2", _with_esun(_HRV, 1867, 1623, 1085, 1671), _E490),
    Sensor("spot-3", "hrv1", _with_esun(_HRV, 1858, 1584, 1062, 1670), _E490),
    Sensor("spot-3", "hrv2", _with_esun(_HRV, 1858, 1604, 1064, 1668), _E490),
    Sensor("spot-4", "hrvir1", _with_esun(_HRVIR, 1842.9, 1570.2, 1052.1, 235.84, 1570.2), _CNES),
    Sensor("spot-4", "hrvir2", _with_esun(_HRVIR, 1850.9, 1589.0, 1054.8, 241.93, 1589.0), _CNES),
    Sensor("spot-5", "hrg1", _with_esun(_HRG, 1859.8, 1575.3, 1043.9, 238.87, 1764.2), _CNES),
    Sensor("spot-5", "hrg2", _with_esun(_HRG, 1859.8, 1577.6, 1048.2, 237.78, 1775.0), _CNES),
    Sensor("sentinel-2a", "msi", _with_esun(_MSI, *_MSI_A), "table: Sentinel-2A product metadata"),
    Sensor("sentinel-2b", "msi", _with_esun(_MSI, *_MSI_B), "table: Sentinel-2B product metadata"),
    Sensor("sentinel-2c", "msi", _with_esun(_MSI, *_MSI_A), "table: Sentinel-2A's values, standing in for 2C's"),
    Sensor("sentinel-2", "msi", _with_esun(_MSI, *_MSI_A), "table: Sentinel-2A's values; the satellite is unknown"),
    # Only surface reflectance is read from MODIS, which needs no ESUN.
    *(Sensor(platform, "modis", _MODIS) for platform in ("terra", "aqua", "terra+aqua")),
)
"""Every sensor that is known: Landsat 1 to 9, SPOT 1 to 5, Sentinel-2 and MODIS."""

NOMINAL_WAVELENGTH_UM = {band.name: band.wavelength_um for band in (*_MSI[8:10], *_OLI, *_ETM)}
"""A usual centre wavelength for each common name, for a band whose sensor is not known. [µm]"""


def platform_name(text: str) -> str:
    """Spell a satellite's name as STAC does.

    Parameters
    ----------
    text : str
        The name as a product or a user writes it, such as `LANDSAT_5`, `Landsat5` or `S2A`.

    Returns
    -------
    str
        The name in lower case with a hyphen before its number, such as `landsat-5` or `sentinel-2a`.
    """
    name = text.strip().lower()
    if "terra" in name and "aqua" in name:
        return "terra+aqua"
    return re.sub(r"^([a-z]+)[ _-]*0?(\d)", r"\1-\2", re.sub(r"^s(?=2[a-d]$)", "sentinel", name))


def instrument_name(text: str) -> str:
    """Spell an instrument's name as STAC does.

    Parameters
    ----------
    text : str
        The name as a product or a user writes it, such as `ETM`, `OLI_TIRS` or `HRG 2`.

    Returns
    -------
    str
        The name in lower case, such as `etm+`, `oli` or `hrg2`.
    """
    name = re.sub(r"^(hr[a-z]+)[ _-]+", r"\1", text.strip().lower())
    return "etm+" if name.startswith("etm") else "oli" if name.startswith("oli") else name


def find_sensor(platform: str | None, instrument: str | None = None) -> Sensor | None:
    """Look up a sensor's bands, wavelengths and solar irradiances.

    Landsat's irradiances are those that Collection 2 metadata imply, except for Landsat 3, whose are from Chander
    et al. (2009). Each sensor names its source in `esun_source`.

    Parameters
    ----------
    platform : str or None
        The satellite, in any usual spelling: `landsat-5`, `LANDSAT_5` or `S2A`.
    instrument : str or None
        The instrument. By default it is the platform's main one, such as TM on Landsat 5. Of SPOT's twin
        instruments, a name without a number means the first.

    Returns
    -------
    Sensor or None
        The sensor, or None if it is not known.

    Examples
    --------
    >>> find_sensor("LANDSAT_8").band("B4").name, find_sensor("landsat-7").band("B4").name
    ('red', 'nir')
    """
    for sensor in SENSORS:
        if sensor.platform == platform_name(platform or "") and (
            not instrument or instrument_name(instrument) in (sensor.instrument, sensor.instrument.rstrip("12"))
        ):
            return sensor
    return None
