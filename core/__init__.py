"""What every method shares: the straight line, the flags of a pixel, and the errors.

The methods are in the packages below this one, such as `isolume.core.atmosphere`. They are numpy and scipy on arrays,
and know nothing of rasters, HTTP or STAC.
"""

import importlib
from typing import TYPE_CHECKING, Any

from isolume.core.errors import AssumptionError, InputError, InvalidParameterError, IsolumeError, NoValidPixelsError
from isolume.core.linear import Linear

if TYPE_CHECKING:
    from isolume.core.quality import Quality, flag_where, has_flag

__all__ = [
    "AssumptionError",
    "InputError",
    "InvalidParameterError",
    "IsolumeError",
    "Linear",
    "NoValidPixelsError",
    "Quality",
    "flag_where",
    "has_flag",
]
_PACKAGES = (
    "atmosphere",
    "change",
    "classification",
    "clouds",
    "evaluation",
    "indices",
    "invariant_areas",
    "normalization",
    "radiometry",
    "registration",
    "simulation",
    "statistics",
    "targets",
    "terrain",
)


def __getattr__(name: str) -> Any:
    """Load what needs numpy only when it is asked for, so that the command line can import the errors at once."""
    if name in _PACKAGES:
        return importlib.import_module(f"{__name__}.{name}")
    if name in __all__:
        return getattr(importlib.import_module(f"{__name__}.quality"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, *_PACKAGES])
