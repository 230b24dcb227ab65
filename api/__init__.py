"""isolume corrects satellite images for haze, sun, terrain and sensor, and maps what changed on the ground.

`isolume.processes.run` runs a process on scenes and files. `isolume.stac.open_scene` opens a scene.
`isolume.core` holds the methods themselves, as functions on numpy arrays.
"""

import sys

from isolume._former_imports import FormerNamesFinder

sys.meta_path.insert(0, FormerNamesFinder())


def __getattr__(name: str) -> str:
    if name == "__version__":  # pyproject.toml is the one place that states it
        from importlib.metadata import version

        return version("isolume")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
