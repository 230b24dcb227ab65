"""Whether the bands of a stack are reflectance, at which level, and on which scale."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from isolume.core.errors import Notice
from isolume.core.linear import Linear
from isolume.core.radiometry.quantity import Quantity
from isolume.core.radiometry.sensors import Sensor
from isolume.stac.readers.clues.names import NamedProduct
from isolume.stac.readers.clues.scale import ReflectanceEncoding, Spread, sentinel_2_offset
from isolume.stac.readers.stacks.planes import Plane
from isolume.stac.scene.metadata import Inference

_SURFACE, _TOA = Quantity.SURFACE_REFLECTANCE, Quantity.TOA_REFLECTANCE
_PREFIX_LEVELS = {"sr": _SURFACE, "nbart": _SURFACE, "nbar": _SURFACE, "toa": _TOA}
_LAYER_LEVELS = {"scl": "SCL", "pixel_qa": "pixel_qa", "qai": "QAI", "oa_fmask": "oa_fmask"}
_VISIBLE = {"coastal", "blue", "green", "red"}
_MAX_BANDS_SAMPLED = 13


@dataclass(frozen=True)
class Reading:
    """What the values of a stack were taken for."""

    quantity: Quantity
    scale: Linear
    """It applies after any scale that the file states."""
    inference: Inference
    is_assumed: bool = False
    notices: Sequence[Notice] = ()


@dataclass(frozen=True)
class QuantityClues:
    """What tells a stack's quantity, besides its values."""

    name: str
    product: NamedProduct
    sensor: Sensor | None
    qualities: Collection[str]
    tags: Mapping[str, str]


