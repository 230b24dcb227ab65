"""Which attribute of some features is their class."""

import re
from collections.abc import Sequence

from isolume.core.errors import InvalidParameterError
from isolume.processes.classification.shared.legends import UNCLASSIFIED, Class, as_code, class_name, listed, name_key
from isolume.processes.runtime.context import Context
from isolume.stac.formats.vectors import Features

_CODES = ("classid", "classcode", "classvalue", "cid", "code", "gridcode", "value")
_NAMES = ("class", "classname", "classes", "label", "landcover", "cover", "landuse", "lulc", "category", "cname")
_OTHER_WORDS = ("klasse", "classe", "clase", "reference", "truth", "change")
_ROW_IDS = ("id", "fid", "objectid", "ogcfid")


def _bare(field: str) -> str:
    return re.sub(r"[\W_]", "", field.casefold())


def feature_classes(context: Context, features: Features, wanted: str | None) -> tuple[str, list[Class | None]]:
    """The class field, and each feature's class; None where it has none."""
    fields = list(dict.fromkeys(str(field) for entry in features.properties for field in entry))
    field = _choose(context, features, fields, wanted)
    names = ["" if name_key(name) == UNCLASSIFIED else name for name in _column(features, field)]
    spellings: dict[str, list[str]] = {}
    for name in dict.fromkeys(filter(None, names)):
        spellings.setdefault(name_key(name), []).append(name)
    if mixed := [" = ".join(each) for each in spellings.values() if len(each) > 1]:
        context.warn("class-spellings", f"These spellings were each taken as one class: {listed(mixed)}.")
    keys = [name_key(name) for name in names]
    codes: dict[str, int | None] = {}
    # Numbers beside the names become the map's values, so that it matches the user's other maps.
    for candidate in (field, *(each for each in fields if _bare(each) in _CODES)):
        pairs = {(key, as_code(code)) for key, code in zip(keys, _column(features, candidate), strict=True) if key}
        if len(pairs) == len(spellings) == len({code for _, code in pairs} - {None}):
            codes = dict(pairs)
            break
    classes = {key: Class(each[0], codes.get(key)) for key, each in spellings.items()}
    return field, [classes.get(key) for key in keys]


def _column(features: Features, field: str) -> list[str]:
    return [class_name(entry.get(field)) for entry in features.properties]


def _choose(context: Context, features: Features, fields: Sequence[str], wanted: str | None) -> str:
    if wanted in fields:
        return str(wanted)
    for word in [_bare(wanted)] if wanted else (*_NAMES, *_OTHER_WORDS, *_CODES[:3]):
        if found := [field for field in fields if _bare(field) == word]:
            return found[0]
    there = f"the fields are {listed(fields)}" if fields else "the features have no attributes"
    if wanted:
        raise InvalidParameterError(f"there is no field {wanted[:60]!r}; {there}", "class_field")
    others = [field for field in fields if _bare(field) not in _ROW_IDS]
    if len(others) == 1:
        return others[0]
    repeating = [
        field for field in others or fields if 1 < len({*_column(features, field)} - {""}) < len(features.properties)
    ]
    if len(repeating) != 1:
        raise InvalidParameterError(f"say which field holds the class; {there}", "class_field")
    context.warn("class-field-guessed", f"The field {repeating[0]} was taken as the class. If not, give class_field.")
    return repeating[0]
