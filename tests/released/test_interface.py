"""A program written against release 0.1.0 keeps working. The expected interface was read from that release."""

import hashlib
import json
import re
from pathlib import Path

import pytest

from tests.released import interface

HERE = Path(__file__).parent
RELEASE = HERE / "release-0.1.0"
MIGRATIONS = HERE.parents[1] / "stac/catalogue/migrations/versions"
NEVER_EDITED = {
    RELEASE / "commands.json": "aa70db5a1c26fff4eeab7b5ff2c743e6acf18907591bf9a537096518358647a0",
    RELEASE / "data-format-1.tar.xz": "833040d914ecf3eba927f03897cf9145f0bf28026d34dd1bb401ef1e0c1045d0",
    RELEASE / "names.json": "da5b656a7d42d8df0f15fe8fae1792c4a84a28b1707fd23aeea963e5f7a04524",
    RELEASE / "processes.json": "9bbda79461c993b9a9d347ba8788a1dfbdb07f44b6c9f170e2b3b89473e5d035",
    RELEASE / "routes.json": "0f200563e0492b3736112c6cbd83f0e57257b2404684e892e40e3fb9b6afaa04",
    MIGRATIONS / "r0001_first_schema.py": "72a902641a70d6e1ae9ad10f9d8e8eb8912743e6defd26c1e6077968341747d2",
}


def released(name):
    return json.loads((RELEASE / f"{name}.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("path", NEVER_EDITED, ids=lambda path: path.name)
def test_what_was_released_is_never_edited(path):
    """If this fails, restore the file. A change of schema needs a new migration, and a renamed thing its old name."""
    assert hashlib.sha256(path.read_bytes()).hexdigest() == NEVER_EDITED[path]


def test_every_name_can_be_imported_and_called_as_before():
    assert [
        text for module, names in released("names").items() for text in interface.module_breaks(module, names)
    ] == []


def test_every_process_takes_and_gives_what_it_did():
    current = interface.describe_processes()
    found = {name: interface.process_breaks(old, current[name]) for name, old in released("processes").items()}
    assert {name: breaks for name, breaks in found.items() if breaks} == {}


def test_every_command_takes_what_it_did():
    current = interface.describe_commands()
    found = {name: interface.command_breaks(old, current[name]) for name, old in released("commands").items()}
    assert {name: breaks for name, breaks in found.items() if breaks} == {}


def test_every_route_is_still_there(tmp_path):
    def shapes(routes):
        return {re.sub(r"\{[^}]*\}", "{}", route) for route in routes}

    assert shapes(released("routes")) - shapes(interface.describe_routes(tmp_path)) == set()


@pytest.mark.parametrize(
    ("current", "is_kept"),
    [
        ("a b= * c", True),
        ("a= b= d= * c= e=", True),
        ("a b= c=", True),
        ("x b= * c", False),
        ("a b * c", False),
        ("a d= b= * c", False),
        ("a * b= c", False),
        ("a / b= * c", False),
        ("a b= * c d", False),
        ("a b=", False),
    ],
)
def test_a_changed_signature_is_noticed(current, is_kept):
    assert interface.accepts_every_call("a b= * c", current) == is_kept


@pytest.mark.parametrize(
    ("change", "is_kept"),
    [
        ({"type": "number", "maximum": 9}, True),
        ({"type": "string"}, False),
        ({"maximum": 4}, False),
        ({"minimum": 1}, False),
        ({"enum": [1, 2]}, False),
    ],
)
def test_a_narrowed_input_is_noticed(change, is_kept):
    schema = {"type": "integer", "maximum": 5}
    assert interface.takes_all_of(schema, schema | change) == is_kept


def test_a_lost_name_member_input_or_flag_is_noticed():
    assert len(interface.module_breaks("isolume.core.linear", {"lost": None, "Linear": {"lost": None}})) == 2
    dos1, topo = released("processes")["dos1"], released("processes")["topo-c"]
    assert "the new input dem is required" in interface.process_breaks(dos1, topo)
    assert "the input dem is gone" in interface.process_breaks(topo, dos1)
    assert "--json is gone" in interface.command_breaks(released("commands")["run"], released("commands")["clean"])
