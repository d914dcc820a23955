"""GRP-DG against Runge-Kutta DG."""

import json
import math

import numpy as np
from numpy.polynomial import legendre

from .fourier import stable_cfl
from .runs import Field, Run, Table, difference, orders, run

SCHEMES = ["grp-dg", "rk-dg"]


def dg_limits() -> Table:
    yield ["Degree", *(f"`{scheme}`, {n}-D" for scheme in SCHEMES for n in [1, 2])]
    for degree in [1, 2, 3]:
        limits = [stable_cfl(scheme, degree, n) for scheme in SCHEMES for n in [1, 2]]
        yield [str(degree), *(f"{math.floor(1000 * limit) / 1000:.3f}" for limit in limits)]


def density_modes(solved: Run, cells: int) -> Field:
    """Each cell's coefficients, read from the checkpoint as docs/troubleshooting.md describes."""
    stored = solved.path("checkpoint.grp4").read_bytes()
    end = 16 + int.from_bytes(stored[12:16], "little")
    unit: float = json.loads(stored[16:end])["units"]["density"]
    modes = np.frombuffer(stored[end + 4 : -4], "<f8").reshape(cells, cells, -1, 4)
    return np.asarray(unit * modes[..., 0])


def vortex_density(x: Field, y: Field) -> Field:
    """The exact solution of `vortex` at t = 2."""
    swirl = 5 / (2 * np.pi) * np.exp((1 - (x - 2) ** 2 - (y - 2) ** 2) / 2)
    return np.asarray((1 - swirl**2 / 7) ** 2.5)


def polynomial_error(solved: Run, cells: int, degree: int) -> float:
    """The root mean square error of the whole polynomials, by a Gauss rule of five points."""
    points, weights = legendre.leggauss(5)
    basis = legendre.legvander(points, degree) * np.sqrt(2 * np.arange(degree + 1) + 1)
    powers = [(m, n) for n in range(degree + 1) for m in range(degree + 1 - n)]
    shapes = np.array([np.outer(basis[:, n], basis[:, m]) for m, n in powers])
    values = np.einsum("jik,kba->jbia", density_modes(solved, cells), shapes)
    places = solved.fields["x"][:, None] + points * 10 / cells
    errors = values - vortex_density(places[None, None], places[:, :, None, None])
    return float(np.sqrt(np.einsum("jbia,b,a->", errors**2, weights, weights)) / (2 * cells))


def dg_orders() -> Table:
    grids = [32, 64, 128, 256]
    yield ["Scheme", "Degree", *(f"{cells} x {cells}" for cells in grids), "Its averages"]
    for degree in [1, 2, 3]:
        for scheme in SCHEMES:
            case = f"vortex --scheme {scheme} --set scheme.degree={degree} --cells"
            runs = {cells: run(f"{case} {cells}") for cells in grids}
            errors = [polynomial_error(solved, cells, degree) for cells, solved in runs.items()]
            averages = orders([solved.error() for solved in runs.values()])[-1]
            yield [f"`{scheme}`", str(degree), *orders(errors), averages]


def dg_shocks() -> Table:
    names = [*SCHEMES, "grp4-hweno5"]
    yield ["Case", *(f"`{name}`" for name in names)]
    for case, cells in [("sod", 200), ("shu-osher", 200), ("blast-waves", 400)]:
        reference = run(f"{case} --cells {16 * cells}").rho.reshape(cells, -1).mean(axis=1)
        fields = [run(f"{case} --cells {cells} --scheme {name}").rho for name in names]
        yield [
            f"`{case} --cells {cells}`",
            *(f"{difference(rho, reference):.2e}" for rho in fields),
        ]
    fields = [run(f"riemann-3 --cells 128 --scheme {name}").rho for name in names]
    reference = np.load("tests/data/reference/riemann-3.npy")
    yield ["`riemann-3 --cells 128`", *(f"{difference(rho, reference):.2e}" for rho in fields)]


def dg_times() -> Table:
    yield [
        "Grid",
        "The paper's saving",
        "`grp-dg`",
        "`rk-dg`",
        "Saving",
        "Saving for one step",
        "Difference in density",
    ]
    # Its last grid, 400 x 200, would take eight times as long as the one before.
    printed = {50: (39.3, 81.2), 100: (301.6, 640.7), 200: (2339.4, 5109.3)}
    for cells, (their_grp, their_rk) in printed.items():
        grp, rk = (run(f"shock-vortex --cells {cells} --scheme {scheme}") for scheme in SCHEMES)
        grp_step, rk_step = (solved.seconds / solved.summary["steps"] for solved in (grp, rk))
        yield [
            f"{cells} x {cells // 2}",
            f"{1 - their_grp / their_rk:.0%}",
            *(f"{solved.seconds:.2f} s, {solved.summary['steps']} steps" for solved in (grp, rk)),
            f"{1 - grp.seconds / rk.seconds:.0%}",
            f"{1 - grp_step / rk_step:.0%}",
            f"{difference(grp.rho, rk.rho):.1e}",
        ]


TABLES = [dg_limits, dg_orders, dg_shocks, dg_times]
