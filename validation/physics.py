"""Fitted sides, ducts, gravity and viscosity."""

import numpy as np

from .pictures import drawn, save
from .runs import Run, Table, at_most, orders, run


def source_orders() -> Table:
    yield ["Case", "Error in", "Cells", "Coarse", "Twice as fine", "Four times"]
    for case, variable, norm, cells in [
        ("passing-wave", "rho", "linf", 40),
        ("passing-wave --set define.U=2 --set define.V=1.5", "rho", "linf", 40),
        ("nozzle --t-end 2", "rho", "l1", 100),
        ("nozzle-shock", "rho", "l1", 100),
        ("atmosphere", "u", "linf", 50),
        ("couette", "rho", "linf", 10),
        ("couette --set define.Pr=2", "rho", "linf", 10),
    ]:
        errors = [run(f"{case} --cells {cells * n}").error(norm, variable) for n in [1, 2, 4]]
        yield [f"`{case}`", f"{variable}, {norm}", str(cells), *orders(errors)]


def pan_xu_li_li() -> Table:
    printed = {20: 4.4759e-4, 40: 1.3764e-5, 80: 4.2791e-7, 160: 1.3354e-8, 320: 4.1722e-10}
    yield ["Scheme", *(f"{cells} cells" for cells in printed)]
    yield ["printed", *orders(list(printed.values()))]
    for scheme in ["gks4-weno5", "gks4-hweno5"]:
        options = "--set scheme.as_published=true --t-end 2 --cfl 0.4"
        case = f"density-wave --scheme {scheme} {options} --cells"
        yield [f"`{scheme}`", *orders([run(f"{case} {cells}").error() for cells in printed])]


def vortex_height(solved: Run, share: float) -> float:
    """The top of the contour round the main vortex, at a share of the density above it."""
    x, y = solved.fields["x"], solved.fields["y"]
    least = solved.rho[:, (x > 0.7) & (x < 0.85)].min(axis=1)
    level = share * np.interp(0.2, y, least)
    j = int(np.argmax((least > level) & (y > 0.1)))
    return float(np.interp(level, least[j - 1 : j + 1], y[j - 1 : j + 1]))


def viscous_tube() -> Table:
    yield ["Quantity", "Measured", "Target"]
    solved = run("viscous-shock-tube")
    options = "--zoom 0.4,1,0,0.3 --range 22,121 --levels 20 --size 1000"
    save("viscous-shock-tube", [drawn(solved, "Viscous shock tube, Re = 200", options)])
    height = vortex_height(solved, 0.95)
    verdict = "" if 0.163 <= height <= 0.175 else " **missed**"
    yield [
        "height of the main vortex, at 95 % of the density above it",
        f"{height:.3f}{verdict}",
        "0.163 to 0.175",
    ]
    for share in [0.8, 0.65]:
        yield [f"the same, at {100 * share:.0f} %", f"{vortex_height(solved, share):.3f}", ""]
    yield ["drift of mass and energy", *at_most(solved.drift(), 1e-12)]


TABLES = [source_orders, pan_xu_li_li, viscous_tube]
