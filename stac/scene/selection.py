"""Finding the band that a user names."""

import re
from collections.abc import Mapping

from isolume.core.radiometry.sensors import find_sensor
from isolume.stac.scene.labels import parse_label
from isolume.stac.scene.metadata import Band, Metadata


def find_band(wanted: str, bands: Mapping[str, Band], metadata: Metadata) -> str | None:
    """The name of the band that `wanted` stands for, or None.

    It may be the band's name, its position in lower case (`b3`), its description in the file (`SR_B4`), or the
    vendor's number in any spelling (`B4`, `B04`).
    """
    if wanted in bands:
        return wanted
    for name, band in bands.items():
        if wanted == band.former_name or (band.position and wanted == f"b{band.position}"):
            return name
    if re.fullmatch(r"b[1-9]\d*", wanted):  # a position is never taken for a vendor's number
        return None
    return find_described(wanted, bands, metadata)


def find_described(wanted: str, bands: Mapping[str, Band], metadata: Metadata) -> str | None:
    """Likewise, but by description and meaning alone, and never by position."""
    label = parse_label(wanted)
    matches = [name for name, band in bands.items() if band.label.lower() == wanted.lower()]
    if not matches and label.number and not label.rest:
        matches = [name for name, band in bands.items() if parse_label(band.label).number == label.number]
        sensor = find_sensor(metadata.platform, metadata.instrument)
        if not matches and sensor and (spec := sensor.band(label.number)):
            matches = [spec.name]
    if not matches and not label.rest:
        matches = [label.name or label.quality or label.angle or ""]
    return matches[0] if len(matches) == 1 and matches[0] in bands else None


def list_bands(bands: Mapping[str, Band]) -> str:
    """The names of the bands for a message, each with its description where that differs."""
    return ", ".join(
        f"{name} ({band.label[:40]})" if band.label and band.label.lower() != name else name
        for name, band in bands.items()
    )
