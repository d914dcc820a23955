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
        case = f"density-wave --scheme {scheme} --t-end 2 --cfl 0.4 --cells"
        yield [f"`{scheme}`", *orders([run(f"{case} {cells}").error() for cells in printed])]


def vortex_height(solved: Run) -> float:
    """The top of the light gas that the main vortex has lifted from the wall."""
    x, y = solved.fields["x"], solved.fields["y"]
    light = solved.rho[:, (x > 0.7) & (x < 0.85)].min(axis=1) < 65
    return float(y[np.argmin(light)])


def viscous_tube() -> Table:
    yield ["Quantity", "Measured", "Target"]
    solved = run("viscous-shock-tube")
    options = "--zoom 0.4,1,0,0.3 --range 22,121 --levels 20 --size 1000"
    save("viscous-shock-tube", [drawn(solved, "Viscous shock tube, Re = 200", options)])
    height = vortex_height(solved)
    yield [
        "height of the main vortex",
        f"{height:.3f}" + " **missed**" * (not 0.163 <= height <= 0.175),
        "0.163 to 0.175",
    ]
    yield ["drift of mass and energy", *at_most(solved.drift(), 1e-12)]


TABLES = [source_orders, pan_xu_li_li, viscous_tube]
