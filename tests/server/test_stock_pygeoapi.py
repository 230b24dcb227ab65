"""An unmodified pygeoapi serves the top-level configuration and runs its processes."""

import subprocess
import sys
from pathlib import Path

import httpx
import pytest
import rasterio
from pygeoapi.process.base import ProcessorExecuteError

from isolume.processes import plugins
from isolume.processes.framework.registry import all_processes
from tests.support.server import environment
from tests.support.services import free_port, running_pygeoapi

CONFIGURATION = Path(__file__).parents[2] / "pygeoapi-config.yml"
PYGEOAPI = Path(sys.executable).with_name("pygeoapi")


@pytest.fixture(scope="module")
def stock(tmp_path_factory, products):
    folder, port = tmp_path_factory.mktemp("stock"), free_port()
    variables = environment(
        PYGEOAPI_CONFIG=CONFIGURATION, PYGEOAPI_OPENAPI="openapi.yml", ISOLUME_PORT=port, ISOLUME_ALLOW_PATH=products
    )
    generate = [PYGEOAPI, "openapi", "generate", CONFIGURATION, "--output-file", "openapi.yml"]
    subprocess.run(generate, check=True, cwd=folder, env=variables)
    with (
        running_pygeoapi(folder, port, variables) as url,
        httpx.Client(base_url=url, timeout=120, trust_env=False) as http,
    ):
        yield http


def test_the_configuration_is_valid():
    subprocess.run([PYGEOAPI, "config", "validate", "-c", CONFIGURATION], check=True, env=environment())


def test_every_process_is_listed(stock):
    assert [summary["id"] for summary in stock.get("/processes").json()["processes"]] == list(all_processes())
    for path in ("/", "/openapi", "/processes/dos1", "/?f=html", "/processes/dos1?f=html"):
        assert stock.get(path).status_code == 200, path


def test_a_process_runs(stock, before):
    results = stock.post("/processes/toa-reflectance/execution", json={"inputs": {"scene": before}}).json()
    with rasterio.open(results["item"]["assets"]["red"]["href"]) as red:
        assert red.dtypes == ("int16",)


def test_errors_are_clear_and_reading_is_confined(stock, tmp_path):
    for inputs, reason in [({"band": "red"}, "scene: this input is required"), ({"scene": str(tmp_path)}, "allow")]:
        response = stock.post("/processes/radiance/execution", json={"inputs": inputs})
        assert response.status_code == 400
        assert reason in response.json()["description"]


def test_settings_can_stand_beside_the_processor(tmp_path, products, before):
    definition = {"name": "radiance", "data_dir": str(tmp_path), "url": "https://example.org/eo/"}
    with pytest.raises(ProcessorExecuteError, match="allow"):
        plugins.Radiance(definition).execute({"scene": before})
    _, results = plugins.Radiance(definition | {"allow_path": [str(products)]}).execute({"scene": before})
    href = results["item"]["assets"]["red"]["href"]
    assert (tmp_path / href.removeprefix("https://example.org/eo/")).is_file()
