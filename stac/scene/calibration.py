"""Converting a scene between DN, radiance and top-of-atmosphere reflectance."""

from isolume.core.errors import LowSunError, MissingMetadataError, WrongQuantityError
from isolume.core.linear import Linear
from isolume.core.radiometry.quantity import Quantity
from isolume.core.radiometry.sun import earth_sun_distance_au, radiance_to_toa
from isolume.stac.scene import Scene
from isolume.stac.scene.metadata import Band

_UNCORRECTED = (Quantity.DN, Quantity.RADIANCE, Quantity.TOA_REFLECTANCE)


def sun_zenith_deg(scene: Scene) -> float:
    """The sun's zenith angle. Refuses a night scene."""
    name, elevation = scene.metadata.name, scene.metadata.sun_elevation
    if elevation is None:
        raise MissingMetadataError(f"the sun elevation of {name} is unknown. Give sun_elevation to `ingest`.")
    refuse_night(scene)
    return 90 - elevation


def refuse_night(scene: Scene) -> None:
    elevation = scene.metadata.sun_elevation
    if elevation is not None and elevation <= 0:
        raise LowSunError(
            f"{scene.metadata.name} is a night scene: the sun elevation is {elevation:.1f}°, below the horizon, "
            "so there is no reflected sunlight to measure. Use a daytime scene."
        )


def earth_sun_distance(scene: Scene) -> float:
    """In AU: the product's own, or else from its date."""
    metadata = scene.metadata
    if metadata.earth_sun_distance is not None:
        return metadata.earth_sun_distance
    if metadata.datetime is None:
        raise MissingMetadataError(f"the date of {metadata.name} is unknown. Give datetime to `ingest`.")
    return earth_sun_distance_au(metadata.datetime)


def require_uncorrected(scene: Scene) -> None:
    """Refuse pixels that are no longer what the sensor saw."""
    may_be_uncorrected = scene.metadata.quantity_assumed and not scene.metadata.corrections
    if scene.quantity not in _UNCORRECTED and not may_be_uncorrected:
        steps = f" (by {', '.join(scene.metadata.corrections)})" if scene.metadata.corrections else ""
        state = "already corrected to" if scene.quantity.is_reflectance else "not an image, but"
        raise WrongQuantityError(
            f"{scene.metadata.name} is {state} {scene.quantity.label}{steps}. Start from its Level-1 product."
        )


def _radiance_to_toa(scene: Scene, band: Band) -> Linear:
    zenith = sun_zenith_deg(scene)
    if band.esun is None:
        raise MissingMetadataError(
            f"band {band.name} of {scene.metadata.name} has no solar irradiance (ESUN): it is thermal, or its "
            "sensor is unknown. Leave it out with `bands`, or give platform and band_names to `ingest`."
        )
    return radiance_to_toa(band.esun, earth_sun_distance(scene), zenith)


def radiance_map(scene: Scene, band: Band) -> Linear:
    """From the scene's quantity to at-sensor radiance, in W m⁻² sr⁻¹ µm⁻¹."""
    require_uncorrected(scene)
    if scene.quantity is Quantity.RADIANCE:
        return Linear()
    if scene.quantity is Quantity.TOA_REFLECTANCE:
        return _radiance_to_toa(scene, band).inverse()
    if scene.quantity.is_reflectance:
        raise MissingMetadataError(
            f"{scene.metadata.name} holds reflectance, and does not say whether at the surface or at the top of the "
            "atmosphere. Give quantity to `ingest`; with toa-reflectance, also platform, datetime and sun_elevation."
        )
    if band.radiance is None:
        raise MissingMetadataError(
            f"{scene.metadata.name} has no radiometric calibration for band {band.name}. Use the product with "
            "its metadata file, or give radiance_gain, radiance_bias, platform and sun_elevation to `ingest`."
        )
    return band.radiance


def toa_map(scene: Scene, band: Band) -> Linear:
    """From the scene's quantity to top-of-atmosphere reflectance."""
    if scene.quantity is Quantity.TOA_REFLECTANCE:
        return Linear()
    return radiance_map(scene, band).then(_radiance_to_toa(scene, band))


def to_radiance(scene: Scene) -> Scene:
    return scene.rescale({name: radiance_map(scene, band) for name, band in scene.bands.items()}, Quantity.RADIANCE)


def to_toa(scene: Scene) -> Scene:
    maps = {name: toa_map(scene, band) for name, band in scene.bands.items()}
    return scene.rescale(maps, Quantity.TOA_REFLECTANCE)


def to_reflectance_if_known(scene: Scene) -> Scene:
    """TOA reflectance if the metadata allow it; otherwise, or if it is reflectance already, the scene itself."""
    if scene.quantity.is_reflectance:
        return scene
    try:
        return to_toa(scene)
    except (MissingMetadataError, WrongQuantityError):
        return scene
