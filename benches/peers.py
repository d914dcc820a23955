"""Time grp4 and PyClaw in turn on the same work, and print medians and ratios as Markdown."""

import argparse
import csv
import shutil
from collections.abc import Callable
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure
from timing import in_turn, run_grp4, run_pyclaw

# On the vortex this leaves no uniform cell to skip, so the work is alike on every grid.
WAVE = "--set initial.1.rho=density+0.01*sin(pi*(x+y)/10)"
# Pairs of seconds and error, by label.
Curves = dict[str, list[tuple[float, float]]]


def heading(*columns: str) -> None:
    print()
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def shocks(binary: Path, repeats: int) -> None:
    heading("400 x 400, one thread", "PyClaw Classic", "grp4 f64", "ratio", "grp4 f32", "ratio")
    for case in ["riemann-7", "riemann-3"]:
        ours = [partial(run_grp4, binary, case, 400, f"--precision {p}") for p in ["f64", "f32"]]
        peer, *runs = in_turn(repeats, partial(run_pyclaw, case, 400), *ours)
        cells = [(f"{run.seconds:.2f} s", f"{peer.seconds / run.seconds:.2f}") for run in runs]
        row(f"`{case}`", f"{peer.seconds:.2f} s", *cells[0], *cells[1])


def smooth(binary: Path, repeats: int, others: Path | None) -> None:
    grids = {
        "PyClaw Classic": [64, 128, 256, 512],
        "grp4-hweno5": [64, 128, 208, 256, 512],
        "grp-dg": [32, 48, 64, 128],
        "rk-dg": [32, 48, 64, 128],
    }
    programs = {
        (name, cells): partial(run_pyclaw, "vortex", cells)
        if name.startswith("PyClaw")
        else partial(run_grp4, binary, "vortex", cells, f"--scheme {name}")
        for name in grids
        for cells in grids[name]
    }
    runs = dict(zip(programs, in_turn(repeats, *programs.values()), strict=True))
    heading("Vortex, f64, one thread", "cells a side", "error", "seconds")
    curves: Curves = {}
    for (name, cells), run in runs.items():
        row(name, str(cells), f"{run.error:.2e}", f"{run.seconds:.2f}")
        curves.setdefault(name, []).append((run.seconds, run.error))
    for label, seconds, error in csv.reader(others.read_text().splitlines() if others else []):
        curves.setdefault(label, []).append((float(seconds), float(error)))
    draw(curves, Path("target/error-time.png"))


def draw(curves: Curves, path: Path) -> None:
    figure = Figure(figsize=(7, 4.6), layout="constrained")
    axes = figure.subplots()
    for label, points in curves.items():
        axes.loglog(*zip(*points, strict=True), marker="o", markersize=4, label=label)
    axes.set(xlabel="seconds, whole process, one thread", ylabel="mean density error")
    axes.set_title("The isentropic vortex at t = 2")
    axes.grid(color="0.9")
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    figure.savefig(path, dpi=110)
    print(f"\nwrote {path}")


def kinetic(binary: Path, repeats: int) -> None:
    heading("ns a cell-step, `riemann-3` on 200 x 200", "grp4-hweno5", "gks4-hweno5", "ratio")
    for label, is_published in [("default", "false"), ("every face rough", "true")]:
        options = f"--steps 100 --set scheme.as_published={is_published} --scheme"
        programs = [
            partial(run_grp4, binary, "riemann-3", 200, f"{options} {name}")
            for name in ["grp4-hweno5", "gks4-hweno5"]
        ]
        grp, gks = (run.solve_seconds * 1e9 / (100 * 200**2) for run in in_turn(repeats, *programs))
        row(label, f"{grp:.0f}", f"{gks:.0f}", f"{gks / grp:.2f}")


def ranks(binary: Path, repeats: int) -> None:
    if not shutil.which("mpirun"):
        print("\nThere is no mpirun, so ranks are not timed.")
        return
    heading("1024 x 1024, one thread a rank", "one process", "two ranks", "ratio")
    programs = [
        partial(run_grp4, binary, "vortex", 1024, f"{WAVE} --steps 200", 1, n) for n in [1, 2]
    ]
    one, two = in_turn(repeats, *programs)
    for label, (a, b) in [
        ("whole process", (one.seconds, two.seconds)),
        ("stepping", (one.solve_seconds, two.solve_seconds)),
    ]:
        row(label, f"{a:.1f} s", f"{b:.1f} s", f"{a / b:.2f}")


def scaling(binary: Path, repeats: int) -> None:
    grids = [(256, 1, 200), (2048, 1, 12), (2048, 2, 12)]
    heading("Vortex on a density wave", "threads", "ns a cell-step", "peak bytes a cell")
    for precision in ["f64", "f32"]:
        options = f"{WAVE} --precision {precision} --t-end 20 --steps"
        programs = [
            partial(run_grp4, binary, "vortex", cells, f"{options} {steps}", threads)
            for cells, threads, steps in grids
        ]
        for (cells, threads, _), run in zip(grids, in_turn(repeats, *programs), strict=True):
            cost = run.solve_seconds * 1e9 / (run.steps * cells**2)
            # A small run's peak is that of the Python process which forked it.
            memory = f"{run.peak_bytes / cells**2:.0f}" if cells > 1000 else "-"
            row(f"{cells} x {cells}, {precision}", str(threads), f"{cost:.0f}", memory)
    heading("f64", "one thread", "two threads", "ratio")
    programs = [partial(run_grp4, binary, "riemann-7", 400, "", threads) for threads in [1, 2]]
    one, two = (run.seconds for run in in_turn(repeats, *programs))
    row("`riemann-7`, 400 x 400", f"{one:.2f} s", f"{two:.2f} s", f"{one / two:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", choices=["shocks", "smooth", "scaling", "kinetic", "ranks"])
    parser.add_argument(
        "--others", type=Path, help="rows of label,seconds,error to add to the plot"
    )
    arguments = parser.parse_args()
    parts: dict[str, Callable[[Path, int], None]] = {
        "shocks": shocks,
        "smooth": partial(smooth, others=arguments.others),
        "scaling": scaling,
        "kinetic": kinetic,
        "ranks": ranks,
    }
    for name, part in parts.items():
        if arguments.only in (None, name):
            part(arguments.binary.resolve(), arguments.repeats)


if __name__ == "__main__":
    main()
