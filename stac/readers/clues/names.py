"""The mission and the processing level that a name gives away."""

import re
from dataclasses import dataclass

from isolume.core.radiometry.quantity import Quantity

_LANDSAT_LETTERS = {"M": "mss", "T": "tm", "E": "etm+", "C": "oli", "O": "oli"}
_LANDSAT_INSTRUMENTS = {"4": "tm", "5": "tm", "7": "etm+", "8": "oli", "9": "oli"}
_SURFACE, _TOA = Quantity.SURFACE_REFLECTANCE, Quantity.TOA_REFLECTANCE
_PLANET_BANDS = {
    4: ("blue", "green", "red", "nir"),
    5: ("blue", "green", "red", "rededge", "nir"),
    8: ("coastal_blue", "blue", "green_i", "green", "yellow", "red", "rededge", "nir"),
}


@dataclass(frozen=True)
class NamedProduct:
    """What a name says. Whatever it does not say is None."""

    platform: str | None = None
    instrument: str | None = None
    level: Quantity | None = None
    """The quantity, where the name is that of a product whose scale is known."""
    hinted_level: Quantity | None = None
    """The quantity that a loose word suggests, such as SR, BOA or TOA."""
    is_hls: bool = False
    baseline: float | None = None
    """Sentinel-2's processing baseline."""
    is_planet: bool = False


def _word(pattern: str, text: str) -> re.Match[str] | None:
    return re.search(rf"(?<![A-Za-z0-9])(?:{pattern})(?![A-Za-z0-9])", text)


def product_in(name: str) -> NamedProduct:
    """Read a name such as LC08_008059_20191201, HLS.S30.T19HDD.2016041T143000.v2.0 or Sentinel-2_L2A."""
    hls = _word(r"(?i:HLS[._-]?([LS])30)", name)
    platform, instrument = _mission(name)
    if hls:
        platform, instrument = ("sentinel-2", "msi") if hls[1].upper() == "S" else (None, "oli")
    says_surface = _word(r"(?i:SR|BOA|(?:MSI)?L2A|L2S[PR]|surface[ _-]?reflectance)", name)
    hint = _SURFACE if says_surface else _TOA if _word(r"(?i:TOAR?|(?:MSI)?L1C)", name) else None
    is_certain = hls or _word(
        r"L2S[PR]|(?i:(?:MSI)?L(?:2A|1C))|S2_SR|(?i:landsat_?|L[CET]0?|L)[45789]_SR|C02_T[12]_L2|LEVEL2_\w{5}_BOA", name
    )
    baseline = _word(r"N(0\d)\.?(\d\d)", name)
    return NamedProduct(
        platform,
        instrument,
        (hint or _SURFACE) if is_certain else None,
        hint,
        bool(hls),
        float(f"{baseline[1]}.{baseline[2]}") if baseline else None,
        bool(_word(r"[13][AB]_Analytic(?:MS)?|BGRN_(?:SR|Analytic)", name)),
    )


def _mission(name: str) -> tuple[str | None, str | None]:
    if found := _word(r"L([MTECO])(?:0([1-9])|([1-9])\d{13}[A-Z]{3}\d\d)", name):
        return f"landsat-{found[2] or found[3]}", _LANDSAT_LETTERS[found[1]]
    if found := _word(r"(?i:landsat[ _-]?0?|ls)([45789])[cte]?|(?:LND0|LC|L)([45789])|L([57])\d{6,7}_\d{11}", name):
        number = found[1] or found[2] or found[3]
        instrument = "mss" if _word("(?i:MSS)", name) else _LANDSAT_INSTRUMENTS[number]
        return f"landsat-{number}", instrument
    # S2 alone may be someone's second scene.
    if found := _word(
        r"(?i:sentinel[ _-]?2|SEN2|S2(?=[a-c]))([A-Ca-c])?|S2(?=[_-].)|MSIL(?:1C|2A)|T\d\d[A-Z]{3}", name
    ):
        return f"sentinel-2{(found[1] or '').lower()}", "msi"
    if found := _word("OLI|ETM|TM", name):
        return ("landsat-7", "etm+") if found[0] == "ETM" else (None, found[0].lower())
    return None, None


def planet_bands(count: int) -> tuple[str, ...] | None:
    """The descriptions that Planet documents for an analytic image of this many bands."""
    return _PLANET_BANDS.get(count)
