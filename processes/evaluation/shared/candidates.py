"""Running a correction only to look at its result."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from isolume.core.errors import InvalidParameterError
from isolume.processes.framework.declaration import Group, Process
from isolume.processes.framework.registry import all_processes
from isolume.processes.runtime.context import Context
from isolume.stac.scene import Scene

UNCORRECTED = "none"
_DEFAULTS = (
    "dos1",
    "dos2",
    "dos3",
    "dos4",
    "surface-reflectance",
    "ridge",
    "mdps",
    "irmad-normalize",
    "histogram-match",
)
_GROUPS = (Group.DARK_OBJECT, Group.AEROSOL, Group.FIELD_TARGETS, Group.NORMALIZATION)
_OTHERS = (
    "radiance",
    "toa-reflectance",
    "cross-calibrate",
    "surface-reflectance",
    "normalize-series",
    "pia-correct",
    "pons",
)


@dataclass(frozen=True)
class Corrected:
    """What a method made of the scenes."""

    scenes: Sequence[Scene]
    warnings: Sequence[Mapping[str, str]] = ()


def choose_methods(wanted: Sequence[str] | None) -> list[str]:
    """No correction, and then the wanted ones."""
    known = [
        x.id for x in all_processes().values() if x.group in _GROUPS or x.id in _OTHERS or x.id.startswith("topo-")
    ]
    names = [name.lower() for name in wanted] if wanted else [name for name in _DEFAULTS if name in known]
    names = [name for name in names if name not in (UNCORRECTED, "raw", "uncorrected")]
    if unknown := [name for name in names if name not in known]:
        raise InvalidParameterError(f"{unknown[0][:60]!r} is not a correction; there are {', '.join(known)}", "methods")
    return [UNCORRECTED, *dict.fromkeys(names)]


@contextmanager
def corrected_by(
    context: Context,
    method: str,
    references: Sequence[Any],
    shared: Mapping[str, Any],
    own: Mapping[str, Any],
    keep: bool,
) -> Iterator[Corrected]:
    """The method gets those of the `shared` inputs that it has, and all its `own`.

    Afterwards its items and files are dropped, unless it succeeded and `keep` is set.
    """
    process, job = all_processes()[method], context.job
    given = {key: value for key, value in shared.items() if key in process.inputs.model_fields and value is not None}
    each = (
        [{"scenes": list(references)}]
        if "scene" not in process.inputs.model_fields
        else [{"scene": x} for x in references]
    )
    earlier, kept = set(job.staged), False
    try:
        runs = [_run(context, process, {**given, **own, **scenes}, keep) for scenes in each]
        items = [item for run in runs for item in (run["items"]["features"] if "items" in run else [run["item"]])]
        if len(items) != len(references):
            raise InvalidParameterError(f"it corrected only {len(items)} of the {len(references)} scenes")
        warnings = {note["message"]: note for run in runs for note in run["report"]["warnings"]}
        yield Corrected([context.open_raster(item["id"], "methods") for item in items], list(warnings.values()))
        kept = keep
    finally:
        for item_id in () if kept else set(job.staged) - earlier:
            job.unstage(item_id)


def _run(context: Context, process: Process, inputs: Mapping[str, Any], keep: bool) -> dict[str, Any]:
    """Without writing pixels, where the method and the scenes allow that."""
    if keep:
        return context.run(process.id, inputs)
    if "storage" in process.inputs.model_fields:
        try:
            return context.run(process.id, {**inputs, "storage": "virtual"})
        except InvalidParameterError as error:
            if error.input_name != "storage":
                raise
    return context.run(process.id, {**inputs, "compression": "zstd"})
