"""Adaptive levels, against exact solutions and the uniform grid."""

import numpy as np

from .runs import Field, Table, at_least, at_most, difference, orders, run


def seam(fine: str) -> str:
    return f"--set adapt.levels=2 --set 'adapt.fine={fine}' --set 'adapt.coarse=not ({fine})'"


def seam_order() -> Table:
    grids = [128, 256, 512]
    yield ["Finest cells a side", *map(str, grids)]
    errors = [run(f"vortex --cells {cells} {seam('x < 0')}").error() for cells in grids]
    yield ["mean density error", *orders(errors)]


def seam_echoes() -> Table:
    yield ["Mach", "Into coarser cells", "Target", "Into finer cells", "Target"]
    for mach in [1.5, 3, 10]:
        rho, p = 1.4 * 6 * mach**2 / (mach**2 + 5), (7 * mach**2 - 1) / 6
        keys = [f"1.rho={rho}", f"1.u={mach * (1 - 1.4 / rho)}", f"1.p={p}"]
        keys += ["2.where=x > 0.125", "2.rho=1.4", "2.p=1"]
        settings = " ".join(f"--set 'initial.{key}'" for key in keys)
        tube = f"sod --cells 1024 --t-end {0.6 / mach} {settings}"
        cells = []
        for fine in ["x < 0.625", "x > 0.625"]:
            fields = run(f"{tube} {seam(fine)}").fields
            # From past the start-up error to short of the shock, which ends at 0.725.
            is_near = (fields["x"] > 0.5) & (fields["x"] < 0.71)
            cells += at_most(float(np.abs(fields["p"][is_near] - p).max() / (p - 1)), 0.02)
        yield [f"{mach:g}", *cells]


def halved(field: Field) -> Field:
    means: Field = field.reshape(len(field) // 2, 2, -1, 2).mean(axis=(1, 3))
    return means


def adaptive_runs() -> Table:
    yield ["Case", "Distance", "Target", "Stepped share", "uniform"]
    for name in ["riemann-3", "riemann-4", "riemann-12", "double-mach", "sedov"]:
        cells = 512 if name == "sedov" else 1024
        adapted, uniform, half = (
            run(f"{name} --cells {options}") for options in [f"{cells} --adapt", cells, cells // 2]
        )
        fine = halved(uniform.rho)
        yield [
            f"`{name} --cells {cells}`",
            *at_most(difference(halved(adapted.rho), fine) / difference(half.rho, fine), 0.25),
            *(f"{solved.summary['stepped_share']:.2f}" for solved in [adapted, uniform]),
        ]


def adaptive_speed() -> Table:
    yield ["Case", "Seconds with `--adapt`", "uniform", "Gain", "Target"]
    large = [f"{name} --cells 2048 --precision f32" for name in ["riemann-3", "double-mach"]]
    small = [f"{name} --cells 1024" for name in ["riemann-4", "riemann-12", "double-mach"]]
    for case in large + small:
        adapted, uniform = (run(f"{case} --threads 1 {flag}").seconds for flag in ["--adapt", ""])
        gain = uniform / adapted
        verdict = at_least(gain, 2) if case in large else [f"{gain:.2f}", ""]
        yield [f"`{case}`", f"{adapted:.0f}", f"{uniform:.0f}", *verdict]


TABLES = [seam_order, seam_echoes, adaptive_runs, adaptive_speed]
