"""The text metadata file of a simulated Landsat Collection 2 Level-1 product."""

from collections.abc import Iterable, Mapping

import numpy as np
from pyproj import CRS, Transformer
from rasterio import Affine

from isolume.core.radiometry.sun import earth_sun_distance_au
from isolume.core.simulation.acquisition import Acquisition, AcquisitionConditions
from isolume.core.simulation.sensor import DN_MAX, DN_MIN

BAND_NUMBERS = (1, 2, 3, 4, 5, 7)
ORIGIN = "Simulated by isolume; not a real image"
_WRS_PATH, _WRS_ROW = 17, 35

type Group = dict[str, object]


def product_id(conditions: AcquisitionConditions) -> str:
    """The name USGS would give, such as LT05_L1TP_017035_19970708_19970708_02_T1."""
    sensor, day = conditions.sensor, f"{conditions.time:%Y%m%d}"
    return f"L{sensor.name[0]}{sensor.satellite:02}_L1TP_{_WRS_PATH:03}{_WRS_ROW:03}_{day}_{day}_02_T1"


def mtl_text(acquisition: Acquisition, crs: CRS, transform: Affine) -> str:
    """The MTL file for an acquisition that lies on this UTM grid."""
    name = product_id(acquisition.conditions)
    identity: Group = {
        "ORIGIN": f'"{ORIGIN}"',
        "LANDSAT_PRODUCT_ID": f'"{name}"',
        "PROCESSING_LEVEL": '"L1TP"',
        "COLLECTION_CATEGORY": '"T1"',
        "OUTPUT_FORMAT": '"GEOTIFF"',
    }
    groups: dict[str, Group] = {
        "PRODUCT_CONTENTS": {
            **identity,
            "COLLECTION_NUMBER": "02",
            **_by_band("FILE_NAME", (f'"{name}_B{number}.TIF"' for number in BAND_NUMBERS)),
            "FILE_NAME_QUALITY_L1_PIXEL": f'"{name}_QA_PIXEL.TIF"',
            "FILE_NAME_METADATA_ODL": f'"{name}_MTL.txt"',
            **_by_band("DATA_TYPE", ['"UINT8"'] * len(BAND_NUMBERS)),
            "DATA_TYPE_QUALITY_L1_PIXEL": '"UINT16"',
        },
        "IMAGE_ATTRIBUTES": _image_attributes(acquisition),
        "PROJECTION_ATTRIBUTES": _projection_attributes(acquisition.valid.shape, crs, transform),
        "LEVEL1_PROCESSING_RECORD": {
            **identity,
            "DATE_PRODUCT_GENERATED": f"{acquisition.conditions.time:%Y-%m-%dT%H:%M:%SZ}",
            "PROCESSING_SOFTWARE_VERSION": '"isolume"',
        },
        **_calibration(acquisition.conditions),
    }
    lines = ["GROUP = LANDSAT_METADATA_FILE"]
    for group, fields in groups.items():
        lines += [f"  GROUP = {group}", *(f"    {key} = {value}" for key, value in fields.items())]
        lines += [f"  END_GROUP = {group}"]
    return "\n".join([*lines, "END_GROUP = LANDSAT_METADATA_FILE", "END", ""])


def _by_band(key: str, values: Iterable[object], form: str = "") -> Mapping[str, str]:
    return {f"{key}_BAND_{n}": format(value, form) for n, value in zip(BAND_NUMBERS, values, strict=True)}


