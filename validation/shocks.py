"""Clean shocks, and flows on which a high-order scheme drains a cell."""

import re
import subprocess

import numpy as np

from .runs import Run, Table, at_most, run

CASES = "tests/data/cases"
MACHS = [1.2, 1.5, 2, 3, 3, 3, 5, 6, 10, 10, 20, 100]
SPEEDS = [0.05, 0.3, -0.1, 0.11, -0.3, 1, 2, 3, 0.5, -1, 3, 20]


def tube(left: list[float], right: list[float], end: float, options: str) -> Run:
    states = (
        f"--set initial.{n}.{key}={value}"
        for n, state in [(1, left), (2, right)]
        for key, value in zip(["rho", "u", "p"], state, strict=True)
    )
    return run(f"sod {' '.join(states)} --t-end {end} {options}")


def ripple_and_width(mach: float, speed: float) -> tuple[float, float]:
    rho, p = 6 * mach**2 / (mach**2 + 5), (7 * mach**2 - 1) / 6 / 1.4
    c = (1.4 * p / rho) ** 0.5
    end = 1.5 / c if abs(speed) < 0.15 * c else 0.25 / abs(speed)
    start = 0.8 if speed < 0 else 0.5
    options = f"--cells 400 --set 'initial.2.where=x > {start}'"
    found = tube([rho, speed - mach / rho, p], [1, speed - mach, 1 / 1.4], end, options).rho
    front = int(400 * (start + speed * end))
    depth = int(min(56, 400 * end * mach / rho - 12))
    ripple = found[front - depth : front - 8].std() / rho
    return float(ripple), float((rho - 1) / np.abs(np.diff(found)).max())


def stopping_speed(gamma: float, u: float) -> float:
    """Of the shock that stops gas of unit density and pressure."""
    return float((gamma - 3) / 4 * u + np.sqrt(((gamma + 1) / 4 * u) ** 2 + gamma))


def dip(gamma: float, mach: float) -> float:
    u = mach * gamma**0.5
    end = min(0.3 / stopping_speed(gamma, u), 30 / u)
    options = f"--set gas.gamma={gamma} --set initial.1.u={-u} --t-end {end}"
    return float(1 - run(f"{CASES}/hole.toml {options}").rho.min())


def ripples() -> Table:
    drawn = np.random.default_rng(1).random((2, 50))
    machs = 1.2 * 40 ** drawn[0]
    for name, shocks, bound in [
        ("twelve shocks", zip(MACHS, SPEEDS, strict=True), 0.1),
        ("50 drawn at random", zip(machs, machs * (0.65 * drawn[1] - 0.15), strict=True), 0.2),
    ]:
        ripple, width = np.array([ripple_and_width(*shock) for shock in shocks]).T
        mean = 100 * np.exp(np.log(ripple).mean())
        yield [f"ripple behind {name}, geometric mean, %", *at_most(mean, bound)]
        yield ["the worst, %", f"{100 * ripple.max():.2f}", ""]
        yield ["their mean width, cells", *at_most(width.mean(), 1.5)]


def cold_flows() -> Table:
    rho = run(f"{CASES}/cold-sine.toml").rho
    starts = np.linspace(0, 1, 200_001)
    ends = starts + 0.5 * np.sin(2 * np.pi * starts) / (2 * np.pi)
    exact = 128 * np.diff(np.interp(np.linspace(0, 1, 129), ends, starts))
    yield ["a sine wave at Mach 39: error, %", *at_most(100 * np.abs(rho / exact - 1).max(), 1)]
    noh = run("noh --cells 60")
    r = np.hypot(*np.meshgrid(noh.fields["x"], noh.fields["y"]))
    ahead = (noh.rho / (1 + 2 / r))[(r > 0.72) & (r < 0.98)].std()
    yield ["`noh --cells 60`: noise ahead of the shock, %", *at_most(100 * ahead, 2.3)]
    yield ["behind it, %", *at_most(100 * noh.rho[(r > 0.2) & (r < 0.6)].std() / 16, 1.83)]


def clean_shocks() -> Table:
    yield ["Quantity", "Measured", "Target"]
    yield from ripples()
    worst = max(dip(g, mach) for g in [1.01, 1.1, 1.2, 1.4, 3] for mach in [1.2, 2.5, 7, 20])
    yield ["dip ahead of a reflected shock, gamma 1.01 to 3, %", *at_most(100 * worst, 1)]
    u = 10 * 1.001**0.5
    speed = stopping_speed(1.001, u)
    slab = tube([1, u, 1], [1, -u, 1], 0.2 / speed, "--set gas.gamma=1.001").rho[66:134].mean()
    error = abs(slab / (1 + u / speed) - 1)
    yield ["Mach 10 streams at gamma 1.001: the slab's error, %", *at_most(100 * error, 2)]
    yield from cold_flows()
    cross = np.abs(run("quirk-duct --cells 40x20").fields["v"]).max()
    yield ["`quirk-duct` on cells of 20:1: cross velocity", *at_most(cross, 0.01)]
    steps = [run(f"sedov --cells 60x12 {each}").summary["steps"] for each in ["", "--scheme grp2"]]
    yield ["`sedov --cells 60x12`: steps, over those of `grp2`", *at_most(steps[0] / steps[1], 2)]


def ordinary_flows() -> Table:
    command = "cargo run --release --locked --quiet --example ordinary_flows -- 10000"
    printed = subprocess.check_output(command.split(), text=True)
    yield ["Verdict", "Problems", "First seeds"]
    for verdict, count, seeds in re.findall(r"(?m)^(.*): (\d+) \[(.*)\]", printed):
        yield [verdict, count, seeds]


TABLES = [clean_shocks, ordinary_flows]
