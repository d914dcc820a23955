"""Solve one benchmark problem with PyClaw Classic, and print its steps and error as JSON.

Usage: pyclaw_run.py riemann-3|riemann-7|vortex CELLS
"""

import json
import sys
from collections.abc import Callable

import numpy as np
from clawpack import pyclaw, riemann
from numpy.typing import NDArray

Field = NDArray[np.float64]
GAMMA = 1.4

# (rho, u, v, p) in the quadrants NE, NW, SW and SE, as in cases/.
QUADRANTS = {
    "riemann-3": [
        (1.5, 0, 0, 1.5),
        (0.5323, 1.206, 0, 0.3),
        (0.138, 1.206, 1.206, 0.029),
        (0.5323, 0, 1.206, 0.3),
    ],
    "riemann-7": [
        (1, 0.1, 0.1, 1),
        (0.5197, -0.6259, 0.1, 0.4),
        (0.8, 0.1, 0.1, 0.4),
        (0.5197, 0.1, -0.6259, 0.4),
    ],
}


def conserved(rho: Field, u: Field, v: Field, p: Field) -> Field:
    return np.array([rho, rho * u, rho * v, p / (GAMMA - 1) + rho * (u**2 + v**2) / 2])


def quadrants(name: str, x: Field, y: Field) -> Field:
    index = np.where(y > 0.5, np.where(x > 0.5, 0, 1), np.where(x > 0.5, 3, 2))
    return conserved(*np.array(QUADRANTS[name], dtype=float).T[:, index])


def vortex(x: Field, y: Field) -> Field:
    swirl = 5 / (2 * np.pi) * np.exp((1 - x**2 - y**2) / 2)
    temperature = 1 - (GAMMA - 1) / (2 * GAMMA) * swirl**2
    rho = temperature ** (1 / (GAMMA - 1))
    return conserved(rho, 1 - swirl * y, 1 + swirl * x, rho * temperature)


def cell_averages(state: Callable[[Field, Field], Field], x: Field, y: Field, h: float) -> Field:
    rule = list(zip(*np.polynomial.legendre.leggauss(3), strict=True))
    terms = [wa * wb / 4 * state(x + a * h / 2, y + b * h / 2) for a, wa in rule for b, wb in rule]
    return np.array(sum(terms))


def solve(name: str, cells: int) -> dict[str, float]:
    is_vortex = name == "vortex"
    low, high, end = (-10.0, 10.0, 2.0) if is_vortex else (0.0, 1.0, 0.3)
    solver = pyclaw.ClawSolver2D(riemann.euler_4wave_2D)
    solver.limiters = pyclaw.limiters.tvd.MC
    solver.dimensional_split = False
    solver.transverse_waves = 2
    solver.cfl_desired, solver.cfl_max = 0.9, 1.0
    solver.all_bcs = pyclaw.BC.periodic if is_vortex else pyclaw.BC.extrap

    domain = pyclaw.Domain([low, low], [high, high], [cells, cells])
    solution = pyclaw.Solution(4, domain)
    solution.problem_data["gamma"] = GAMMA
    x, y = domain.grid.p_centers
    h = (high - low) / cells
    solution.q[...] = cell_averages(vortex, x, y, h) if is_vortex else quadrants(name, x, y)
    solver.setup(solution)
    solver.dt = solver.dt_initial
    solver.evolve_to_time(solution, end)

    result = {"steps": float(solver.status["numsteps"])}
    if is_vortex:
        exact = cell_averages(vortex, x - end, y - end, h)
        result["error"] = float(np.abs(solution.q[0] - exact[0]).mean())
    return result


if __name__ == "__main__":
    print(json.dumps(solve(sys.argv[1], int(sys.argv[2]))))