def _image_attributes(acquisition: Acquisition) -> Group:
    conditions = acquisition.conditions
    return {
        "SPACECRAFT_ID": f'"LANDSAT_{conditions.sensor.satellite}"',
        "SENSOR_ID": f'"{conditions.sensor.name.rstrip("+")}"',
        "WRS_TYPE": 2,
        "WRS_PATH": f"{_WRS_PATH:03}",
        "WRS_ROW": f"{_WRS_ROW:03}",
        "DATE_ACQUIRED": f"{conditions.time:%Y-%m-%d}",
        "SCENE_CENTER_TIME": f'"{conditions.time:%H:%M:%S.%f}0Z"',
        "CLOUD_COVER": f"{100 * acquisition.cloud[acquisition.valid].mean():.2f}",
        **_by_band("SATURATION", ('"Y"' if band.max() == DN_MAX else '"N"' for band in acquisition.numbers)),
        "SUN_AZIMUTH": f"{conditions.sun.azimuth_deg:.8f}",
        "SUN_ELEVATION": f"{conditions.sun.elevation_deg:.8f}",
        "EARTH_SUN_DISTANCE": f"{earth_sun_distance_au(conditions.time):.7f}",
    }


def _projection_attributes(shape: tuple[int, ...], crs: CRS, transform: Affine) -> Group:
    rows, columns = shape
    fields: Group = {
        "MAP_PROJECTION": '"UTM"',
        "DATUM": '"WGS84"',
        "ELLIPSOID": '"WGS84"',
        "UTM_ZONE": str(crs.utm_zone)[:-1],
        "GRID_CELL_SIZE_REFLECTIVE": f"{transform.a:.2f}",
        "REFLECTIVE_LINES": rows,
        "REFLECTIVE_SAMPLES": columns,
        "ORIENTATION": '"NORTH_UP"',
    }
    to_degrees = Transformer.from_crs(crs, 4326, always_xy=True)
    corners = {"UL": (0, 0), "UR": (columns - 1, 0), "LL": (0, rows - 1), "LR": (columns - 1, rows - 1)}
    for corner, (column, row) in corners.items():
        # An MTL gives the centres of the corner pixels.
        x, y = transform.c + transform.a * (column + 0.5), transform.f + transform.e * (row + 0.5)
        longitude, latitude = to_degrees.transform(x, y)
        fields[f"CORNER_{corner}_LAT_PRODUCT"] = f"{latitude:.5f}"
        fields[f"CORNER_{corner}_LON_PRODUCT"] = f"{longitude:.5f}"
        fields[f"CORNER_{corner}_PROJECTION_X_PRODUCT"] = f"{x:.3f}"
        fields[f"CORNER_{corner}_PROJECTION_Y_PRODUCT"] = f"{y:.3f}"
    return fields


def _calibration(conditions: AcquisitionConditions) -> dict[str, Group]:
    sensor = conditions.sensor
    low, high = np.array(sensor.radiance_min), np.array(sensor.radiance_max)
    gain = (high - low) / (DN_MAX - DN_MIN)
    bias = low - gain * DN_MIN
    to_reflectance = np.pi * earth_sun_distance_au(conditions.time) ** 2 / np.array(sensor.esun)
    return {
        "LEVEL1_MIN_MAX_RADIANCE": {
            **_by_band("RADIANCE_MAXIMUM", high, ".3f"),
            **_by_band("RADIANCE_MINIMUM", low, ".3f"),
        },
        "LEVEL1_MIN_MAX_REFLECTANCE": {
            **_by_band("REFLECTANCE_MAXIMUM", high * to_reflectance, ".6f"),
            **_by_band("REFLECTANCE_MINIMUM", low * to_reflectance, ".6f"),
        },
        "LEVEL1_MIN_MAX_PIXEL_VALUE": {
            **_by_band("QUANTIZE_CAL_MAX", [DN_MAX] * len(BAND_NUMBERS)),
            **_by_band("QUANTIZE_CAL_MIN", [DN_MIN] * len(BAND_NUMBERS)),
        },
        "LEVEL1_RADIOMETRIC_RESCALING": {
            **_by_band("RADIANCE_MULT", gain, ".4E"),
            **_by_band("RADIANCE_ADD", bias, ".5f"),
            **_by_band("REFLECTANCE_MULT", gain * to_reflectance, ".4E"),
            **_by_band("REFLECTANCE_ADD", bias * to_reflectance, ".6f"),
        },
    }
