"""Which attribute of some features is their class."""

import re
from collections.abc import Sequence

from isolume.core.errors import InvalidParameterError
from isolume.processes.classification.shared.legends import UNCLASSIFIED, Class, as_code, class_name, listed, name_key
from isolume.processes.classification.shared.strata import STRATUM, STRATUM_AREA, STRATUM_PIXELS
from isolume.processes.runtime.context import Context
from isolume.stac.formats.vectors import Features

_CODES = ("classid", "classcode", "classvalue", "cid", "code", "gridcode", "value")
_NAMES = ("class", "classname", "classes", "label", "landcover", "cover", "landuse", "lulc", "category", "cname")
_OTHER_WORDS = ("klasse", "classe", "clase", "reference", "truth", "change")
_ROW_IDS = ("id", "fid", "objectid", "ogcfid")
_SAMPLE_COLUMNS = (STRATUM, STRATUM_PIXELS, STRATUM_AREA, "id", "fid", "lon", "lat", "x", "y")


def _bare(field: str) -> str:
    return re.sub(r"[\W_]", "", field.casefold())


def feature_classes(context: Context, features: Features, wanted: str | None) -> tuple[str, list[Class | None]]:
    """The class field, and each feature's class; None where it has none."""
    fields = field_names(features)
    field = field_named(fields, wanted, "class_field") if wanted else _guess(context, features, fields)
    names = ["" if name_key(name) == UNCLASSIFIED else name for name in field_values(features, field)]
    spellings: dict[str, list[str]] = {}
    for name in dict.fromkeys(filter(None, names)):
        spellings.setdefault(name_key(name), []).append(name)
    if mixed := [" = ".join(each) for each in spellings.values() if len(each) > 1]:
        context.warn("class-spellings", f"These spellings were each taken as one class: {listed(mixed)}.")
    keys = [name_key(name) for name in names]
    codes: dict[str, int | None] = {}
    # Numbers beside the names become the map's values, so that it matches the user's other maps.
    for candidate in (field, *(each for each in fields if _bare(each) in _CODES)):
        pairs = {(key, as_code(code)) for key, code in zip(keys, field_values(features, candidate), strict=True) if key}
        if len(pairs) == len(spellings) == len({code for _, code in pairs} - {None}):
            codes = dict(pairs)
            break
    classes = {key: Class(each[0], codes.get(key)) for key, each in spellings.items()}
    return field, [classes.get(key) for key in keys]


def field_names(features: Features) -> list[str]:
    """The attributes that any of the features has."""
    return list(dict.fromkeys(str(field) for entry in features.properties for field in entry))


def field_values(features: Features, field: str) -> list[str]:
    """Each feature's value as text; empty where it has none."""
    return [class_name(entry.get(field)) for entry in features.properties]


def field_named(fields: Sequence[str], wanted: str, input_name: str) -> str:
    """The field that the user means, whatever its letter case and punctuation."""
    if found := [field for field in fields if field == wanted] or [x for x in fields if _bare(x) == _bare(wanted)]:
        return found[0]
    raise InvalidParameterError(f"there is no field {wanted[:60]!r}; {_there_are(fields)}", input_name)


def _there_are(fields: Sequence[str]) -> str:
    return f"the fields are {listed(fields)}" if fields else "the features have no attributes"


def _guess(context: Context, features: Features, fields: Sequence[str]) -> str:
    filled = [field for field in fields if any(field_values(features, field))]
    if is_sample := STRATUM_PIXELS in map(str.casefold, fields):
        # The stratum is the map's own class. Taken as the truth, it would make any map perfect.
        filled = [field for field in filled if field.casefold() not in _SAMPLE_COLUMNS]
    for word in (*_NAMES, *_OTHER_WORDS, *_CODES[:3]):
        if found := [field for field in filled if _bare(field) == word]:
            return found[0]
    if is_sample and not filled:
        raise InvalidParameterError("the points have no labels yet. Fill in the column `class` with what is there.")
    if empty := [field for field in fields if _bare(field) in _NAMES and not is_sample]:
        return empty[0]
    others = [field for field in filled if _bare(field) not in _ROW_IDS]
    if len(others) == 1:
        return others[0]
    count = len(features.properties)
    repeating = [field for field in others or filled if 1 < len({*field_values(features, field)} - {""}) < count]
    if len(repeating) != 1:
        raise InvalidParameterError(f"say which field holds the class; {_there_are(fields)}", "class_field")
    context.warn("class-field-guessed", f"The field {repeating[0]} was taken as the class. If not, give class_field.")
    return repeating[0]
