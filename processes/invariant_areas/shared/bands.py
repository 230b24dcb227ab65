"""A scene's bands under the model of Pons et al.: their constants, and the corrected scene."""

from collections.abc import Mapping

from isolume.core.errors import InvalidParameterError, MissingMetadataError
from isolume.core.invariant_areas.correction import BandAtmosphere, LitBand, usable_incidence
from isolume.core.invariant_areas.model import MSS_BANDS, air_mass, nearest_band
from isolume.core.linear import Linear
from isolume.core.radiometry.quantity import IRRADIANCE_UNIT, RADIANCE_UNIT, Quantity
from isolume.processes.terrain.shared.relief import RELIEF_UNITS, Relief, ShadedInputs, refuse_second_correction
from isolume.stac.scene import Pixels, Scene
from isolume.stac.scene.calibration import earth_sun_distance, radiance_map, sun_zenith_deg, toa_map
from isolume.stac.scene.grid import Window

UNITS = {"path_radiance": RADIANCE_UNIT, "optical_depth": "1", "esun": IRRADIANCE_UNIT, **RELIEF_UNITS}
_PAPER_INSTRUMENTS = ("mss", "tm", "etm+")


def light_bands(scene: Scene) -> dict[str, LitBand]:
    """Return each band's constants and sunlight. Refuses a scene that is already corrected, or not calibrated."""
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
    """The scene as surface reflectance by eq. 1 of Pons et al., worked out as each window is read."""
    maps = {n: radiance_map(scene, b).then(Linear(1, -air[n].path_radiance)) for n, b in scene.bands.items()}
    from_ground = scene.rescale(maps, Quantity.RADIANCE)
    max_incidence, keep_shadows = inputs.max_incidence, inputs.keep_shadows

    def compute(window: Window) -> Pixels:
        block, light = from_ground.read(window), relief.read(window)
        cos_incidence, flags = usable_incidence(light, max_incidence, keep_shadows)
        values = [
            block[name] * band.weight(air[name].depth_at(band, light.elevation_m), cos_incidence)
            for name, band in bands.items()
        ]
        return values, block.flags | flags

    return scene.derive(compute, Quantity.SURFACE_REFLECTANCE)


def by_band[T](given: T | dict[str, T] | None, defaults: Mapping[str, T], input_name: str) -> dict[str, T]:
    """Return a value for every band, from an input that is one value, values by band name, or None for the defaults."""
    if not isinstance(given, dict):
        return {name: default if given is None else given for name, default in defaults.items()}
    if unknown := [name for name in given if name not in defaults]:
        raise InvalidParameterError(f"{unknown[0]!r} is not one of the bands {', '.join(defaults)}", input_name)
    return {**defaults, **given}
