"""Finds every declared process."""

import difflib
import importlib
import pkgutil
from functools import cache

from isolume.core.errors import NoSuchProcessError
from isolume.processes.framework.declaration import Group, Process

_PACKAGE = "isolume.processes"
_NOT_SUBJECTS = ("framework", "loading", "runtime", "workflows")


@cache
def all_processes() -> dict[str, Process]:
    """Every process declared in a subject folder of this package, by id, in the order of the groups."""
    found: dict[str, Process] = {}
    for subject in pkgutil.iter_modules(importlib.import_module(_PACKAGE).__path__, f"{_PACKAGE}."):
        if not subject.ispkg or subject.name.rpartition(".")[2] in _NOT_SUBJECTS:
            continue
        folder = importlib.import_module(subject.name).__path__
        for module in pkgutil.iter_modules(folder, f"{subject.name}."):
            values = vars(importlib.import_module(module.name)).values()
            found.update({value.id: value for value in values if isinstance(value, Process)})
    groups = list(Group)
    return dict(sorted(found.items(), key=lambda entry: (groups.index(entry[1].group), entry[0])))


def get_process(process_id: str) -> Process:
    """The process with this id."""
    processes = all_processes()
    if process_id not in processes:
        close = difflib.get_close_matches(process_id, processes, n=1)
        hint = f"Did you mean {close[0]}?" if close else "`isolume processes` lists them."
        raise NoSuchProcessError(f"There is no process {process_id[:80]!r}. {hint}")
    return processes[process_id]
