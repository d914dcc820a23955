"""Sides that let gas in and out."""

import numpy as np

from .runs import Table, at_most, run
from .shocks import CASES


def blast_residue(pressure: float) -> float:
    regions = f'[{{rho=1.4, p=1}}, {{where="hypot(x, y) < 0.15", p={pressure}}}]'
    air = '{type="ambient", rho=1.4, p=1}'
    square = "--set domain.x=[-1,1] --set domain.y=[-1,1] --cells 80 --t-end 5"
    changes = f"--set 'initial={regions}' --set 'boundary={{all={air}}}'"
    blast = run(f"{CASES}/pressure-outlet.toml {square} {changes}")
    return float(np.abs(blast.fields["p"] - 1).max())


def open_sides() -> Table:
    yield ["Quantity", "Measured", "Target"]
    sound = np.abs(run(f"{CASES}/pressure-outlet.toml").fields["u"]).max() / 1e-4
    yield ["sound after 250 crossings to a pressure outlet, as a share", *at_most(sound, 1)]
    offset = np.abs(run(f"{CASES}/inflow-offset.toml").fields["u"] / 0.01 - 1).max()
    yield ["an inflow at Mach 0.01: error of the settled speed", *at_most(offset, 1e-3)]
    residue = max(blast_residue(pressure) for pressure in [3, 100])
    yield ["pressure that a blast leaves within `ambient` sides", *at_most(residue, 0.01)]
    nozzle = run("reservoir-nozzle").fields
    flow = nozzle["rho"] * nozzle["u"] * (1 + 2.2 * (nozzle["x"] - 1.5) ** 2)
    choked = 2e5 * (1.4 / (287 * 300)) ** 0.5 / 1.728
    error = np.abs(flow / choked - 1)[np.abs(nozzle["x"] - 2.1) > 0.1].max()
    yield ["`reservoir-nozzle`: error of the mass flow, off the shock", *at_most(error, 3e-3)]
    plate = run("flat-plate").fields
    on_plate = plate["x"] > 0.2
    friction = 2 * plate["u"][0, on_plate] / plate["y"][0] / (0.2 * 1e4)
    error = np.abs(friction * np.sqrt(1e4 * plate["x"][on_plate]) / 0.664 - 1).max()
    yield ["`flat-plate`: skin friction from Blasius's, for x > 0.2", *at_most(error, 0.03)]


TABLES = [open_sides]
