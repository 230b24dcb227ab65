"""A digest of all the code that makes a result. The number of a release does not change with every edit."""

import hashlib
import importlib
import os
import re
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, requires, version
from pathlib import Path

_PACKAGES = ("isolume.core", "isolume.stac", "isolume.processes")


def code_version() -> str:
    """It changes with any file of the science, with the version of a library, and with the choice of a 6S program."""
    return f"{_installed_code()} {os.environ.get('ISOLUME_SIXS_BINARY', '')}"


@cache
def _installed_code() -> str:
    folders = [Path(folder) for name in _PACKAGES for folder in importlib.import_module(name).__path__]
    releases = []
    for name in ["isolume", *sorted({re.split(r"[^\w.-]", line)[0] for line in requires("isolume") or ()})]:
        with suppress(PackageNotFoundError):  # an extra that is not installed
            releases.append(f"{name} {version(name)}")
    return hashlib.sha256(f"{_digest_of(folders)} {releases}".encode()).hexdigest()


def _digest_of(folders: Iterable[Path]) -> str:
    """Of the names and contents of the files, tables included. It is the same wherever they are installed."""
    digest = hashlib.sha256()
    for folder in folders:
        for path in sorted(folder.rglob("*")):
            if path.is_file() and "__pycache__" not in path.parts:
                digest.update(f"{path.relative_to(folder)}\0".encode() + hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()
