"""Flows on which high-order schemes are known to fail, at default settings."""

import numpy as np

from .runs import Table, at_most, run

WALL = (
    "sod --t-end 0.24 --set initial.2.where=0 --set initial.1.u=10 --set initial.1.p=1/1.4"
    " --set boundary.right=wall"
)


def hard_flows() -> Table:
    yield ["Case", "Steps", "Repeated", "Least density", "Least pressure"]
    for case in [
        "leblanc",
        "leblanc-air",
        "noh-planar",
        "blast-waves",
        "noh",
        "sedov",
        "jet-mach-80 --cells 224",
        "jet-mach-2000 --cells 320",
        "hurricane-fast",
    ]:
        summary = run(case).summary
        counts = [str(summary[key]) for key in ["steps", "repeated_steps"]]
        yield [
            f"`{case}`",
            *counts,
            *(f"{summary[f'min_{k}']:.1e}" for k in ["density", "pressure"]),
        ]


def artefacts() -> Table:
    yield ["Quantity", "Measured", "Target"]
    rho, p = (run(WALL).fields[name][120:180] for name in ["rho", "p"])
    yield ["Mach 10 into a wall: error of the mean p", *at_most(abs(p.mean() / 121.542 - 1), 2e-3)]
    yield ["error of the mean density", *at_most(abs(rho.mean() / 5.80132 - 1), 2e-3)]
    yield ["ripple of the density, peak to peak", *at_most(np.ptp(rho) / 5.80132, 0.03)]
    cross = np.abs(run("quirk-duct").fields["v"]).max()
    yield ["`quirk-duct`: largest cross velocity", *at_most(cross, 0.01)]
    implosion = run("implosion --cells 200")
    asymmetry = np.abs(implosion.rho - implosion.rho.T).max()
    yield ["`implosion --cells 200`: asymmetry at t = 2.5", *at_most(asymmetry, 0)]
    yield ["drift of its mass and energy", *at_most(implosion.drift(), 1e-12)]


TABLES = [hard_flows, artefacts]
