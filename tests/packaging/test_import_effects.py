"""Importing isolume leaves a program's warning filters and logging as the libraries alone would leave them.

numpy, scipy, urllib3 and requests add filters for their own warnings when anything imports them, and SQLAlchemy sets
the level of its own logger. Those are theirs to set, so a second interpreter that imports only the libraries is the
measure.
"""

import json
import subprocess
import sys
import warnings

import numpy as np
import pytest
from rasterio.errors import NotGeoreferencedWarning

from isolume.processes import run
from tests.support.products import textured_dn, write_raster

EVERY_MODULE = """
import importlib, pkgutil
# In an editable install, the folders do not lie under the package's own path.
for package in ("isolume", "isolume.core", "isolume.stac", "isolume.processes", "isolume.server"):
    for module in pkgutil.walk_packages(importlib.import_module(package).__path__, f"{package}."):
        if not module.name.endswith(("__main__", "migrations.env")):  # these are programs
            importlib.import_module(module.name)
"""
THE_LIBRARIES = """
import contextlib, importlib, json, sys
for name in json.load(sys.stdin):
    with contextlib.suppress(ImportError):  # some exist only as entries of sys.modules
        importlib.import_module(name)
"""
REPORT = """
import json, logging, sys, warnings
loggers = [logging.root, *(one for one in logging.root.manager.loggerDict.values() if isinstance(one, logging.Logger))]
state = {
    "filters": sorted(map(repr, warnings.filters)),
    "levels": {one.name: one.level for one in loggers if one.level},
    "logging filters": sorted(one.name for one in loggers if one.filters or one.disabled),
    "root": [len(logging.root.handlers), logging.root.manager.disable, warnings.showwarning.__module__],
}
print(json.dumps([state, [name for name in sys.modules if name.partition(".")[0] not in ("isolume", "__main__")]]))
"""


def after(program, given=""):
    done = subprocess.run([sys.executable, "-c", program + REPORT], input=given, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return *json.loads(done.stdout), done.stderr


def test_importing_every_module_adds_nothing_to_what_the_libraries_do():
    ours, libraries, printed = after(EVERY_MODULE)
    assert {"pygeoapi.api", "stac_fastapi.api.app", "rasterio"} <= set(libraries)
    assert (ours, printed) == (after(THE_LIBRARIES, json.dumps(libraries))[0], "")
    assert ours["levels"].keys() <= {"root", "sqlalchemy"}
    assert ours["root"] == after("")[0]["root"]


def test_making_the_app_leaves_the_root_logger_alone(tmp_path):
    """pygeoapi's API object would set its level, and send it to standard output."""
    program = f"""
from isolume.server.app import ServerSettings, create_app
create_app(ServerSettings(data_dir={str(tmp_path)!r}, workers=0))
"""
    state, plain = after(program)[0], after("")[0]
    assert (state["root"], state["levels"]["root"]) == (plain["root"], plain["levels"]["root"])


def test_images_with_no_georeferencing_are_processed_without_rasterios_warning(tmp_path):
    before = textured_dn().astype("float32")
    later = before + np.random.default_rng(0).normal(0, 0.5, before.shape).astype("float32")
    later[3, 40:60, 60:90] -= 25
    with pytest.warns(NotGeoreferencedWarning):
        paths = [
            write_raster(tmp_path / f"{n}.tif", x, crs=None, transform=None) for n, x in enumerate((before, later))
        ]
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always", NotGeoreferencedWarning)
        filters = [entry for entry in warnings.filters if entry[2] is NotGeoreferencedWarning]
        run("detect-change", before=paths[0], after=paths[1], data_dir=tmp_path / "data")
        assert [entry for entry in warnings.filters if entry[2] is NotGeoreferencedWarning] == filters
    assert [f"{one.filename}: {one.message}" for one in raised if one.category is NotGeoreferencedWarning] == []
