"""How set-up finds its tools, on a made-up machine whose `uv` records its arguments and installs nothing."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

RECORDING_UV = """#!/bin/sh
echo "$@" >> calls
case "$*" in venv*"--python 3.12 "*) exit 2 ;; esac  # asked to fetch a Python, it cannot
"""


def executable(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    path.chmod(0o755)


def link_python(path):
    path.parent.mkdir(parents=True)
    path.symlink_to(sys.executable)
    return path


@pytest.fixture
def set_up(tmp_path):
    script = tmp_path / "a clone/scripts/setup-env"
    executable(script, (Path(__file__).parents[2] / "scripts/setup-env").read_text())
    executable(tmp_path / "bin/uv", RECORDING_UV)
    for name in ("python3", "python3.12"):  # one too old, and a pyenv shim of a version not selected
        executable(tmp_path / "bin" / name, "#!/bin/sh\nexit 1\n")
    for tool in ("bash", "dirname", "ln", "mkdir", "rm"):
        (tmp_path / "bin" / tool).symlink_to(shutil.which(tool))
    environment = {"PATH": str(tmp_path / "bin"), "HOME": str(tmp_path)}
    return lambda **more: subprocess.run([script], env=environment | more, capture_output=True, text=True)


def test_python_is_found_under_pyenv_though_its_shim_fails(set_up, tmp_path):
    python = link_python(tmp_path / ".pyenv/versions/3.12.1/bin/python")
    assert set_up().returncode == 0
    assert f"--python {python} .venv" in (tmp_path / "a clone/calls").read_text()


def test_a_named_python_is_used_even_with_a_space_in_its_path(set_up, tmp_path):
    python = link_python(tmp_path / "my tools/python")
    assert set_up(PYTHON=str(python)).returncode == 0
    assert f"--python {python} .venv" in (tmp_path / "a clone/calls").read_text()


def test_without_a_recent_python_it_says_what_to_install(set_up):
    done = set_up(PYTHON="python3")
    assert done.returncode == 1
    assert "PYTHON=python3 is not a working Python 3.12" in done.stderr
    assert "pyenv install 3.12" in done.stderr


def test_without_uv_or_a_way_to_install_it_it_says_so(set_up, tmp_path):
    (tmp_path / "bin/uv").unlink()
    done = set_up()
    assert done.returncode == 1
    assert "Could not install uv" in done.stderr
