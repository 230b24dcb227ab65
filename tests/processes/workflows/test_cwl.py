"""Application packages, in cwltool with no container."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pystac
from cwltool.context import LoadingContext
from cwltool.load_tool import load_tool
from cwltool.workflow import default_make_tool

from isolume.processes.framework.registry import all_processes
from isolume.server.cli.cwl.package import application_package
from tests.support.server import ISOLUME, environment

PROGRAMS = Path(sys.executable).parent


def cwltool(*arguments):
    variables = environment(PATH=f"{PROGRAMS}{os.pathsep}{os.environ['PATH']}")
    command = [sys.executable, "-m", "cwltool", "--no-container", "--skip-schemas", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, env=variables)
    assert done.returncode == 0, done.stderr
    return done.stdout


def package(process_id, folder):
    path = folder / f"{process_id}.cwl"
    path.write_bytes(subprocess.run([*ISOLUME, "cwl", process_id], check=True, capture_output=True).stdout)
    return path


def test_every_type_of_input_gives_a_valid_package(tmp_path):
    context = LoadingContext({"construct_tool_object": default_make_tool, "skip_schemas": True})
    seen = set()
    for process in all_processes().values():
        document = application_package(process)
        types = {entry["type"] for entry in document["$graph"][0]["inputs"].values()}
        if types <= seen:
            continue
        seen |= types
        (path := tmp_path / f"{process.id}.cwl").write_text(json.dumps(document))
        workflow = load_tool(str(path), context)
        assert {entry["id"].rpartition("/")[2] for entry in workflow.tool["inputs"]} == set(process.inputs.model_fields)


def test_one_package_feeds_the_next(run, before, after, tmp_path, validate_item):
    first = package("irmad-normalize", tmp_path)
    assert "is valid CWL" in cwltool("--validate", first)
    scenes = ["--scenes", before, "--scenes", after]
    options = ["--collection", "2001", "--bands", "green", "--bands", "red", "--bands", "nir", "--reference", "1"]
    outputs = json.loads(cwltool("--outdir", tmp_path / "first", f"{first}#irmad-normalize", *scenes, *options))
    assert json.loads(Path(outputs["report"]["path"]).read_text())["report"]["process"] == "irmad-normalize"

    order = {"scenes": [{"class": "Directory", "path": outputs["stac_catalog"]["path"]}], "write_reference": False}
    (tmp_path / "order.json").write_text(json.dumps(order))
    cwltool("--outdir", tmp_path / "second", first, tmp_path / "order.json")
    found = list(pystac.Catalog.from_file(tmp_path / "second/results/catalog.json").get_items(recursive=True))

    made = run("irmad-normalize", scenes=[before, after], bands="green,red,nir", reference=1)["items"]["features"]
    expected = run("irmad-normalize", scenes=[item["id"] for item in made], write_reference=False)["items"]["features"]
    assert found[-1].properties["processing:expression"]["expression"]["inputs"]["write_reference"] is False
    for item, direct in zip(found, expected, strict=True):
        validate_item(item.to_dict())
        red = Path(item.assets["red"].get_absolute_href())
        assert red.read_bytes() == Path(direct["assets"]["red"]["href"]).read_bytes()
