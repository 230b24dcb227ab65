"""Which band is which: from words, vendor numbers and wavelengths, and from the sensor that these imply."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from isolume.core.radiometry.sensors import NOMINAL_WAVELENGTH_UM, Sensor, SensorBand, find_sensor
from isolume.stac.readers.clues.names import NamedProduct
from isolume.stac.scene.labels import Label

_STAND_INS = {"msi": "sentinel-2", "oli": "landsat-8", "tm": "landsat-7"}
FAMILIES = {family: sensor for family, platform in _STAND_INS.items() if (sensor := find_sensor(platform))}
"""A sensor for each way of numbering bands. TM and ETM+ share one."""
_TITLES = {"msi": "Sentinel-2", "oli": "Landsat OLI", "tm": "Landsat TM or ETM+"}
# Each name with the shortest, the ideal and the longest wavelength of its centre, in µm. Earlier ones choose first.
_SPECTRUM = (
    ("blue", 0.455, 0.485, 0.515),
    ("green", 0.52, 0.56, 0.585),
    ("red", 0.62, 0.66, 0.69),
    ("nir", 0.77, 0.835, 0.91),
    ("swir16", 1.55, 1.63, 1.75),
    ("swir22", 2.08, 2.21, 2.35),
    ("coastal", 0.40, 0.443, 0.454),
    ("yellow", 0.586, 0.61, 0.619),
    ("rededge1", 0.695, 0.705, 0.728),
    ("rededge2", 0.73, 0.74, 0.755),
    ("rededge3", 0.77, 0.783, 0.795),
    ("nir08", 0.85, 0.865, 0.88),
    ("nir09", 0.90, 0.945, 0.97),
    ("swir12", 1.22, 1.24, 1.26),
    ("cirrus", 1.35, 1.375, 1.40),
    ("lwir", 8.0, 11.0, 13.0),
)
WAVELENGTHS_UM = {name: ideal for name, _, ideal, _ in _SPECTRUM} | NOMINAL_WAVELENGTH_UM
WAVELENGTHS_UM |= {"green1": 0.531, "rededge": 0.71, "broadnir": 0.833}
"""A usual centre for each name that a label can give."""
_PREFERRED_PREFIXES = ("nbart", "sr")
_MIN_NIR_OVER_VISIBLE = 1.15
_KELVIN = (180, 360)


@dataclass(frozen=True)
class Clues:
    """What is known of a stack besides the labels of its spectral bands."""

    product: NamedProduct
    qualities: Collection[str] = ()
    """The kinds of its quality layers."""
    pixel_m: Callable[[], float | None] = lambda: None
    values: Callable[[str], np.ndarray] = lambda _: np.empty(0)
    """Some valid values of the band with this vendor number, or of the quality layer of this kind."""


@dataclass(frozen=True)
class Identity:
    """The names of a stack's bands, with None for each that stays unknown."""

    names: list[str | None]
    sensor: Sensor | None
    """A sensor that numbers its bands so. It is the scene's own only if the product's name says that."""
    evidence: str = ""
    """Why it is that sensor."""
    rivals: tuple[str, ...] = ()
    """The sensors that the vendor numbers could be of, if they disagree on a band."""


def numbered_band(sensor: Sensor, number: str) -> SensorBand | None:
    """The sensor's band of this number. ETM+ has two bands 6, of which the first is taken."""
    return sensor.band(number) or (sensor.band("6_VCID_1") if number == "6" else None)


def identify(labels: Sequence[Label], clues: Clues) -> Identity:
    """Name each band that its label and the other clues leave no doubt about."""
    sensors, evidence = _sensors(labels, clues)
    names: list[str | None] = []
    is_disputed = False
    for label, word in zip(labels, _by_words(labels, clues), strict=True):
        specs = (numbered_band(sensor, label.number) for sensor in sensors.values() if label.number)
        meanings = {spec.name for spec in specs if spec}
        is_disputed |= len(meanings) > 1 and not word and not label.wavelength_um
        names.append(meanings.pop() if len(meanings) == 1 else word)
    if is_disputed:  # a few agreed names among disputed ones would only hide the doubt
        names = _by_words(labels, clues)
    names = _by_wavelengths(labels, _without_repeats(labels, names))
    sensor = next(iter(sensors.values())) if len(sensors) == 1 else None
    return Identity(names, sensor, evidence if sensor else "", tuple(_TITLES[key] for key in sensors if is_disputed))


def _by_words(labels: Sequence[Label], clues: Clues) -> list[str | None]:
    words = {label.name for label in labels}
    meanings = {"swir": None if "swir16" in words else "swir16", "swir3": None}
    # Digital Earth Australia counts Sentinel-2's cirrus band as the first in the shortwave infrared.
    is_digital_earth = clues.product.instrument == "msi" and any(each.prefix.startswith("nbar") for each in labels)
    if "swir16" not in words and ("swir3" in words or is_digital_earth):
        meanings |= {"swir22": "swir16", "swir3": "swir22"}
    if "nir" not in words and "broadnir" in words:
        meanings["broadnir"] = "nir"
    elif not words & {"nir", "nir09"} and len(labels) > 1:
        meanings["nir08"] = "nir"
    return [meanings.get(label.name, label.name) if label.name else None for label in labels]


