"""The default scheme against exact solutions, a published table, other codes, and the GPU."""

import numpy as np

from .runs import Table, at_most, difference, large_ratio_shock, run


def exact_solutions() -> Table:
    yield ["Case", "Back end", "Error", "Target"]
    for case, precision, bound in [
        ("vortex --cells 128", "f64", 1.3e-6),
        ("vortex --cells 256", "f64", 4e-8),
        ("vortex --cells 128", "f32", 1.5e-6),
        ("sod --cells 200", "f64", 1.65e-3),
        ("large-ratio --cells 400", "f64", 5.8),
    ]:
        for backend in ["cpu", "gpu"]:
            solved = run(f"{case} --precision {precision}", backend)
            yield [f"`{case}`", f"{backend} {precision}", *at_most(solved.error(), bound)]
    yield ["its shock, in cells ahead", "gpu f64", *at_most(large_ratio_shock(solved), 3)]


def du_and_li() -> Table:
    yield ["Cells", "Printed", "grp4", "Relative difference", "Target"]
    table = {40: 1.50e-6, 80: 4.69e-8, 160: 1.47e-9, 320: 4.59e-11, 640: 1.43e-12}
    for cells, printed in table.items():
        options = f"--cells {cells} --cfl 0.1 --set scheme.as_published=true"
        error = run(f"density-wave {options}").error()
        yield [
            str(cells),
            f"{printed:.2e}",
            f"{error:.3e}",
            *at_most(abs(error / printed - 1), 0.01),
        ]


def resolution() -> Table:
    yield ["Configuration", "Athena++ PPM", "PyClaw Classic", "grp4", "Target"]
    peers = {7: (2.45, 2.53), 3: (8.47, 8.61), 6: (21.3, 27.0), 12: (2.76, 2.42)}
    for number, figures in peers.items():
        reference = np.load(f"tests/data/reference/riemann-{number}.npy")
        ours = 1000 * difference(run(f"riemann-{number} --cells 128").rho, reference)
        yield [str(number), *map(str, figures), *at_most(ours, min(figures))]


def back_ends() -> Table:
    yield ["Case", "Steps", "GPU f64", "Target", "GPU f32", "Target"]
    for case in ["riemann-3 --cells 96", "riemann-7 --cells 96", "double-mach --cells 120"]:
        cpu = run(f"{case} --steps 20").rho
        f64, f32 = (run(f"{case} --steps 20 --precision {p}", "gpu").rho for p in ["f64", "f32"])
        cells = at_most(difference(f64, cpu), 1e-11) + at_most(difference(f32, cpu), 2e-5)
        yield [f"`{case}`", "20", *cells]
    large = "riemann-3 --cells 4096 --steps 2"
    gap = difference(run(large, "gpu").rho, run(large).rho)
    yield ["`riemann-3 --cells 4096`", "2", "-", "-", *at_most(gap, 2e-5)]


TABLES = [exact_solutions, du_and_li, resolution, back_ends]