def read_quantity(planes: Mapping[str, Plane], evidence: QuantityClues) -> Reading | None:
    """Judge a stack by its reflective bands, given by name. None if nothing suggests reflectance.

    Fractions from 0 to 1 speak for themselves. Larger numbers are rescaled only where a label, a quality layer
    or a product's name tells the level too, since raw DN can have any range.
    """
    level, reason = _level(planes, evidence)
    hint, is_msi = evidence.product.hinted_level, bool(evidence.sensor and evidence.sensor.instrument == "msi")
    divisor = _stated_divisor(evidence.tags)
    is_scaled = is_msi and "qa60" in evidence.qualities
    may_be_fractions = any(p.band.dtype.startswith("float") or p.band.scale != Linear() for p in planes.values())
    is_multispectral = len(planes) > 1 and not planes.keys() <= _VISIBLE
    if not planes or not (level or is_scaled or divisor or (may_be_fractions and (is_multispectral or hint))):
        return None
    sampled = list(planes)[:: -(-len(planes) // _MAX_BANDS_SAMPLED)]
    values = {name: planes[name].values for name in sampled}
    if (spread := Spread.of(values)) is None:
        return None
    is_landsat = not is_msi and not evidence.product.is_hls
    storage = spread.storage(may_be_collection_2=is_landsat and _may_be_collection_2(planes, evidence))
    notices: list[Notice]
    if storage is not ReflectanceEncoding.FRACTION and divisor and spread.fits(scale := Linear(1 / divisor)):
        title, notices, facts = f"× {divisor:g}", [], [reason, "its header gives a reflectance scale factor"]
    elif storage is ReflectanceEncoding.FRACTION or (storage and (level or is_scaled)):
        scale, title, notices, facts = storage.value, storage.title, [], [reason, str(spread)]
    else:
        return _unscaled(evidence.name, level, reason, spread) if level else None
    if (
        is_msi
        and storage is ReflectanceEncoding.TEN_THOUSAND
        and not (evidence.product.is_hls or _is_reworked(planes, evidence))
    ):
        scale, why, notices = _with_offset(values, evidence)
        title, facts = title + (f", less {-scale.offset:g}" if scale.offset else ""), [*facts, why]
    if is_assumed := not (level := level or _level_of_fractions(planes, evidence, storage)):
        message = (
            f"{evidence.name} holds reflectance {title}, and does not say at which level; it was taken as surface "
            "reflectance. If that is wrong, give `quantity` to `ingest`."
        )
        notices.append(Notice("quantity-assumed", message))
    quantity = level or _SURFACE
    inference = Inference("quantity", f"{quantity.label} {title}", "; ".join(filter(None, facts)))
    return Reading(quantity, scale, inference, is_assumed, notices)


def _level(planes: Mapping[str, Plane], evidence: QuantityClues) -> tuple[Quantity | None, str]:
    prefixes = {plane.label.prefix for plane in planes.values()}
    if len(prefixes) == 1 and (level := _PREFIX_LEVELS.get(prefixes.pop())):
        return level, f"its bands are called {next(iter(planes.values())).label.spelling.upper()} and so on"
    if evidence.product.level and (evidence.sensor or evidence.product.is_hls):
        return evidence.product.level, "its name is that of such a product"
    if "atmospheric_correction" in evidence.tags.get("tifftag_imagedescription", "") and evidence.product.is_planet:
        return _SURFACE, "its header describes Planet's atmospheric correction"
    if evidence.product.hinted_level is not _TOA and "cirrus" not in planes:
        for kind in _LAYER_LEVELS.keys() & evidence.qualities:
            return _SURFACE, f"only surface reflectance comes with {_LAYER_LEVELS[kind]}"
    return None, ""


def _level_of_fractions(
    planes: Mapping[str, Plane], evidence: QuantityClues, storage: ReflectanceEncoding | None
) -> Quantity | None:
    """Weaker signs of the level, which will do once the values are known to be reflectance."""
    instrument = evidence.sensor.instrument if evidence.sensor else None
    if evidence.product.hinted_level:
        return evidence.product.hinted_level
    if "fmask" in evidence.qualities and instrument in ("msi", "oli") and "cirrus" in planes:  # HLS keeps that band
        return _SURFACE
    # Level-2 products have no cirrus band, and Landsat's describe their bands as SR_B4.
    has_plain_numbers = all(plane.label.number for plane in planes.values())
    return _TOA if "cirrus" in planes or (has_plain_numbers and {"qa_pixel", "bqa"} & {*evidence.qualities}) else None


def _may_be_collection_2(planes: Mapping[str, Plane], evidence: QuantityClues) -> bool:
    older = ("sr_band", "toa_band", "srb", "tab", "nbar")
    is_older = "pixel_qa" in evidence.qualities or any(p.label.spelling.startswith(older) for p in planes.values())
    return not is_older


def _is_reworked(planes: Mapping[str, Plane], evidence: QuantityClues) -> bool:
    """Whether another processor than ESA's made it. Those add no offset."""
    return not any(plane.label.number for plane in planes.values()) and "scl" not in evidence.qualities


def _stated_divisor(tags: Mapping[str, str]) -> float | None:
    try:
        return value if 0 < (value := float(tags.get("reflectance_scale_factor", "0"))) < 1e9 else None
    except ValueError:
        return None


def _with_offset(values: Mapping[str, np.ndarray], evidence: QuantityClues) -> tuple[Linear, str, list[Notice]]:
    stated = evidence.tags.get("processing_baseline", "")
    baseline = float(stated) if stated.replace(".", "", 1).isdecimal() else evidence.product.baseline
    offset, why = sentinel_2_offset(values, baseline)
    if offset is None and ("qa60" in evidence.qualities or "harmonized" in evidence.name.lower()):
        offset, why = 0.0, "Earth Engine's harmonized collections have no offset"
    message = (
        f"{evidence.name} has no dark pixels, so its numbers may still hold the 1000 that ESA adds from baseline "
        "04.00. No offset was applied. If reflectance is 0.1 too high, give offset=-0.1 to `ingest`."
    )
    return Linear(1e-4, offset or 0.0), why, [Notice("offset-unknown", message)] if offset is None else []


def _unscaled(name: str, level: Quantity, reason: str, spread: Spread) -> Reading:
    message = (
        f"{name} should hold {level.label}, since {reason}; but {spread}, which fits no usual scale. They were left "
        "as DN. If you know the scale, give quantity, scale and offset to `ingest`."
    )
    inference = Inference("quantity", "DN", f"{spread}, which fits no usual scale of reflectance")
    return Reading(Quantity.DN, Linear(), inference, notices=[Notice("scale-unknown", message)])
