"""Bodies with curved walls, which the grid turns into stairs."""

import numpy as np

from .pictures import drawn, save
from .runs import Run, Table, orders, run

BILLIG = 0.386 * np.exp(4.67 / 3**2)
# Athena++ on a polar grid; docs/validation.md has the set-up.
BODY_FITTED = 0.701


def stand_off(solved: Run) -> float:
    """From the nose to where the density on the axis is halfway through its jump."""
    x, rho, middle = solved.fields["x"], solved.rho[0], 1.4 * (1 + 27 / 7) / 2
    i = int(np.argmax(rho > middle))
    return float(-1 - np.interp(middle, rho[i - 1 : i + 1], x[i - 1 : i + 1]))


def cylinder() -> Table:
    yield ["Cells to the radius", "Stand-off, in radii", "From Billig", "From the body-fitted run"]
    for cells in [20, 40, 80]:
        front = "--set domain.x=[-2,0] --set domain.y=[0,2.5] --t-end 24"
        distance = stand_off(run(f"cylinder {front} --cells {2 * cells}"))
        gaps = (f"{distance / other - 1:+.1%}" for other in [BILLIG, BODY_FITTED])
        yield [str(cells), f"{distance:.3f}", *gaps]
    save(
        "forward-step",
        [drawn(run("forward-step"), "forward-step", "--style lines --size 1100")],
        colours=8,
    )


def round_cavity() -> Table:
    state = {"rho": "1", "u": "-y/2", "v": "x/2", "p": "1+(x^2+y^2)/8"}
    keys = (f"--set {part}.{k}={v}" for part in ["initial.1", "exact"] for k, v in state.items())
    box = "--set domain.x=[-1.25,1.25] --set domain.y=[-1.25,1.25] --set solid.where=hypot(x,y)>1"
    radii, case = [16, 32, 64, 128], f"vortex --t-end 1 {box} {' '.join(keys)}"
    runs = [run(f"{case} --cells {5 * radius // 2}") for radius in radii]
    yield ["Cells to the radius", *map(str, radii)]
    for label, norm in [("mean error in u", "l1"), ("largest", "linf")]:
        yield [label, *orders([solved.error(norm, "u") for solved in runs])]


TABLES = [cylinder, round_cavity]
