"""What the atmosphere does to one band, and how that varies with the amount of aerosol."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass
from typing import Any

import numpy as np

MAX_AOT = 2.0


@dataclass(frozen=True)
class Transfer:
    """ρ_toa = path + T·ρ/(1 − S·ρ) over uniform Lambertian ground (Song et al. 2001, eq. 5, as reflectance).

    Each term is a number, or an array of them.
    """

    path_reflectance: Any
    transmittance: Any
    """Down and up, through scattering and gases."""
    spherical_albedo: Any
    gas_transmittance: Any = 1.0
    diffuse_share: Any = 0.0
    """Skylight at the ground, as a share of E0·cos θz."""

    def to_toa(self, surface: Any) -> Any:
        return self.path_reflectance + self.transmittance * surface / (1 - self.spherical_albedo * surface)

    def to_surface(self, toa: Any) -> Any:
        # The floor keeps impossible values away from the pole at −1/S.
        seen = np.maximum((toa - self.path_reflectance) / self.transmittance, -1)
        return seen / (1 + self.spherical_albedo * seen)

    def moved(self, start: "Transfer", end: "Transfer") -> "Transfer":
        """This atmosphere, changed as much as a clear one changes from `start` to `end`."""
        return Transfer(
            self.path_reflectance + end.path_reflectance - start.path_reflectance,
            self.transmittance * end.transmittance / start.transmittance,
            self.spherical_albedo + end.spherical_albedo - start.spherical_albedo,
        )


@dataclass(frozen=True)
class TransferTable:
    """One band's atmosphere at a few values of one variable: AOT at 550 nm, or elevation."""

    nodes: Sequence[float]
    transfers: Sequence[Transfer]

    def at(self, where: Any) -> Transfer:
        """By the polynomial through all nodes: they are few, and the terms are very smooth."""
        terms = np.array([astuple(transfer) for transfer in self.transfers])
        terms[:, 1] = np.log(terms[:, 1])
        polynomials = np.polynomial.polynomial.polyfit(self.nodes, terms, len(self.nodes) - 1)
        path, log_transmittance, *rest = np.polynomial.polynomial.polyval(where, polynomials)
        return Transfer(path, np.exp(log_transmittance), *rest)

    def solve(self, toa: Any, surface: Any) -> Any:
        """The AOT at which ground of reflectance `surface` is seen as `toa`, by bisection.

        It is the first or the last node where even that gives too much or too little haze.
        """
        steps = np.linspace(self.nodes[0], self.nodes[-1], 4097)
        fine = self.at(steps)
        index = np.zeros(np.shape(toa), int)
        for stride in 2 ** np.arange(12, -1, -1):
            trial = np.minimum(index + stride, steps.size - 1)
            there = Transfer(fine.path_reflectance[trial], fine.transmittance[trial], fine.spherical_albedo[trial])
            index = np.where(there.to_toa(surface) <= toa, trial, index)
        return steps[index]
