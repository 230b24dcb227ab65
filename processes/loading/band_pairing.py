"""Pairing the bands of several scenes by what they mean, and by position only where nothing says otherwise."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from isolume.core.errors import MissingBandError
from isolume.processes.loading.opener import Opener
from isolume.stac.readers.clues.identity import FAMILIES, numbered_band
from isolume.stac.readers.clues.names import product_in
from isolume.stac.scene import Scene
from isolume.stac.scene.labels import parse_label, words_of
from isolume.stac.scene.selection import list_bands


def match_bands(context: Opener, scenes: Sequence[Scene], reference: int = 0) -> list[Scene]:
    """The scenes with the bands that all have, under one set of names and in one order.

    Bands are paired by common name; those with none by their descriptions; and those with neither by position.
    """
    model = next((scene for scene in [scenes[reference], *scenes] if not is_unnamed(scene)), scenes[reference])
    matched = [scene if scene is model else _renamed(scene, _pairs(context, scene, model), model) for scene in scenes]
    matched = _with_one_near_infrared(matched)
    model = next(new for new, old in zip(matched, scenes, strict=True) if old is model)
    shared = [name for name in model.names if all(name in scene.bands for scene in matched)]
    if not shared:
        listed = "; ".join(f"{scene.metadata.name} has {list_bands(scene.bands)}" for scene in scenes)
        raise MissingBandError(f"the scenes have no band in common: {listed}.")
    return [scene.select(shared) for scene in matched]


def is_unnamed(scene: Scene) -> bool:
    """Whether no band has a common name."""
    return all(map(_is_position, scene.bands))


def _is_position(name: str) -> bool:
    return bool(re.fullmatch(r"b\d+", name))


def _renamed(scene: Scene, pairs: Mapping[str, str], model: Scene) -> Scene:
    """The bands in `pairs`, each under the name of its partner."""
    chosen = replace(scene, bands={name: scene.bands[name] for name in pairs})
    if all(own == partner for own, partner in pairs.items()):
        return chosen
    renamed = chosen.rename(list(pairs.values()))
    bands = {
        new: replace(
            renamed.bands[new], former_name=own if model.bands.get(new, scene.bands[own]).former_name else None
        )
        for own, new in pairs.items()
    }
    return replace(renamed, bands=bands)


def _pairs(context: Opener, scene: Scene, model: Scene) -> dict[str, str]:
    """For each band of `scene` that can have a partner, the name of that partner in `model`."""
    own, theirs = _descriptions(scene), _descriptions(model)
    partners = {text: name for name, text in theirs.items() if text}
    described = {name: partners[text] for name, text in own.items() if text in partners}
    if not is_unnamed(scene):
        undescribed = {name: name for name, text in own.items() if not text and theirs.get(name) == ""}
        found = described | undescribed
        return {name: found.get(name, name) for name in scene.bands if name in found or not _is_position(name)}
    numbers, model_numbers = _numbers(scene), _numbers(model)
    if numbers and not is_unnamed(model):
        return _by_some_sensor(context, scene, model, numbers)
    if numbers and model_numbers and not ({*numbers} <= {*model_numbers} or {*numbers} >= {*model_numbers}):
        raise _unknown_sensor(scene, model)
    if described:
        return described
    if any(own.values()) and any(theirs.values()) and is_unnamed(model) and len(own) == len(theirs):
        context.warn(
            "bands-by-position",
            f"{scene.metadata.name} has {list_bands(scene.bands)} and {model.metadata.name} has "
            f"{list_bands(model.bands)}. No description is shared, so they were paired by position.",
        )
    return _by_position(context, scene, model)


def _descriptions(scene: Scene) -> dict[str, str]:
    """What tells each band with no common name from the others: empty if nothing does."""
    labels = {name: band.label for name, band in scene.bands.items() if _is_position(name)}
    numbers = {name: parse_label(label).number for name, label in labels.items()}
    # Words with digits are often dates, which differ between scenes.
    letters = {name: " ".join(filter(str.isalpha, words_of(label))) for name, label in labels.items()}
    whole = {name: " ".join(words_of(label)) for name, label in labels.items()}
    for texts in ({name: f"band {numbers[name]}" if numbers[name] else letters[name] for name in labels}, whole):
        filled = [text for text in texts.values() if text]
        if len(set(filled)) == len(filled):
            return texts
    return dict.fromkeys(labels, "")


def _numbers(scene: Scene) -> list[str]:
    """The vendor numbers of its bands, if each has a different one."""
    numbers = [parse_label(band.label).number or "" for band in scene.bands.values()]
    return numbers if all(numbers) and len(set(numbers)) == len(numbers) else []


def _by_some_sensor(context: Opener, scene: Scene, model: Scene, numbers: Sequence[str]) -> dict[str, str]:
    """For vendor numbers of an unknown sensor: the sensor on which they are just the model's bands."""
    for sensor in FAMILIES.values():
        names = [spec.name if (spec := numbered_band(sensor, number)) else "" for number in numbers]
        if sorted(names) == sorted(model.names):
            context.warn(
                "bands-assumed",
                f"The bands {list_bands(scene.bands)} of {scene.metadata.name} were taken as {', '.join(names)}, which "
                f"{model.metadata.name} has. If that is wrong, give platform to `ingest`.",
            )
            return dict(zip(scene.names, names, strict=True))
    if numbers == [str(place) for place in range(1, len(model.bands) + 1)]:  # B1, B2 … may be mere counting
        return _by_position(context, scene, model)
    raise _unknown_sensor(scene, model)


def _unknown_sensor(scene: Scene, model: Scene) -> MissingBandError:
    return MissingBandError(
        f"{scene.metadata.name} has the bands {list_bands(scene.bands)} and {model.metadata.name} has "
        f"{list_bands(model.bands)}. They cannot be paired, because band numbers differ between sensors: B4 is red on "
        "OLI and near infrared on ETM+. Give each scene's platform to `ingest`."
    )


def _by_position(context: Opener, scene: Scene, model: Scene) -> dict[str, str]:
    if len(scene.bands) != len(model.bands):
        raise MissingBandError(
            f"{scene.metadata.name} has {len(scene.bands)} unnamed bands and {model.metadata.name} has "
            f"{len(model.bands)}, so they cannot be paired. Name them with band_names in `ingest`, "
            "or choose some with `bands`."
        )
    if not is_unnamed(model):
        context.warn(
            "bands-by-position",
            f"The bands of {scene.metadata.name} have no names, and were taken as {', '.join(model.names)}. "
            "If that is wrong, give band_names to `ingest`.",
        )
    return dict(zip(scene.names, model.names, strict=True))


def _with_one_near_infrared(scenes: Sequence[Scene]) -> list[Scene]:
    """Sentinel-2's band 8A stands for `nir` where band 8 is absent, and in HLS, which matches it to Landsat's."""
    if not any("nir" in scene.bands and "nir08" not in scene.bands for scene in scenes):
        return list(scenes)
    paired = []
    for scene in scenes:
        is_msi = scene.metadata.instrument == "msi" and "nir08" in scene.bands
        if is_msi and ("nir" not in scene.bands or _is_hls_with_landsat(scene, scenes)):
            kept = scene.select([name for name in scene.names if name != "nir"])
            scene = kept.rename(["nir" if name == "nir08" else name for name in kept.names])
        paired.append(scene)
    return paired


def _is_hls_with_landsat(scene: Scene, scenes: Sequence[Scene]) -> bool:
    return product_in(scene.metadata.name).is_hls and any(other.metadata.instrument == "oli" for other in scenes)
