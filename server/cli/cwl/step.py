"""What the CWL tool runs: staged catalogues in, a process, and a static catalogue out."""

import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from isolume.core.errors import InvalidParameterError, UnreadableProductError
from isolume.processes.framework.inputs import as_list
from isolume.processes.framework.ogc_description import describe
from isolume.processes.framework.registry import get_process
from isolume.processes.runtime.execution import execute
from isolume.processes.runtime.settings import Settings
from isolume.server.cli.assignments import parse_assignments
from isolume.server.cli.cwl.package import RESULTS, cwl_type
from isolume.stac.access import Access, resolve_href
from isolume.stac.catalogue import Catalogue, open_database
from isolume.stac.catalogue.export import ROOT, export_items
from isolume.stac.catalogue.selection import select_items
from isolume.stac.items.static import write_json
from isolume.stac.readers import read_json


def run_step(process_id: str, assignments: Sequence[str], folder: Path) -> list[str]:
    """Write `results/` and `results.json` in `folder`. Returns what the user should know."""
    inputs = _inputs(process_id, assignments)
    with tempfile.TemporaryDirectory(prefix="isolume-") as scratch:
        settings = Settings(data_dir=Path(scratch), database=None, storage=None)
        results = execute(process_id, inputs, settings=settings, trusted=True)
        made = [results["item"]] if "item" in results else results.get("items", {}).get("features", [])
        catalogue, ids = Catalogue(open_database(settings.database_url)), [item["id"] for item in made]
        # Only the results, in their order, so that the next step can take this catalogue as its scenes.
        items = select_items(catalogue, ids, lineage=False) if ids else []
        items.sort(key=lambda item: ids.index(item["id"]))
        notes = export_items(catalogue, settings.open_storage(), items, folder / RESULTS)
    write_json(folder / "results.json", {key: value for key, value in results.items() if key not in ("item", "items")})
    return [warning["message"] for warning in results["report"]["warnings"]] + notes


def _inputs(process_id: str, assignments: Sequence[str]) -> dict[str, Any]:
    described, inputs = describe(get_process(process_id))["inputs"], parse_assignments(assignments)
    for name in inputs.keys() & described.keys():
        entry, kind = described[name], cwl_type(described[name])
        texts = [text.partition("=")[2] for text in assignments if text.startswith(f"{name}=")]
        if kind.startswith("Directory"):
            inputs[name] = [scene for text in texts for scene in _staged_scenes(text)]
            if kind == "Directory":
                if len(inputs[name]) != 1:
                    raise InvalidParameterError(f"the catalogue holds {len(inputs[name])} scenes, not one", name)
                [inputs[name]] = inputs[name]
        elif entry["schema"].get("type") == "string":  # even if it looks like a number
            inputs[name] = texts[-1]
        elif kind.endswith("[]"):
            inputs[name] = texts if entry["schema"].get("items", {}).get("type") == "string" else as_list(inputs[name])
    return inputs


def _staged_scenes(folder: str) -> list[str]:
    """The items of a staged catalogue; or the folder itself, or its one file, if it is a product."""
    if not (Path(folder) / ROOT).is_file():
        files = list(Path(folder).glob("*"))
        return [str(files[0]) if len(files) == 1 else folder]
    found, seen, waiting = [], set(), [str(Path(folder) / ROOT)]
    while waiting:
        if (href := waiting.pop(0)) in seen:
            continue
        seen.add(href)
        document = read_json(href, Access()) or {}
        try:
            if document["type"] != "Feature":
                links = [link for link in document["links"] if link["rel"] in ("child", "item")]
                waiting += [resolve_href(href, link["href"]) for link in links]
            elif document["assets"]:  # in an export, the record of a source product has none
                found.append(href)
        except (KeyError, TypeError):
            raise UnreadableProductError(f"{href} is not a STAC catalogue, collection or item.") from None
    return found
