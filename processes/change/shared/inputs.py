"""The inputs that change processes share."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from isolume.processes.framework.inputs import PairInputs, option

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


class StartInputs(PairInputs):
    """For a process that fits IR-MAD."""

    start: Literal["robust", "textbook"] = option(
        "robust",
        title="Start of the fit",
        description="`robust` starts from the third of the pixels that look most alike on both dates, and bears up to "
        "about 60% of change. `textbook` starts from all pixels (Nielsen 2007), and needs most to be unchanged.",
    )


def _method_name(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    name = value.strip().lower()
    return {"automatic": "auto", "otsu": "two-means", "k-means": "two-means", "kmeans": "two-means"}.get(name, name)


class ThresholdInputs(ChangeMapInputs):
    """For a method whose threshold can be chosen. `choose_threshold` applies these."""

    threshold: Annotated[
        Annotated[float, Field(ge=0)] | Literal["auto", "two-means"], BeforeValidator(_method_name)
    ] = option(
        "auto",
        title="Threshold",
        description="The magnitude above which a pixel has changed. `auto` finds nothing where nothing changed. "
        "`two-means` (Otsu's) splits the histogram, even if it is all noise.",
    )
    sigma: float | None = option(
        None,
        title="Standard deviations",
        description="In place of `threshold`: change lies this many standard deviations beyond the scene's mean.",
        gt=0,
    )
    probability: float | None = option(
        None,
        title="Probability",
        description="In place of `threshold`: the confidence, such as 0.99, that a pixel is not normal noise of "
        "unchanged ground. Under 0.5 it is read as the significance level, so 0.01 means the same.",
        gt=0,
        lt=1,
    )
