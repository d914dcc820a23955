"""GRP-DG against Runge-Kutta DG."""

import math

import numpy as np

from .fourier import stable_cfl
from .runs import Table, difference, orders, run

SCHEMES = ["grp-dg", "rk-dg"]


def dg_limits() -> Table:
    yield ["Degree", *(f"`{scheme}`, {n}-D" for scheme in SCHEMES for n in [1, 2])]
    for degree in [1, 2, 3]:
        limits = [stable_cfl(scheme, degree, n) for scheme in SCHEMES for n in [1, 2]]
        yield [str(degree), *(f"{math.floor(1000 * limit) / 1000:.3f}" for limit in limits)]


def dg_orders() -> Table:
    grids = [32, 64, 128, 256]
    yield ["Scheme", "Degree", *(f"{cells} x {cells}" for cells in grids)]
    for degree in [1, 2, 3]:
        for scheme in SCHEMES:
            case = f"vortex --scheme {scheme} --set scheme.degree={degree} --cells"
            yield [f"`{scheme}`", str(degree), *orders([run(f"{case} {n}").error() for n in grids])]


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
    printed = {
        50: (39.3, 81.2),
        100: (301.6, 640.7),
        200: (2339.4, 5109.3),
        400: (18443.4, 40999.6),
    }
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
