"""One process for each method, and their block-wise execution."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from isolume.processes.runtime.execution import run

__all__ = ["run"]


def __getattr__(name: str) -> Any:
    # On demand, so that settings and the command line load without numpy and GDAL.
    if name == "run":
        from isolume.processes.runtime.execution import run

        return run
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
