"""What the numbers in a scene are."""

from enum import StrEnum


class Quantity(StrEnum):
    """What the numbers in an image are. The values are stored in items as `isolume:quantity`."""

    DN = "dn"
    """Digital numbers, as the sensor or the vendor scaled them."""
    RADIANCE = "radiance"
    """At-sensor radiance, in W m⁻² sr⁻¹ µm⁻¹."""
    TOA_REFLECTANCE = "toa-reflectance"
    """Reflectance at the top of the atmosphere, with the haze still in it."""
    SURFACE_REFLECTANCE = "surface-reflectance"
    """Reflectance of the ground, with the atmosphere taken off."""
    RANK = "rank"
    """Each value's rank in its band."""
    INDEX = "index"
    """A spectral index, or a Tasseled Cap component."""
    MAP = "map"
    """Not an image: classes, change, terrain angles and the like."""

    @property
    def is_reflectance(self) -> bool:
        """Whether it is reflectance, at the surface or at the top of the atmosphere."""
        return self in (Quantity.TOA_REFLECTANCE, Quantity.SURFACE_REFLECTANCE)

    @property
    def unit(self) -> str:
        """The unit, as reports give it."""
        if self.is_reflectance:
            return "reflectance"
        return {Quantity.DN: "DN", Quantity.RADIANCE: RADIANCE_UNIT}.get(self, "1")

    @property
    def label(self) -> str:
        """The name to use in a sentence."""
        return {Quantity.DN: "DN", Quantity.TOA_REFLECTANCE: "TOA reflectance"}.get(self, self.value.replace("-", " "))


RADIANCE_UNIT = "W m-2 sr-1 µm-1"
IRRADIANCE_UNIT = "W m-2 µm-1"
