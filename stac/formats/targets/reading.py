"""A file of field targets, and those of them that hold on a date."""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np

from isolume.core.errors import InvalidParameterError, MissingMetadataError, Notice
from isolume.core.targets.spectrum import ReflectanceUnit, Spectrum, unit_scale
from isolume.stac.access import Access
from isolume.stac.formats.targets.fields import Period, Role, is_blank, to_number, to_period, to_role, unit_in
from isolume.stac.formats.targets.spectra import read_spectrum
from isolume.stac.formats.vectors import Features, find_file, read_features

_NAME = ("name", "target", "site", "label", "id")
_ROLE = ("role", "use", "usage", "purpose")
_SPECTRUM = ("spectrum", "spectrum_file", "spectrum_href", "spectra", "spectrum_f", "file", "href")
_UNIT = ("reflectance_unit", "reflectance_units", "unit", "units")
_DATE, _START, _END = (
    ("date", "dates", "datetime", "year"),
    ("start", "start_date", "valid_from", "from"),
    ("end", "end_date", "valid_to", "to"),
)
_DECORATION = re.compile(r"\s*[(\[].*|\s*%$|^(reflectance|refl|rho|sr)[ _.:]+|[ _](reflectance|refl|percent|pct)$")


@dataclass(frozen=True)
class Target:
    """One place of known reflectance."""

    name: str
    place: Features
    role: Role
    period: Period | None
    """The days on which it holds; None for all."""
    bands: Mapping[str, float]
    """Reflectance as a fraction, by band name. It takes precedence over the spectrum."""
    spectrum: Spectrum | None
    width_m: float | None = None


def read_targets(
    reference: Any,
    access: Access,
    band_name: Callable[[str], str | None],
    unit: ReflectanceUnit | None = None,
    encoding: str | None = None,
) -> tuple[list[Target], tuple[Notice, ...]]:
    """`band_name` gives the band that an attribute names, if any. `unit` serves where the file states none."""
    features = read_features(reference, access, encoding=encoding)
    base = find_file(reference, access)
    targets, unstated = [], []
    for index, (geometry, given) in enumerate(zip(features.geometries, features.properties, strict=True)):
        fields = {str(key).strip().lower(): value for key, value in given.items() if not is_blank(value)}
        name = str(_first(fields, _NAME, f"target {features.number(index)}")).strip()
        what = f"target {name!r}"
        own_unit = unit_in(str(_first(fields, _UNIT, ""))) or unit
        bands, plain = _band_values(fields, band_name, own_unit, what)
        unstated.append(plain)
        spectrum = _first(fields, _SPECTRUM)
        targets.append(
            Target(
                name,
                Features([geometry], [{}], features.crs),
                to_role(_role(fields), what),
                _period(fields, what),
                bands,
                None if spectrum is None else read_spectrum(spectrum, name, base, access, own_unit),
                to_number(_first(fields, ("width_m", "size_m", "width"))),
            )
        )
    scale = _common_scale([target.name for target in targets], unstated)
    targets = [
        replace(target, bands={**target.bands, **{band: value * scale for band, value in plain.items()}})
        for target, plain in zip(targets, unstated, strict=True)
    ]
    measured = {target.name: target for target in reversed(targets) if target.bands or target.spectrum}
    return [_with_reflectance(target, measured) for target in targets], features.notices


def targets_on(targets: Sequence[Target], day: date | None) -> list[Target]:
    """The undated targets, and those dated to include `day`. Of one name, the most closely dated are used."""
    if day is None:
        if any(target.period for target in targets):
            raise MissingMetadataError("some targets have a date, but the scene has none. Give datetime to `ingest`.")
        return list(targets)
    holding = [target for target in targets if target.period is None or target.period[0] <= day <= target.period[1]]
    if not holding:
        periods = sorted({" to ".join(map(str, dict.fromkeys(target.period or ()))) for target in targets})
        raise InvalidParameterError(
            f"no target holds on {day}, the date of the scene: they are dated {', '.join(periods[:8])}. A date says "
            "which scenes a target serves, not when it was measured; leave it out to serve all."
        )

    def days(target: Target) -> float:
        return (target.period[1] - target.period[0]).days if target.period else np.inf

    shortest = {target.name: days(target) for target in sorted(holding, key=days, reverse=True)}
    return [target for target in holding if days(target) == shortest[target.name]]


