"""`isolume inspect`."""

import json
from typing import Annotated, Any

from typer import Argument

from isolume.server.cli.options import Json

_COLUMNS = ("radiance_gain", "radiance_bias", "esun", "reflectance_gain", "reflectance_offset", "scale", "offset")


def command(
    product: Annotated[
        str, Argument(metavar="PRODUCT", help="A folder, archive, metadata file, raster or STAC item: a path or a URL.")
    ],
    as_json: Json = False,
) -> None:
    """Show what was understood of a product, also from its metadata file alone."""
    from isolume.stac.readers import describe
    from isolume.stac.readers.summary import inspect

    found = inspect(describe(product))
    if as_json:
        print(json.dumps(found, indent=2))
    else:
        # A product's own text must not steer the terminal.
        print("\n".join("".join(c if c.isprintable() else "?" for c in line).rstrip() for line in _lines(found)))


def _text(value: Any) -> str:
    return "" if value is None else f"{value:.7g}" if isinstance(value, float) else str(value)


def _lines(found: dict[str, Any]) -> list[str]:
    grid, bands = found["grid"], found["bands"]
    facts = {
        key.replace("_", " "): value
        for key, value in found.items()
        if key not in ("grid", "bands", "inferences", "warnings")
    }
    if grid:
        facts["grid"] = f"{grid['width']} × {grid['height']} pixels, {grid['crs'] or 'not georeferenced'}"
    lines = [f"{key:<20}{_text(value)}" for key, value in facts.items() if value is not None]

    columns = [key for key in _COLUMNS if any(key in band for band in bands.values())]
    rows = [["band", *columns, "file"]]
    for name, band in bands.items():
        file = band["file"] + ("" if band["found"] else " (missing)")
        rows.append([name + ("" if band["default"] else " *"), *(_text(band.get(key)) for key in columns), file])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines += ["", *("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)) for row in rows), ""]
    if not all(band["default"] for band in bands.values()):
        lines.append("* Used only if named in `bands`.")
    for key in columns:
        sources = dict.fromkeys(band["sources"][key] for band in bands.values() if key in band["sources"])
        lines.append(f"{key} from {'; '.join(sources)}")
    lines += [
        f"Inferred {each['subject']}: {each['value']}. Evidence: {each['evidence']}." for each in found["inferences"]
    ]
    return lines + [f"Warning ({warning['code']}): {warning['message']}" for warning in found["warnings"]]
