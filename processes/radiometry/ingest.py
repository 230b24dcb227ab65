"""`ingest`: a product into the catalogue, with whatever its metadata lack."""

import re
from dataclasses import replace
from datetime import UTC
from datetime import datetime as DateTime
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from isolume.core.errors import InvalidParameterError, naming_input
from isolume.core.linear import Linear
from isolume.core.radiometry.quantity import IRRADIANCE_UNIT, RADIANCE_UNIT, Quantity
from isolume.core.radiometry.sensors import (
    NOMINAL_WAVELENGTH_UM,
    SENSORS,
    Sensor,
    find_sensor,
    instrument_name,
    platform_name,
)
from isolume.processes.framework.declaration import Group, Results, process
from isolume.processes.framework.inputs import Numbers, SceneInputs, as_list, as_names, option
from isolume.processes.radiometry.calibration import CALIBRATION_UNITS, describe_calibration
from isolume.processes.runtime.context import Context
from isolume.processes.runtime.output import scene_product
from isolume.stac.scene import Scene
from isolume.stac.scene.metadata import Band

_RESERVED = ("quality", "thumbnail", "report", "source", "product", "pifs")
_GIVEN = "given to ingest"
_SETTLED_BY = {
    "no-calibration": {"radiance_gain"},
    "calibration-assumed": {"radiance_gain"},
    "offset-contradiction": {"offset"},
    "offset-unknown": {"offset"},
    "negative-reflectance": {"offset"},
    "quantity-assumed": {"quantity"},
    "angles-unknown": {"sun_elevation"},
}
"""The doubts of the readers that an input answers."""


def _as_texts(value: Any) -> Any:
    return [str(name) if isinstance(name, int) else name for name in as_list(as_names(value))]


def _as_time(value: Any) -> Any:
    """Not a number, which pydantic would take for seconds since 1970."""
    if isinstance(value, int | float) or (isinstance(value, str) and value.isdigit()):
        raise ValueError("expected a date such as 2002-07-20, or 2002-07-20T15:30:00Z")
    return value


class IngestInputs(SceneInputs):
    platform: str | None = option(None, title="Platform", description="Such as landsat-7.", max_length=60)
    instrument: str | None = option(
        None, title="Instrument", description="Such as tm. By default, the platform's main one.", max_length=60
    )
    datetime: Annotated[DateTime, BeforeValidator(_as_time)] | None = option(
        None, title="Date and time", description="Of the acquisition; UTC unless it says otherwise."
    )
    sun_elevation: float | None = option(
        None, title="Sun elevation", description="Above the horizon.", unit="degree", ge=-90, le=90
    )
    sun_azimuth: float | None = option(
        None, title="Sun azimuth", description="Clockwise from north.", unit="degree", ge=-180, le=360
    )
    view_zenith: float | None = option(
        None, title="View zenith", description="The incidence angle at the ground.", unit="degree", ge=0, le=70
    )
    view_azimuth: float | None = option(
        None, title="View azimuth", description="From the ground to the sensor.", unit="degree", ge=-180, le=360
    )
    band_names: Annotated[list[str], BeforeValidator(_as_texts)] | None = option(
        None,
        title="Band names",
        description="One for each band, in order: common names, or the sensor's band numbers. "
        "By default, the platform's reflective bands, if there are just as many.",
    )
    radiance_gain: Numbers | None = option(
        None, title="Radiance gain", description="One for each band.", unit=f"{RADIANCE_UNIT} per DN"
    )
    radiance_bias: Numbers | None = option(
        None, title="Radiance bias", description="One for each band; the radiance at DN 0.", unit=RADIANCE_UNIT
    )
    esun: Numbers | None = option(
        None, title="Solar irradiance", description="One for each band, at 1 AU.", unit=IRRADIANCE_UNIT
    )
    quantity: Literal["dn", "radiance", "toa-reflectance", "surface-reflectance"] | None = option(
        None, title="Quantity", description="What the values are, after scale and offset."
    )
    scale: float | None = option(
        None, title="Scale", description="value = stored × scale + offset. It replaces the product's own.", gt=0
    )
    offset: float | None = option(None, title="Offset", description="See scale. It replaces the product's own.")
    nodata: float | None = option(None, title="No data", description="A stored number that marks fill.")


