"""The layers of a stack that are not the image: quality layers become flags, and the rest spare bands."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np

from isolume.core.errors import Notice
from isolume.core.linear import Linear
from isolume.core.radiometry.sensors import Sensor
from isolume.stac.access import file_name
from isolume.stac.formats.rasters import FlagFile
from isolume.stac.readers.clues.dates import date_in
from isolume.stac.readers.clues.quality import Decoder, find_decoder, holds_codes
from isolume.stac.readers.description import BandEntry, Description
from isolume.stac.readers.stacks.planes import Plane
from isolume.stac.scene.metadata import Inference

_EMPTY_QA60 = (datetime(2022, 1, 25, tzinfo=UTC), datetime(2024, 2, 29, tzinfo=UTC))
"""Earth Engine's QA60 was empty between these days."""
_ANGLE_RANGES = {"sun_zenith": 90, "view_zenith": 90, "sun_azimuth": 360, "view_azimuth": 360}


def uncertain_layout(title: str, scene_name: str, decoder: Decoder) -> Notice:
    """The warning for a quality layer whose numbers fit two layouts."""
    return Notice(
        "quality-assumed",
        f"{title} of {scene_name} fits more than one layout, and was read as {decoder.layout}. To say which it is, "
        "call it cfmask (4 is cloud) or oa_fmask (2 is cloud), or put HLS.L30 or HLS.S30 in the file's name.",
    )


def with_side_layers(
    description: Description,
    inside: Sequence[tuple[int, Plane]],
    beside: Sequence[Plane],
    sensor: Sensor | None,
    context: str,
) -> Description:
    """Add the layers `inside` the stack, each with its position, and those of the files `beside` it."""
    entries, kinds = list(description.bands), {plane.kind for _, plane in inside}
    # UDM2 holds the older UDM, and a layer inside the stack is the one that was meant.
    is_udm2 = any(plane.kind == "unused" for plane in beside)
    beside = [p for p in beside if p.kind not in kinds - {None} and not (is_udm2 and p.kind == "udm" and p.index == 1)]
    for place, plane in (*inside, *((None, plane) for plane in beside)):
        title = plane.text[:60] if place else file_name(plane.file.href)
        if plane.kind:
            description = _with_flags(description, plane, title, sensor, context)
        elif plane.label.other == "unknown-quality":
            description = description.noting(_unread(title, description, "its layout is not known"))
        if place or plane.label.angle:
            entry = _spare(plane, place, {entry.band.name for entry in entries})
            entries.append(entry)
            description = _with_angle(description, plane, entry, title) if plane.label.angle else description
    return replace(description, bands=entries)


def _unread(title: str, description: Description, reason: str) -> Notice:
    return Notice(
        "quality-unread",
        f"{title} of {description.metadata.name} seems to be a quality layer, but {reason}, so it was not used. "
        "If it is not 0 at bad pixels, save it by itself and give it as `mask`.",
    )


def _with_flags(description: Description, plane: Plane, title: str, sensor: Sensor | None, context: str) -> Description:
    kind, metadata = str(plane.kind), description.metadata
    if plane.band.dtype.startswith("float") and kind != "unused" and not holds_codes(kind, plane.values):
        return description.noting(_unread(title, description, "its numbers were scaled or averaged"))
    decoder = find_decoder(kind, lambda: plane.stored, plane.band.nodata, context, sensor)
    if decoder is None:
        return description
    when = plane.when or date_in(context)
    is_empty = kind == "qa60" and when and _EMPTY_QA60[0] <= when < _EMPTY_QA60[1] and not plane.values.any()
    if decoder.finds_cloud and not is_empty and not metadata.cloud_mask:
        metadata = replace(metadata, cloud_mask=f"the quality layer {title}")
    description = replace(
        description, metadata=metadata, flags=[*description.flags, FlagFile(plane.file, decoder.decode, plane.index)]
    )
    where = f"band {plane.index} of {title}" if title != plane.text[:60] and len(plane.file.labels) > 1 else title
    evidence = "its name" if kind not in ("fmask", "bqa") else "its name and its values"
    description = description.inferring(Inference("quality", f"{where} is read as {decoder.layout}", evidence))
    return description if decoder.is_certain else description.noting(uncertain_layout(title, metadata.name, decoder))


def _spare(plane: Plane, place: int | None, taken: set[str]) -> BandEntry:
    name = plane.label.angle or plane.label.quality
    name = name if name and name not in taken else f"b{place or len(taken) + 1}"
    band = replace(plane.band, name=name, label=plane.text[:200], position=place)
    if plane.label.angle and band.scale == Linear() and np.abs(plane.values).max(initial=0) > 360:
        band = replace(band, scale=Linear(0.01), sources={"scale": "inferred: hundredths of a degree"})
    return BandEntry(
        band,
        plane.file,
        file_name(plane.file.href),
        plane.index,
        default=False,
        scaled=True,
        resampling="nearest",
        is_quality=bool(plane.kind),
    )


def _with_angle(description: Description, plane: Plane, entry: BandEntry, title: str) -> Description:
    """The scene's own sun angle, from the middle value of a layer."""
    angle, values = str(plane.label.angle), plane.values[plane.values != 0]
    if not angle.startswith("sun") or not values.size:
        return description
    degrees = round(float(entry.band.scale(plane.band.scale.inverse()(np.median(values)))), 3)
    if abs(degrees) > _ANGLE_RANGES[angle]:
        return description
    key, value = ("sun_elevation", round(90 - degrees, 3)) if angle == "sun_zenith" else (angle, degrees % 360)
    metadata = replace(description.metadata, **{key: value})  # type: ignore[arg-type]
    inference = Inference("angles", f"{key.replace('_', ' ')} {value:g}°", f"the median of {title}")
    return replace(description, metadata=metadata).inferring(inference)
