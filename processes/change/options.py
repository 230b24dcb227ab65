"""The inputs that change processes share."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from isolume.processes.inputs import PairInputs, option

_FORMATS = {"geopackage": "gpkg", "json": "geojson"}


def _vector_format(value: Any) -> Any:
    if isinstance(value, bool):
        return "geojson" if value else None
    return _FORMATS.get(value.lower(), value.lower()) if isinstance(value, str) else value


class ChangeMapInputs(PairInputs):
    """For a process that maps change. `with_mapping_unit` and `attach_polygons` apply these."""

    min_area_ha: float | None = option(
        None,
        title="Minimum mapping unit",
        description="Patches of change smaller than this become no change. Pixels of a patch share sides.",
        unit="ha",
        ge=0,
    )
    min_pixels: int | None = option(
        None, title="Minimum mapping unit, in pixels", description="The same as a count of pixels.", ge=0
    )
    polygons: Annotated[Literal["geojson", "gpkg"] | None, BeforeValidator(_vector_format)] = option(
        None,
        title="Polygons",
        description="Also write each patch of change as a polygon with its area: GeoJSON in longitude and "
        "latitude, or a GeoPackage in the map's own CRS.",
    )