def _without_repeats(labels: Sequence[Label], names: list[str | None]) -> list[str | None]:
    """Of several bands with one name, only the most corrected keeps it, and none if they are alike."""
    kept = []
    for label, name in zip(labels, names, strict=True):
        rivals = [other.prefix for other, same in zip(labels, names, strict=True) if name and same == name]
        best = [prefix for prefix in rivals if prefix in _PREFERRED_PREFIXES]
        kept.append(name if len(rivals) == 1 or best == [label.prefix] else None)
    return kept


def _by_wavelengths(labels: Sequence[Label], names: list[str | None]) -> list[str | None]:
    for name, low, ideal, high in (entry for entry in _SPECTRUM if entry[0] not in names):
        fitting = [
            (abs(label.wavelength_um - ideal), index)
            for index, label in enumerate(labels)
            if label.wavelength_um and low <= label.wavelength_um <= high and not names[index] and not label.name
        ]
        if fitting:
            names[min(fitting)[1]] = name
    return names


def _sensors(labels: Sequence[Label], clues: Clues) -> tuple[dict[str, Sensor], str]:
    """The sensors that the numbers can be of, and what ruled out the last of the others."""
    numbered = [label for label in labels if label.number]
    product = clues.product
    own = find_sensor(product.platform or _STAND_INS.get(product.instrument or ""), product.instrument)
    own = own or FAMILIES.get(product.instrument or "")
    if own and all(_fits(own, label) for label in numbered):
        return {"named": own}, "its name"
    if not numbered:
        return {}, ""
    left = {key: sensor for key, sensor in FAMILIES.items() if all(_fits(sensor, label) for label in numbered)}
    evidence = "no other sensor has such bands"
    rules = _narrowings(numbered, clues)
    while len(left) > 1 and (rule := next(rules, None)):
        if left.keys() & rule[0]:
            left, evidence = {key: left[key] for key in left if key in rule[0]}, rule[1]
    return left, evidence


def _fits(sensor: Sensor, label: Label) -> bool:
    spec = numbered_band(sensor, label.number or "")
    if spec is None:
        return False
    if label.wavelength_um and not spec.range_um[0] - 0.015 <= label.wavelength_um <= spec.range_um[1] + 0.015:
        return False
    if label.prefix and (label.prefix in ("st", "bt")) != (spec.esun is None):
        return False
    stem = (label.name or spec.name).removeprefix("broad").rstrip("0123456789")
    return spec.name.startswith(stem) and (label.name not in ("swir16", "swir22") or label.name == spec.name)


def _narrowings(labels: Sequence[Label], clues: Clues) -> Iterator[tuple[set[str], str]]:
    """Families that the stack must be among, each with its evidence: the surest and cheapest first."""
    numbers = {label.number for label in labels}
    if {"scl", "qa60"} & {*clues.qualities}:
        yield {"msi"}, "only Sentinel-2 has such a quality layer"
    if {"qa_pixel", "pixel_qa", "bqa", "qa_radsat"} & {*clues.qualities} or any(label.prefix for label in labels):
        yield {"oli", "tm"}, "Landsat's products describe their layers so"
    for kind, lowest_bit in (("qa_pixel", 14), ("pixel_qa", 8)):
        if kind in clues.qualities and (codes := clues.values(kind)[clues.values(kind) > 1]).size:
            has_cirrus = np.mean(codes.astype(np.uint16) >> lowest_bit & 3 != 0) > 0.5
            yield {"oli" if has_cirrus else "tm"}, f"{kind} {'rates' if has_cirrus else 'does not rate'} cirrus"
    if any(label.spelling.endswith("b08") for label in labels):
        yield {"msi"}, "only Sentinel-2 writes B08"
    if numbers - {"8"} == {*"123457"}:
        yield {"tm"}, "1 to 5 and 7 are the reflective bands of TM and ETM+"
    if numbers == {*"234567"} or {*"567", "10"} <= numbers:
        yield {"oli"}, "these are the usual bands of OLI"
    if "11" in numbers and "10" not in numbers:
        yield {"msi"}, "it has band 11 without band 10"
    if (size := clues.pixel_m()) and "1" not in numbers and min(abs(size - 10), abs(size - 20)) < 0.5:
        yield {"msi"}, f"its pixels are {size:.0f} m wide"

    def typical(number: str) -> float:
        return float(np.median(values)) if (values := clues.values(number)).size else np.nan

    may_have_pan = {"4", "8"} <= numbers and "1" not in numbers
    if may_have_pan and typical("8") > _MIN_NIR_OVER_VISIBLE * max(typical(n) for n in "234" if n in numbers):
        yield {"msi"}, "band 8 is too bright to be Landsat's panchromatic band"
    if {"5", "6"} <= numbers and typical("5") < 2 and _KELVIN[0] < typical("6") < _KELVIN[1]:
        yield {"tm"}, "band 6 holds temperatures"
