"""What the atmosphere does to one band, and how that varies with the amount of aerosol."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass
from typing import Any

import numpy as np

MAX_AOT = 2.0
"""The highest aerosol optical thickness at 550 nm that is searched or accepted."""


@dataclass(frozen=True)
class Transfer:
    """What the atmosphere does to one band over uniform Lambertian ground: ρ_toa = path + T·ρ / (1 − S·ρ).

    Attributes
    ----------
    path_reflectance : float or ndarray
        What the air adds over black ground.
    transmittance : float or ndarray
        T, the share of the light that passes down and up again, through scattering and gases.
    spherical_albedo : float or ndarray
        S, the share of the ground's light that the air sends back down.
    gas_transmittance : float or ndarray
        The part of T that is due to gases alone.
    diffuse_share : float or ndarray
        The skylight at the ground, as a share of E0·cos θz.

    References
    ----------
    Song et al. (2001), eq. 5, written as reflectance.

    Examples
    --------
    >>> Transfer(0.05, 0.8, 0.1).to_surface(np.array([0.05, 0.25])).round(4)
    array([0.    , 0.2439])
    """

    path_reflectance: Any
    transmittance: Any
    spherical_albedo: Any
    gas_transmittance: Any = 1.0
    diffuse_share: Any = 0.0

    def to_toa(self, surface: Any) -> Any:
        """Return the top-of-atmosphere reflectance over ground of reflectance `surface`, a number or an array."""
        return self.path_reflectance + self.transmittance * surface / (1 - self.spherical_albedo * surface)

    def to_surface(self, toa: Any) -> Any:
        """Return the surface reflectance that is seen as `toa`, a number or an array."""
        # The floor keeps impossible values away from the pole at −1/S.
        seen = np.maximum((toa - self.path_reflectance) / self.transmittance, -1)
        return seen / (1 + self.spherical_albedo * seen)

    def moved(self, start: "Transfer", end: "Transfer") -> "Transfer":
        """Return this atmosphere, changed by as much as a clear one changes from `start` to `end`.

        This carries one fitted atmosphere to other elevations without more runs of 6S.
        """
        return Transfer(
            self.path_reflectance + end.path_reflectance - start.path_reflectance,
            self.transmittance * end.transmittance / start.transmittance,
            self.spherical_albedo + end.spherical_albedo - start.spherical_albedo,
        )


@dataclass(frozen=True)
class TransferTable:
    """One band's atmosphere at a few values of one variable, which is the AOT at 550 nm or the elevation.

    Attributes
    ----------
    nodes : sequence of float
        The values of the variable, in rising order. [AOT, or m]
    transfers : sequence of Transfer
        The atmosphere at each of them.
    """

    nodes: Sequence[float]
    transfers: Sequence[Transfer]

    def at(self, where: Any) -> Transfer:
        """Return the atmosphere at `where`, one value of the variable or an array of them.

        It follows the polynomial through all nodes, which are few. Do not go far beyond the last.
        """
        terms = np.array([astuple(transfer) for transfer in self.transfers])
        terms[:, 1] = np.log(terms[:, 1])
        polynomials = np.polynomial.polynomial.polyfit(self.nodes, terms, len(self.nodes) - 1)
        path, log_transmittance, *rest = np.polynomial.polynomial.polyval(where, polynomials)
        return Transfer(path, np.exp(log_transmittance), *rest)

    def solve(self, toa: Any, surface: Any) -> Any:
        """Return the AOT at which ground of reflectance `surface` is seen as `toa`. Both may be arrays.

        The result is the first or the last node where even that gives too much or too little haze.
        """
        steps = np.linspace(self.nodes[0], self.nodes[-1], 4097)
        fine = self.at(steps)
        index = np.zeros(np.broadcast_shapes(np.shape(toa), np.shape(surface)), int)
        for stride in 2 ** np.arange(12, -1, -1):
            trial = np.minimum(index + stride, steps.size - 1)
            there = Transfer(fine.path_reflectance[trial], fine.transmittance[trial], fine.spherical_albedo[trial])
            index = np.where(there.to_toa(surface) <= toa, trial, index)
        return steps[index]
