"""The sun as a light source."""

import math
from datetime import UTC, datetime

from isolume.core.linear import Linear

_J2000 = datetime(2000, 1, 1, 12, tzinfo=UTC)


def earth_sun_distance_au(when: datetime) -> float:
    """The Earth–Sun distance in astronomical units, to 1e-4 (the Astronomical Almanac's short series)."""
    anomaly = math.radians(357.529 + 0.98560028 * (when - _J2000).total_seconds() / 86400)
    return 1.00014 - 0.01671 * math.cos(anomaly) - 0.00014 * math.cos(2 * anomaly)


def radiance_to_toa(esun: float, distance_au: float, sun_zenith_deg: float) -> Linear:
    """ρ = π·L·d² / (ESUN·cos θz), with L in W m⁻² sr⁻¹ µm⁻¹ and ESUN in W m⁻² µm⁻¹ at 1 AU."""
    return Linear(math.pi * distance_au**2 / (esun * math.cos(math.radians(sun_zenith_deg))))