@process(
    "ingest",
    title="Ingest",
    group=Group.PREPARATION,
    example={
        "scene": "/data/july.tif",
        "platform": "landsat-7",
        "datetime": "2002-07-20T15:30:00Z",
        "sun_elevation": 61.4,
        "sun_azimuth": 125.8,
        "radiance_gain": [0.77569, 0.79569, 0.61922, 0.63725, 0.12573, 0.04373],
        "radiance_bias": [-6.2, -6.4, -5.0, -5.1, -1.0, -0.35],
    },
)
def ingest(inputs: IngestInputs, context: Context) -> Results:
    """Copies a product into the catalogue as Cloud Optimized GeoTIFFs, with its values unchanged.

    Other processes read products directly. Use this to describe a bare raster, or to override metadata.
    """
    scene = _with_metadata(context.open_raster(inputs.scene, "scene"), inputs)
    sensor = find_sensor(scene.metadata.platform, scene.metadata.instrument)
    if sensor and sensor.platform.startswith("spot") and scene.metadata.instrument != sensor.instrument:
        context.warn(
            "instrument-assumed",
            f"The instrument was taken as {sensor.instrument}. ESUN of the other one differs by up to 4%: "
            "give `instrument` with its number.",
        )
    if sensor:
        scene = scene.with_metadata(instrument=sensor.instrument)
    elif inputs.platform or inputs.instrument:
        known = ", ".join(dict.fromkeys(f"{entry.platform} {entry.instrument}" for entry in SENSORS))
        context.warn("unknown-sensor", f"This sensor is not known, so reflectance needs `esun`. Known: {known}.")
    scene = _with_bands(_named(context, scene, sensor, inputs), sensor, inputs)
    scene = context.prepare(scene, "scene", needs_daylight=False)
    with naming_input("scene"):
        written = context.write(scene_product(scene, [scene]))
    report = {
        "summary": f"Catalogued {scene.metadata.name} as {scene.quantity.label}: {', '.join(scene.names)}.",
        "bands": {name: describe_calibration(band) for name, band in scene.bands.items()},
        "units": CALIBRATION_UNITS,
    }
    return {"item": written, "report": report}


def _with_metadata(scene: Scene, inputs: IngestInputs) -> Scene:
    changes = inputs.model_dump(
        include={"sun_elevation", "sun_azimuth", "view_zenith", "view_azimuth"}, exclude_none=True
    )
    changes |= {key: value % 360 for key, value in changes.items() if key.endswith("azimuth")}
    if inputs.platform:
        changes |= {"platform": platform_name(inputs.platform), "instrument": None}
    if inputs.instrument:
        changes["instrument"] = instrument_name(inputs.instrument)
    if when := inputs.datetime:
        utc = when.astimezone(UTC) if when.tzinfo else when.replace(tzinfo=UTC)
        changes |= {"datetime": utc, "earth_sun_distance": None}
    if inputs.quantity:
        changes["quantity"] = Quantity(inputs.quantity)
    given = {key for key, value in inputs if value is not None}
    notices = [notice for notice in scene.metadata.notices if not given & _SETTLED_BY.get(notice.code, set())]
    return scene.with_metadata(**changes, notices=tuple(notices))


def _one_for_each_band(scene: Scene, values: list[Any] | None, input_name: str) -> None:
    if values is not None and len(values) != len(scene.bands):
        raise InvalidParameterError(
            f"got {len(values)} values for {len(scene.bands)} bands ({', '.join(scene.names)})", input_name
        )


