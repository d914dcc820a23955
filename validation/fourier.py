"""The stable Courant numbers of the DG schemes, from their Fourier symbols.

The equations are those of Euler linearised about a uniform flow, for (p, u, v) with unit sound
speed. The entropy wave is a scalar carried by the flow; so are all waves at infinite Mach number.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

Matrix = NDArray[np.float64]
Symbols = NDArray[np.complex128]

# Wave numbers from 0 to pi in x, and twice as many from -pi to pi in y.
WAVE_NUMBERS = 49
# Growth a step below this is rounding in the eigenvalues.
TOLERANCE = 1e-9
FLOWS = [(0, 0), (0.5, 0.2), (0.9, 0), (1, 1), (3, 1)]
SLOPES = [0, 0.1, 0.3, 0.6, 1]


@dataclass(frozen=True)
class Operators:
    """For each wave number: the symbol of dU/dt, and GRP-DG's of its time derivative."""

    rate: Symbols
    second: Symbols

    def growth(self, scheme: str, k: float, chosen: NDArray[np.intp]) -> Matrix:
        rate, second = k * self.rate[chosen], k * k * self.second[chosen]
        if scheme == "rk-dg":
            # The stability polynomial of SSPRK(5,4).
            taylor = [0.004477718303076, 1 / 24, 1 / 6, 1 / 2, 1, 1]
            factors = np.polyval(taylor, np.linalg.eigvals(rate))
        else:
            one = np.eye(rate.shape[1])
            half = one + rate / 2 + second / 8
            factors = np.linalg.eigvals(one + rate + second @ (one + 2 * half) / 6)
        return np.asarray(np.abs(factors).max(axis=1) - 1)

    def limit(self, scheme: str, ceiling: float) -> float:
        """Bisects on the wave numbers known to be worst, until no other one grows."""
        everywhere = np.arange(len(self.rate))
        while (growth := self.growth(scheme, ceiling, everywhere)).max() > TOLERANCE:
            worst, low = np.argsort(growth)[-8:], 0.0
            while ceiling - low > 2e-4:
                middle = (low + ceiling) / 2
                is_stable = self.growth(scheme, middle, worst).max() <= TOLERANCE
                low, ceiling = (middle, ceiling) if is_stable else (low, middle)
            ceiling = low
        return ceiling


def operators(degree: int, jacobians: list[Matrix]) -> Operators:
    """The Jacobians are symmetric, one for each dimension, and scaled so that k is the cfl."""
    basis = np.diag(np.sqrt(2 * np.arange(degree + 1) + 1))
    points, weights = legendre.leggauss(degree + 1)
    slopes = 2 * legendre.legval(points, legendre.legder(basis))
    derivative = (legendre.legval(points, basis) * weights / 2) @ slopes.T
    high, low = legendre.legval(1, basis), legendre.legval(-1, basis)
    is_plane = len(jacobians) == 2
    modes = [(m, n) for m in range(degree + 1) for n in range((degree - m) * is_plane + 1)]
    along = np.linspace(-np.pi, np.pi, 2 * WAVE_NUMBERS - 1 if is_plane else 1)
    angles = np.meshgrid(np.linspace(0, np.pi, WAVE_NUMBERS if is_plane else 2000), along)

    volume, faces, taylor = [], [], []
    for axis, jacobian in enumerate(jacobians):

        def lifted(line: Matrix, system: Matrix, axis: int = axis) -> Matrix:
            rows = [
                [line[a[axis], b[axis]] * (a[1 - axis] == b[1 - axis]) for b in modes]
                for a in modes
            ]
            return np.kron(np.array(rows), system)

        speeds, vectors = np.linalg.eigh(jacobian)
        plus = vectors * np.maximum(speeds, 0) @ vectors.T
        minus, shift = jacobian - plus, np.exp(1j * angles[axis].ravel())[:, None, None]
        own = lifted(np.outer(low, low), minus) - lifted(np.outer(high, high), plus)
        from_below, from_above = (
            lifted(np.outer(low, high), plus),
            lifted(np.outer(high, low), minus),
        )
        faces.append(own + from_below / shift - from_above * shift)
        volume.append(lifted(derivative.T, jacobian))
        taylor.append(-lifted(derivative, jacobian))
    inside, through = np.sum(volume, axis=0), np.sum(faces, axis=0)
    # The faces take U_t from the slopes, as the GRP solver does; the volume takes the DG one.
    return Operators(
        inside + through, inside @ (inside + through) + through @ np.sum(taylor, axis=0)
    )


def systems(dimensions: int) -> list[list[Matrix]]:
    if dimensions == 1:
        return [[np.ones((1, 1))]]
    found = [[np.ones((1, 1)), np.full((1, 1), slope)] for slope in reversed(SLOPES)]
    for flow in FLOWS:
        jacobians = [speed * np.eye(3) for speed in flow]
        for axis, jacobian in enumerate(jacobians):
            jacobian[0, 1 + axis] = jacobian[1 + axis, 0] = 1
        found.append([jacobian / (1 + max(flow)) for jacobian in jacobians])
    return found


def stable_cfl(scheme: str, degree: int, dimensions: int) -> float:
    """The largest that is stable for every system, checked again at half of it."""
    symbols, cfl = [operators(degree, system) for system in systems(dimensions)], 1.0
    for symbol in symbols:
        cfl = symbol.limit(scheme, cfl)
    lower = min(symbol.limit(scheme, cfl / 2) for symbol in symbols)
    return cfl if lower == cfl / 2 else lower
