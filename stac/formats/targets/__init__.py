"""Field targets: places with a measured reflectance, by band or as a spectrum."""

from isolume.stac.formats.targets.reading import Target, read_targets, targets_on

__all__ = ["Target", "read_targets", "targets_on"]
