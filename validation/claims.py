"""The paper's claims about its finite-volume schemes, beside what grp4 measures."""

import subprocess

import numpy as np
from PIL import Image

from .pictures import drawn, save
from .runs import Run, Table, large_ratio_shock, orders, run

SCHEMES = {
    "grp4-hweno5": 4,
    "grp4-weno5": 4,
    "rk4-weno5": 4,
    "grp2": 2,
    "godunov": 1,
    "gks4-hweno5": 4,
    "gks4-weno5": 4,
    "gks2": 2,
}


def scheme_orders() -> Table:
    grids = [64, 128, 256, 512]
    yield ["Scheme", "Claimed order", *(f"{cells} x {cells}" for cells in grids)]
    choices = [(f"`{name}`", f"--scheme {name}", str(order)) for name, order in SCHEMES.items()]
    choices.append(("`transversal = false`", "--set scheme.transversal=false", "loses it"))
    for label, option, order in choices:
        yield [label, order, *orders([run(f"vortex --cells {n} {option}").error() for n in grids])]


def large_ratio() -> Table:
    grids, panels = [200, 400, 1600], []
    yield ["Scheme", *(f"{cells} cells" for cells in grids)]
    acoustic = "--set scheme.solver=acoustic"
    for label, option in [
        ("grp2", "--scheme grp2"),
        ("grp2, acoustic", f"--scheme grp2 {acoustic}"),
        ("grp4-hweno5", ""),
        ("grp4-hweno5, acoustic", acoustic),
        ("rk4-weno5", "--scheme rk4-weno5"),
        ("godunov", "--scheme godunov"),
    ]:
        zoom = f"--set 'output.plot={{zoom=[0.6, 1], range=[0, 160], size=520, title=\"{label}\"}}'"
        runs = [run(f"large-ratio --cells {cells} {option} {zoom}") for cells in grids]
        panels.append(Image.open(runs[1].path("density_zoom.png")).copy())
        yield [label, *(f"{r.error():.2f}; {large_ratio_shock(r):+.1f}" for r in runs)]
    save("large-ratio", panels, 3, 16)


def enstrophy(solved: Run) -> float:
    u, v = solved.fields["u"], solved.fields["v"]
    return float(((np.gradient(v, axis=1) - np.gradient(u, axis=0)) ** 2).sum())


def vortex_sheets() -> Table:
    yield ["Scheme", "Integral of the squared vorticity", "Seconds"]
    panels = []
    for name in ["grp4-weno5", "grp4-hweno5"]:
        solved = run(f"riemann-7 --scheme {name}")
        panels.append(
            drawn(
                solved,
                name,
                "--style lines --zoom 0.25,0.65,0.25,0.65 --range 0.25,0.85 --size 760",
            )
        )
        yield [f"`{name}`", f"{enstrophy(solved):.1f}", f"{solved.seconds:.0f}"]
    save("vortex-sheets", panels, 2, 4)
    save("riemann-7", [Image.open(solved.path("density.png"))])


def wave_system() -> Table:
    command = ["cargo", "run", "--quiet", "--release", "--locked", "--example", "wave_system"]
    heading, _, *rows = subprocess.check_output(command, text=True).splitlines()
    for row in [heading, *rows]:
        yield row.strip("| ").split(" | ")


def stage_costs() -> Table:
    cases = ["vortex --cells 256", "riemann-3 --cells 200"]
    yield ["Scheme", *(f"`{case}`" for case in cases)]
    names = ["grp4-hweno5", "grp4-weno5", "rk4-weno5"]

    def seconds(case: str) -> list[float]:
        rounds = [
            [run(f"{case} --scheme {n} --threads 1").seconds for n in names] for _ in range(3)
        ]
        return list(np.median(rounds, axis=0))

    times = [seconds(case) for case in cases]
    for n, name in enumerate(names):
        yield [f"`{name}`", *(f"{t[n]:.2f} s ({t[n] / t[-1]:.0%})" for t in times)]


def noise_dies(scheme: str, cfl: float, dimensions: int, speed: float) -> bool:
    values = {"rho": 1.4, "u": speed, "v": speed, "p": 1}
    noisy = (f"--set initial.1.{k}={v}+1e-7*noise({n})" for n, (k, v) in enumerate(values.items()))
    case = "vortex --cells 24" if dimensions == 2 else "density-wave --cells 96"
    options = (
        f"--scheme {scheme} --cfl {cfl} --t-end 1e6 --steps 3000 --threads 1 {' '.join(noisy)}"
    )
    solved = run(f"{case} {options}", may_fail=True)
    return solved.is_done and bool(np.abs(solved.fields["p"] - 1).max() < 1e-7)


def stable_limits() -> Table:
    yield ["Scheme", "1-D", "2-D"]
    for scheme in SCHEMES:
        limits = []
        for dimensions in [1, 2]:
            # In twentieths.
            stable, unstable = 0, 40
            while unstable - stable > 1:
                middle = (stable + unstable) // 2
                holds = all(noise_dies(scheme, middle / 20, dimensions, u) for u in [0, 2, 20])
                stable, unstable = (middle, unstable) if holds else (stable, middle)
            limits.append(f"{stable / 20:.2f}")
        yield [f"`{scheme}`", *limits]


def entropy() -> Table:
    yield ["Case, between walls", "Whole rise", "Largest fall below an earlier value"]
    for case in ["sod --t-end 1", "blast-waves", "implosion --cells 100", "riemann-3 --cells 100"]:
        solved = run(f"{case} --set boundary.all=wall --set output.history_every=1")
        total = np.genfromtxt(solved.path("history.csv"), delimiter=",", names=True)["entropy"]
        fall = (np.maximum.accumulate(total) - total).max()
        yield [f"`{case}`", f"{total[-1] - total[0]:.2e}", f"{fall:.1e}" if fall else "none"]


TABLES = [
    scheme_orders,
    large_ratio,
    vortex_sheets,
    wave_system,
    stage_costs,
    stable_limits,
    entropy,
]
