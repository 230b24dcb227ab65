"""Application packages, in cwltool with no container."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pystac
from cwl_utils.parser import load_document_by_string

from isolume.processes.registry import all_processes
from isolume.server.cwl.package import application_package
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


def test_every_process_has_a_package_with_all_its_inputs():
    for process in all_processes().values():
        text = json.dumps(application_package(process))
        workflow = load_document_by_string(text, "file:///package.cwl")
        assert {entry.id.rpartition("/")[2] for entry in workflow.inputs} == process.inputs.model_fields.keys()


def test_one_package_feeds_the_next(run, before, after, tmp_path, validate_item):
    first = package("irmad-normalize", tmp_path)
    assert "is valid CWL" in cwltool("--validate", first)
    scenes = ["--scenes", before, "--scenes", after]
    options = ["--collection", "2001", "--bands", "green", "--bands", "red", "--bands", "nir", "--reference", "1"]
    outputs = json.loads(cwltool("--outdir", tmp_path / "first", f"{first}#irmad-normalize", *scenes, *options))
    assert json.loads(Path(outputs["report"]["path"]).read_text())["report"]["process"] == "irmad-normalize"

    staged = outputs["stac_catalog"]["path"]
    cwltool("--outdir", tmp_path / "second", first, "--scenes", staged)
    found = list(pystac.Catalog.from_file(tmp_path / "second/results/catalog.json").get_items(recursive=True))

    made = run("irmad-normalize", scenes=[before, after], bands="green,red,nir", reference=1)["items"]["features"]
    expected = run("irmad-normalize", scenes=[item["id"] for item in made])["items"]["features"]
    for item, direct in zip(found, expected, strict=True):
        validate_item(item.to_dict())
        red = Path(item.assets["red"].get_absolute_href())
        assert red.read_bytes() == Path(direct["assets"]["red"]["href"]).read_bytes()
