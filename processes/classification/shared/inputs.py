"""The inputs that classification and evaluation share."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from isolume.processes.framework.inputs import EncodingInputs, FileReference, Inputs, Names, as_list, option

EXAMPLE_TRAINING = "/data/training.geojson"


def _grouping(value: Any) -> Any:
    """Both {"forest": [1, 2]} and {"1": "forest", "2": "forest"}, as the first."""
    if not isinstance(value, Mapping):
        return value
    if not all(isinstance(entry, str) for entry in value.values()):
        return {name: as_list(members) for name, members in value.items()}
    return {name: [member for member in value if value[member] == name] for name in value.values()}


Groups = Annotated[dict[str, list[int | str]], BeforeValidator(_grouping), Field(min_length=1)]


class LabelInputs(EncodingInputs):
    """How training or reference data are read."""

    class_field: str | None = option(
        None, title="Class field", description="The attribute or column that holds the class. Guessed by default."
    )
    crs: str | int | None = option(
        None, title="CRS of the labels", description="For points or polygons that state none: an EPSG code."
    )
    groups: Groups | None = option(
        None,
        title="Groups",
        description='Names and joins classes or clusters: {"forest": [1, 4], "water": [2]}. The rest are left out.',
    )


class TrainingInputs(LabelInputs):
    training: FileReference | None = option(
        None,
        title="Training data",
        description="Polygons or points with a class (GeoJSON, GeoPackage, Shapefile, KML, CSV, xlsx or ods), or "
        "a raster or item of classes, in any CRS.",
    )


class FeatureInputs(Inputs):
    indices: Names | None = option(
        None,
        title="Indices",
        description="Further features beside the bands of each date: ndvi, sr, nbr, ndwi, greenness, wetness …",
    )


class ClassifierInputs(TrainingInputs, FeatureInputs):
    """For a process that classifies by maximum likelihood."""

    signatures: FileReference | None = option(
        None,
        title="Signatures",
        description="Saved signatures, in place of training data: inline, by path or URL, or the item that holds them.",
    )
    priors: Literal["equal", "proportional"] | dict[str, Annotated[float, Field(gt=0)]] = option(
        "equal",
        title="Priors",
        description='equal, proportional to the training pixels, or a weight for each: {"forest": 3, "water": 1}.',
    )
    threshold: float = option(
        0.0,
        title="Rejection threshold",
        description="A pixel stays unclassified if the probability of lying so far from its class is lower than this. "
        "Paolini et al. use 0.05.",
        ge=0,
        lt=1,
    )
    test_fraction: float = option(
        0.3, title="Test share", description="Of each class, the share kept back to measure accuracy.", ge=0, le=0.9
    )
    split: Literal["polygon", "pixel"] = option(
        "polygon",
        title="Split by",
        description="Keep back whole polygons, or single pixels as Paolini et al. do, which flatters the result.",
    )
    refit: bool = option(
        True, title="Refit", description="Once accuracy is measured, train again on all the data to make the map."
    )
    seed: int = option(0, title="Seed", description="Of the split.", ge=0, lt=2**31)


def with_aliases(given: Any, aliases: Mapping[str, str]) -> Any:
    """Inputs under their own names, where a user wrote another obvious one."""
    if not isinstance(given, Mapping):
        return given
    renamed = dict(given)
    for alias, name in aliases.items():
        if alias in renamed and name not in renamed:
            renamed[name] = renamed.pop(alias)
    return renamed


def with_first_scene(given: Any) -> Any:
    """Let `scenes` alone, or a list as `scene`, stand for `scene` and the further `scenes`."""
    if not isinstance(given, Mapping) or ("scene" in given and not isinstance(given["scene"], list)):
        return given
    every = [*given.get("scene", []), *as_list(given.get("scenes") or [])]
    return {**given, "scene": every[0], "scenes": every[1:] or None} if every else given
