"""The bands of each sensor.

ESUN here is used only for a product whose metadata imply none. The Landsat values are those that
Collection 2 metadata imply, so that old and new products of one sensor give one reflectance.
"""

import re
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class SensorBand:
    """One band. `name` is its STAC common name, and `number` what the vendor calls it."""

    name: str
    number: str
    wavelength_um: float
    range_um: tuple[float, float]
    esun: float | None = None
    """Mean solar irradiance at 1 AU, in W m⁻² µm⁻¹."""
    default: bool = True
    """Whether it is used unless `bands` is given: not so for pan, cirrus and thermal bands."""


@dataclass(frozen=True)
class Sensor:
    """An instrument on a platform, named as in STAC."""

    platform: str
    instrument: str
    bands: tuple[SensorBand, ...]
    esun_source: str = "table: implied by Landsat Collection 2 metadata"

    def band(self, name: str) -> SensorBand | None:
        """The band with this common name or vendor number (`4`, `B4`, `band 4`)."""
        number = re.sub(r"^(band|b)?[ _]?0*", "", name.lower())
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


def _with_esun(bands: tuple[SensorBand, ...], *esun: float) -> tuple[SensorBand, ...]:
    return (*(replace(band, esun=e) for band, e in zip(bands, esun, strict=False)), *bands[len(esun) :])


SENSORS = (
    Sensor("landsat-4", "tm", _with_esun(_TM, 1943, 1758, 1485, 1033, 221.7, 83.24)),
    Sensor("landsat-5", "tm", _with_esun(_TM, 1944, 1759, 1490, 1033, 209.6, 82.24)),
    Sensor("landsat-7", "etm+", _with_esun(_ETM, 2036, 1856, 1525, 1071, 221.6, 81.36, 1319)),
    Sensor("landsat-8", "oli", _with_esun(_OLI, 1972.3, 2019.6, 1861.1, 1569.3, 960.36, 238.83, 80.50, 1776.1, 375.33)),
    Sensor("landsat-9", "oli", _with_esun(_OLI, 1969.8, 2023.1, 1859.0, 1575.6, 966.66, 241.49, 81.54, 1783.5, 401.01)),
)

NOMINAL_WAVELENGTH_UM = {band.name: band.wavelength_um for band in (*_OLI, *_ETM)}
"""For a band whose common name is known, but not its sensor."""


def platform_name(text: str) -> str:
    """`LANDSAT_5`, `Landsat5` and `landsat 5` are all `landsat-5`."""
    return re.sub(r"^([a-z]+)[ _-]*0?(\d)", r"\1-\2", text.strip().lower())


def instrument_name(text: str) -> str:
    """`ETM` is `etm+`, and `OLI_TIRS` is `oli`."""
    name = text.strip().lower()
    return "etm+" if name.startswith("etm") else "oli" if name.startswith("oli") else name


def find_sensor(platform: str | None, instrument: str | None = None) -> Sensor | None:
    """The sensor, if it is known. With no instrument, the platform's main one."""
    for sensor in SENSORS:
        if sensor.platform == platform_name(platform or "") and (
            not instrument or sensor.instrument == instrument_name(instrument)
        ):
            return sensor
    return None
