"""A scene's bands under the model of Pons et al.: their constants, and the corrected scene."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from isolume.core.errors import InvalidParameterError, MissingMetadataError
from isolume.core.invariant_areas.model import MSS_BANDS, ModelBand, air_mass, nearest_band, radiance_weight
from isolume.core.linear import Linear
from isolume.core.radiometry.quantity import IRRADIANCE_UNIT, RADIANCE_UNIT, Quantity
from isolume.core.terrain.corrections import LARGEST_FACTOR
from isolume.processes.terrain.shared.relief import RELIEF_UNITS, Relief, ShadedInputs, refuse_second_correction
from isolume.stac.scene import Pixels, Scene
from isolume.stac.scene.calibration import earth_sun_distance, radiance_map, sun_zenith_deg, toa_map
from isolume.stac.scene.grid import Window

UNITS = {"path_radiance": RADIANCE_UNIT, "optical_depth": "1", "esun": IRRADIANCE_UNIT, **RELIEF_UNITS}
_PAPER_INSTRUMENTS = ("mss", "tm", "etm+")


@dataclass(frozen=True)
class LitBand:
    """One band of one scene."""

    constants: ModelBand
    wavelength_um: float
    irradiance: float
    """E0/d², in W m⁻² µm⁻¹."""
    air_mass: float

    def weight(self, optical_depth: Any, cos_incidence: np.ndarray) -> np.ndarray:
        return radiance_weight(self.irradiance, self.air_mass, optical_depth, cos_incidence)


@dataclass(frozen=True)
class BandAtmosphere:
    """Of one band. With `by_elevation`, `optical_depth` is what is added to the standard one at each height."""

    path_radiance: float
    optical_depth: float
    by_elevation: bool


def light_bands(scene: Scene) -> dict[str, LitBand]:
    """Refuses a scene that is already corrected, or not calibrated."""
    refuse_second_correction(scene)
    own = MSS_BANDS if scene.metadata.instrument == "mss" else {}
    mass, bands = air_mass(sun_zenith_deg(scene), scene.metadata.view_zenith or 0), {}
    for name, band in scene.bands.items():
        toa_map(scene, band)  # names whatever is missing
        radiance_map(scene, band)
        if band.wavelength_um is None or band.esun is None:
            raise MissingMetadataError(f"the wavelength of band {name} is unknown. Give band_names to `ingest`.")
        constants = own.get(name) or nearest_band(band.wavelength_um)
        bands[name] = LitBand(constants, band.wavelength_um, band.esun / earth_sun_distance(scene) ** 2, mass)
    return bands


def describe_extension(scene: Scene, bands: Mapping[str, LitBand]) -> str | None:
    """A sentence for the report, if the paper has no constants for this sensor."""
    if scene.metadata.instrument in _PAPER_INSTRUMENTS:
        return None
    pairs = ", ".join(f"{name} as {band.constants.name}" for name, band in bands.items())
    sensor = (scene.metadata.instrument or "this sensor").upper()
    return f"The paper covers MSS, TM and ETM+; it was extended to {sensor} by the nearest band ({pairs})."


def correct_scene(
    scene: Scene, relief: Relief, bands: Mapping[str, LitBand], air: Mapping[str, BandAtmosphere], inputs: ShadedInputs
) -> Scene:
    """Eq. 1 at every pixel, lazily."""
    maps = {n: radiance_map(scene, b).then(Linear(1, -air[n].path_radiance)) for n, b in scene.bands.items()}
    from_ground = scene.rescale(maps, Quantity.RADIANCE)
    max_incidence, keep_shadows, level = inputs.max_incidence, inputs.keep_shadows, relief.sun.cos_zenith

    def compute(window: Window) -> Pixels:
        block, light = from_ground.read(window), relief.read(window)
        flags, cos_incidence = light.flags(max_incidence), np.maximum(light.cos_incidence, level / LARGEST_FACTOR)
        if keep_shadows:
            np.copyto(cos_incidence, level, where=light.shadow)
        else:
            np.copyto(cos_incidence, np.nan, where=flags != 0)
        values = []
        for name, band in bands.items():
            standard = band.constants.optical_depth(light.elevation_m) if air[name].by_elevation else 0
            values.append(block[name] * band.weight(standard + air[name].optical_depth, cos_incidence))
        return values, block.flags | flags

    return scene.derive(compute, Quantity.SURFACE_REFLECTANCE)


def by_band[T](given: T | dict[str, T] | None, defaults: Mapping[str, T], input_name: str) -> dict[str, T]:
    """An input that is one value for all bands, or values by band name, over the defaults."""
    if not isinstance(given, dict):
        return {name: default if given is None else given for name, default in defaults.items()}
    if unknown := [name for name in given if name not in defaults]:
        raise InvalidParameterError(f"{unknown[0]!r} is not one of the bands {', '.join(defaults)}", input_name)
    return {**defaults, **given}
