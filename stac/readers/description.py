"""What a product's metadata say of it. Every reader makes one of these, whether or not the pixels are there."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from typing import Any

from isolume.core.errors import Notice, UnreadableProductError
from isolume.core.radiometry.sensors import Sensor, SensorBand
from isolume.stac.formats.rasters import FlagFile, Raster
from isolume.stac.scene import Scene
from isolume.stac.scene.metadata import Band, Inference, Metadata
from isolume.stac.scene.regrid import Resampling


@dataclass(frozen=True)
class BandEntry:
    """A band that the metadata list."""

    band: Band
    file: Raster | None
    """None if it was not found."""
    file_name: str
    index: int = 1
    default: bool = True
    valid: tuple[float, float] | None = None
    """The stored numbers that the format reserves for data, whatever a file's nodata tag says."""
    scaled: bool = False
    """Whether the scale of `band` holds even if the file states another. With `valid` it always does."""
    resampling: Resampling = "bilinear"
    typed: bool = False
    """Whether `band` has the type, scale and fill, so that a remote file need not be opened until it is used."""
    pixel_m: float | None = None
    details: Mapping[str, tuple[float, str]] = field(default_factory=dict)
    """Other numbers of its calibration, each with its source."""
    is_quality: bool = False
    """Whether it is a quality layer, which is among the spare bands only so that it can be selected by name."""


@dataclass(frozen=True)
class Description:
    """A product before any of its pixels are opened."""

    format: str
    metadata: Metadata
    bands: Sequence[BandEntry]
    flags: Sequence[FlagFile] = ()
    documents: Sequence[str] = ()
    """The hrefs of the metadata files."""
    finish: Callable[[Scene], Scene] | None = None
    """What can only be settled with the rasters open."""
    absent: Sequence[str] = ()
    """The names of the sensor's bands that the metadata say were not acquired."""

    @property
    def present(self) -> list[BandEntry]:
        return [entry for entry in self.bands if entry.file is not None]

    @property
    def hrefs(self) -> list[str]:
        """Every file that a job may read."""
        rasters = [*(entry.file for entry in self.bands), *(layer.file for layer in self.flags)]
        return list(dict.fromkeys([*self.documents, *(file.href for file in rasters if file)]))

    def noting(self, *notices: Notice) -> "Description":
        return replace(self, metadata=replace(self.metadata, notices=(*self.metadata.notices, *notices)))

    def inferring(self, *inferences: Inference) -> "Description":
        return replace(self, metadata=replace(self.metadata, inferences=(*self.metadata.inferences, *inferences)))


def sensor_band(sensor: Sensor, spec: SensorBand, *, sources: Mapping[str, str] | None = None, **fields: Any) -> Band:
    """A band with what the tables know, under what the product says."""
    known: dict[str, Any] = {
        "wavelength_um": spec.wavelength_um,
        "width_um": round(spec.range_um[1] - spec.range_um[0], 4),
    }
    sources = dict(sources or {})
    if "esun" not in fields and spec.esun:
        fields["esun"], sources["esun"] = spec.esun, sensor.esun_source
    return Band(spec.name, sources=sources, **known | fields)


def utc(text: str | None, document: str) -> datetime:
    """A time with no zone is UTC, and a date alone is its noon."""
    try:
        text = str(text).strip().upper()
        when = datetime.fromisoformat(text if len(text) > 10 else f"{text}T12:00:00")
        return when.astimezone(UTC) if when.tzinfo else when.replace(tzinfo=UTC)
    except (ValueError, OverflowError):
        raise UnreadableProductError(f"{document} has no valid date and time: found {str(text)[:60]}.") from None


def azimuth(degrees: float | None) -> float | None:
    return None if degrees is None else degrees % 360
