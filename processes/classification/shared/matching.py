"""Which classes of two sources are the same."""

from collections.abc import Sequence

import numpy as np

from isolume.core.errors import AssumptionError
from isolume.processes.classification.shared.legends import UNCLASSIFIED, Class, listed
from isolume.processes.runtime.context import Context

_CHANGE = dict.fromkeys(("change", "changed", "true", "yes", "1"), True)
_NO_CHANGE = dict.fromkeys(("no change", "no-change", "nochange", "unchanged", "stable", "false", "no", "0"), False)
CHANGE_WORDS = _CHANGE | _NO_CHANGE
"""The usual labels of a binary change map, and whether each means change."""


def is_binary_change(classes: Sequence[Class]) -> bool:
    keys = {each.key for each in classes}
    return keys <= CHANGE_WORDS.keys() or keys == {"0", "255"}


def match_classes(
    context: Context, first: Sequence[Class], second: Sequence[Class], titles: tuple[str, str]
) -> tuple[list[Class], np.ndarray]:
    """`first` and then the classes that only `second` has; and the index there of each class of `second`.

    They are matched by name, or by value if either source has only numbers.
    """
    is_named = [any(each.is_named and each.key != UNCLASSIFIED for each in side) for side in (first, second)]
    is_binary = is_binary_change(first) and is_binary_change(second)

    def key(each: Class) -> object:
        if is_binary:
            return CHANGE_WORDS.get(each.key, True)
        if all(is_named) or each.key == UNCLASSIFIED:
            return each.key
        code = None if each.is_named else int(each.name)
        return code if code is not None else each.key if each.value is None else each.value

    merged, places = list(first), {key(each): index for index, each in enumerate(first)}
    table = []
    for each in second:
        index = places.setdefault(key(each), len(merged))
        if index == len(merged):
            merged.append(each)
        elif not merged[index].is_named:
            merged[index] = each
        table.append(index)
    shared = [index for index in table if index < len(first) and merged[index].key != UNCLASSIFIED]
    if not shared:
        raise AssumptionError(
            f"{titles[0]} has the classes {listed(each.name for each in first)}, and {titles[1]} has "
            f"{listed(each.name for each in second)}: none in common. Rename them with `groups`, or check class_field."
        )
    if is_named[0] != is_named[1] and not is_binary:
        pairs = listed(f"{merged[index].value} = {merged[index].name}" for index in shared)
        context.warn(
            "matched-by-value",
            f"Only one of {titles[0]} and {titles[1]} names its classes, so they were matched by number: {pairs}. "
            "If that is wrong, name the numbers with `groups`.",
        )
    return merged, np.array(table, np.int16)