def _named(context: Context, scene: Scene, sensor: Sensor | None, inputs: IngestInputs) -> Scene:
    given = inputs.band_names
    if given and scene.spare_bands and len(given) == len(scene.bands) + len(scene.spare_bands):
        scene = scene.select([*scene.bands, *scene.spare_bands])
    _one_for_each_band(scene, given, "band_names")
    if given is None and sensor and scene.names[0] == "b1":
        given = _usual_order(sensor, len(scene.bands))
        if len(given) != len(scene.bands):
            raise InvalidParameterError(
                f"the raster has {len(scene.bands)} bands and {sensor.platform} has {len(given)} reflective ones "
                f"({', '.join(given)}): say which these are",
                "band_names",
            )
        context.warn("bands-assumed", f"The bands were taken as {', '.join(given)}. If not, give band_names.")
    if given is None:
        return scene
    names = [spec.name if sensor and (spec := sensor.band(name)) else name.lower() for name in given]
    for name in names:
        if not re.fullmatch(r"[a-z][a-z0-9_-]{0,39}", name) or name in _RESERVED or names.count(name) > 1:
            raise InvalidParameterError(
                f"{name[:60]!r} is repeated, reserved, or not a letter followed by letters and digits", "band_names"
            )
    return scene.rename(names)


def _usual_order(sensor: Sensor, count: int) -> list[str]:
    """The bands of a stack, in the order of the sensor's own numbers."""
    usual = [band for band in sensor.bands if band.default]
    if sensor.instrument == "modis":
        usual.sort(key=lambda band: band.number)
    if sensor.instrument == "msi" and count in (12, 13):  # L2A lacks the cirrus band
        usual = [band for band in sensor.bands if count == 13 or band.name != "cirrus"]
    return [band.name for band in usual]


def _with_bands(scene: Scene, sensor: Sensor | None, inputs: IngestInputs) -> Scene:
    for name in ("radiance_gain", "radiance_bias", "esun"):
        values = getattr(inputs, name)
        _one_for_each_band(scene, values, name)
        if values and name != "radiance_bias" and min(values) <= 0:
            raise InvalidParameterError("every value must be above 0", name)
    if (inputs.radiance_gain or inputs.radiance_bias) and scene.quantity is not Quantity.DN:
        raise InvalidParameterError(f"applies to DN, but the scene is {scene.quantity.label}", "radiance_gain")
    bands = [_band(band, index, sensor, inputs) for index, band in enumerate(scene.bands.values())]
    return replace(scene, bands={band.name: band for band in bands})


def _band(band: Band, index: int, sensor: Sensor | None, inputs: IngestInputs) -> Band:
    sources = dict(band.sources)
    spec = sensor.band(band.name) if sensor else None
    if sensor and spec:
        band = replace(band, wavelength_um=spec.wavelength_um)
        if band.esun is None and spec.esun:
            band, sources["esun"] = replace(band, esun=spec.esun), sensor.esun_source
        if sensor.platform.startswith(("landsat", "spot")) and inputs.quantity in (None, "dn") and not band.nodata:
            band = replace(band, nodata=(0,))
    band = replace(band, wavelength_um=band.wavelength_um or NOMINAL_WAVELENGTH_UM.get(band.name))
    if inputs.esun:
        band, sources["esun"] = replace(band, esun=inputs.esun[index]), _GIVEN
    if inputs.radiance_gain or inputs.radiance_bias:
        if band.radiance is None and not (inputs.radiance_gain and inputs.radiance_bias):
            raise InvalidParameterError("give both radiance_gain and radiance_bias", "radiance_gain")
        own = band.radiance or Linear()
        gain = inputs.radiance_gain[index] if inputs.radiance_gain else own.gain
        bias = inputs.radiance_bias[index] if inputs.radiance_bias else own.offset
        band, sources["radiance"] = replace(band, radiance=Linear(gain, bias)), _GIVEN
    if inputs.scale is not None or inputs.offset is not None:
        offset = band.scale.offset if inputs.offset is None else inputs.offset
        band, sources["scale"] = replace(band, scale=Linear(inputs.scale or band.scale.gain, offset)), _GIVEN
    if inputs.nodata is not None:
        band = replace(band, nodata=(*band.nodata, inputs.nodata))
    return replace(band, sources=sources)
