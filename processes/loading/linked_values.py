"""Inputs by reference: `{"href": …}` in the place of a text, a number or another value."""

from collections.abc import Mapping
from typing import Any

from isolume.core.errors import InputError
from isolume.processes.framework.declaration import Process
from isolume.processes.framework.ogc_description import LINK_KEYS, decode_value, describe, names_files
from isolume.stac.access import Access, public_href


def linked_inputs(process: Process, inputs: Mapping[str, Any]) -> dict[str, str]:
    """The href of each input whose value is to be fetched. Scenes and files are opened by the process itself."""
    links = {
        name: value["href"]
        for name, value in inputs.items()
        if isinstance(value, Mapping) and isinstance(value.get("href"), str) and value.keys() <= LINK_KEYS
    }
    described = describe(process)["inputs"] if links else {}
    return {name: href for name, href in links.items() if name in described and not names_files(described[name])}


def fetch_inputs(process: Process, inputs: Mapping[str, Any], access: Access) -> dict[str, Any]:
    """`inputs` with the value in the place of each link to one."""
    fetched = dict(inputs)
    for name, href in linked_inputs(process, inputs).items():
        try:
            data = access.read_bytes(href)
        except InputError as error:
            error.input_name = name
            raise
        fetched[name] = decode_value(name, data, describe(process)["inputs"][name]["schema"], public_href(href))
    return fetched