def _first(fields: Mapping[str, Any], keys: Sequence[str], default: Any = None) -> Any:
    return next((fields[key] for key in keys if key in fields), default)


def _role(fields: Mapping[str, Any]) -> Any:
    """`type` and the like may as well say what the ground is, so they count only where they name a role."""
    loose = (str(fields.get(key, "")).strip().lower() for key in ("type", "kind", "set", "class"))
    ticked = str(fields.get("validation", "")).lower() in ("true", "yes", "1", "x")
    named = next((word for word in loose if word in ("calibration", "validation")), None)
    return _first(fields, _ROLE, "validation" if ticked else named)


def _period(fields: Mapping[str, Any], what: str) -> Period | None:
    if (when := _first(fields, _DATE)) is not None:
        return to_period(when, what)
    start, end = _first(fields, _START), _first(fields, _END)
    if start is None and end is None:
        return None
    first = date.min if start is None else to_period(start, what)[0]
    return first, date.max if end is None else to_period(end, what)[1]


def _band_values(
    fields: Mapping[str, Any], band_name: Callable[[str], str | None], unit: ReflectanceUnit | None, what: str
) -> tuple[dict[str, float], dict[str, float]]:
    """The values whose unit is stated, as fractions, and the others as they are."""
    nested = fields.get("reflectance", {})
    if isinstance(nested, str):
        try:
            nested = json.loads(nested)
        except (ValueError, RecursionError):
            nested = None
    if not isinstance(nested, Mapping):
        raise InvalidParameterError(f'the reflectance of {what} must be by band, such as {{"red": 0.3, "nir": 0.4}}.')
    stated: dict[str, float] = {}
    plain: dict[str, float] = {}
    for key, cell in {**fields, **nested}.items():
        band = band_name(_DECORATION.sub("", key.strip().lower()))
        if band is None or is_blank(cell):
            continue
        value = to_number(cell)
        if value is None or not 0 <= value < np.inf:
            raise InvalidParameterError(f"{what} has {str(cell)[:40]!r} in {key}, which is not a reflectance.")
        if own := unit_in(f"{key} {cell}") or unit:
            stated[band] = value * unit_scale(value, own, f"{key} of {what}")
        else:
            plain[band] = value
    return stated, plain


def _common_scale(names: Sequence[str], unstated: Sequence[Mapping[str, float]]) -> float:
    """One unit for the whole file. A target that looks like fractions among percents could be either."""
    given = [(name, list(values.values())) for name, values in zip(names, unstated, strict=True) if values]
    if not given:
        return 1.0
    brightest, values = max(given, key=lambda each: max(each[1]))
    scale = unit_scale(max(values), None, f"target {brightest!r}")
    if scale < 1 and (dark := [name for name, each in given if sorted(each)[-min(2, len(each))] <= 1]):
        raise InvalidParameterError(
            f"the unit is ambiguous: target {brightest!r} reaches {max(values):g}, like a percent, but {dark[0]!r} has "
            "values below 1, like fractions. Correct the file, or give reflectance_unit=percent."
        )
    return scale


def _with_reflectance(target: Target, measured: Mapping[str, Target]) -> Target:
    """A target that only moves needs its reflectance once: its other entries take it from that one."""
    if source := target if target.bands or target.spectrum else measured.get(target.name):
        return replace(target, bands=source.bands, spectrum=source.spectrum)
    raise InvalidParameterError(
        f"target {target.name!r} has no reflectance. Give it an attribute for each band (blue, green, red, nir …), "
        "or a `spectrum`."
    )
