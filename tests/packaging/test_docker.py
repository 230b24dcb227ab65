"""What can be checked of docker/ with no Docker engine."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from isolume.server.settings import ServerSettings
from tests.support.server import ISOLUME, environment, running_server
from tests.support.services import unavailable

ROOT = Path(__file__).parents[2]
DOCKERFILE = (ROOT / "docker/Dockerfile").read_text()
TOKENS = "operator:a-long-enough-token-for-the-test"


def compose_command():
    for command in (["docker", "compose"], ["docker-compose"]):
        if shutil.which(command[0]) and subprocess.run([*command, "version"], capture_output=True).returncode == 0:
            return command
    return unavailable("needs Docker Compose (Debian: docker-compose)")


@pytest.mark.parametrize("name", ["compose.yml", "compose.cluster.yml"])
def test_compose_files_name_real_commands_and_settings(tmp_path, name):
    variables = environment(ISOLUME_TOKENS=TOKENS, SCENES=tmp_path, POSTGRES_PASSWORD="secret")
    resolved = subprocess.check_output([*compose_command(), "-f", ROOT / "docker" / name, "config"], env=variables)
    for service in yaml.safe_load(resolved)["services"].values():
        named = {key.removeprefix("ISOLUME_").lower() for key in service["environment"] if key.startswith("ISOLUME_")}
        assert named <= ServerSettings.model_fields.keys()
        if command := service.get("command"):
            program = {"isolume": ISOLUME, "dask": [sys.executable, "-m", "dask"]}[command[0]]
            usage = subprocess.check_output([*program, command[1], "--help"], text=True)
            assert all(word in usage for word in command if word.startswith("--"))


def test_the_health_check_tells_a_live_server_from_none(tmp_path):
    _, *arguments = json.loads(re.search(r"HEALTHCHECK .*? CMD (.*)", DOCKERFILE)[1])

    def check(port):
        return subprocess.run(
            [sys.executable, *arguments], env=environment(ISOLUME_PORT=port), capture_output=True
        ).returncode

    with running_server(tmp_path / "data", workers=0, tokens=TOKENS) as server:
        assert check(server.url.rpartition(":")[2]) == 0
    assert check(server.url.rpartition(":")[2]) != 0
