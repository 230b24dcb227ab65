"""What the numbers in a scene are."""

from enum import StrEnum


class Quantity(StrEnum):
    """The values are stored in items as `isolume:quantity`."""

    DN = "dn"
    RADIANCE = "radiance"
    TOA_REFLECTANCE = "toa-reflectance"
    SURFACE_REFLECTANCE = "surface-reflectance"
    RANK = "rank"
    INDEX = "index"
    MAP = "map"
    """Not an image: classes, change, terrain angles and the like."""

    @property
    def is_reflectance(self) -> bool:
        return self in (Quantity.TOA_REFLECTANCE, Quantity.SURFACE_REFLECTANCE)

    @property
    def unit(self) -> str:
        if self.is_reflectance:
            return "reflectance"
        return {Quantity.DN: "DN", Quantity.RADIANCE: RADIANCE_UNIT}.get(self, "1")

    @property
    def label(self) -> str:
        """The name to use in a sentence."""
        return {Quantity.DN: "DN", Quantity.TOA_REFLECTANCE: "TOA reflectance"}.get(self, self.value.replace("-", " "))


RADIANCE_UNIT = "W m-2 sr-1 µm-1"
IRRADIANCE_UNIT = "W m-2 µm-1"
