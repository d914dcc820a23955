"""Time grp4 and PyClaw in turn on the same work, and print medians and ratios as Markdown."""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path


@dataclass(frozen=True)
class Run:
    """The whole process's wall-clock time and peak memory, and what it reported."""

    seconds: float
    peak_bytes: float
    steps: float
    error: float
    solve_seconds: float


def timed(command: list[str], folder: str) -> tuple[float, int, bytes]:
    started = time.perf_counter()
    one_thread = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    with subprocess.Popen(command, cwd=folder, env=one_thread, stdout=subprocess.PIPE) as process:
        output = process.stdout.read() if process.stdout else b""
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"failed: {' '.join(command)}")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return time.perf_counter() - started, peak, output


def run_grp4(binary: Path, case: str, cells: int, options: str = "", threads: int = 1) -> Run:
    arguments = f"run {case} --cells {cells} --backend cpu --threads {threads} -q --out . {options}"
    with tempfile.TemporaryDirectory() as folder:
        seconds, peak, _ = timed([str(binary), *arguments.split()], folder)
        summary = json.loads(Path(folder, "summary.json").read_text())
    error = summary["errors"]["rho"]["l1"] if "errors" in summary else float("nan")
    return Run(seconds, peak, summary["steps"], error, summary["solve_seconds"])


def run_pyclaw(case: str, cells: int) -> Run:
    script = Path(__file__).resolve().with_name("pyclaw_run.py")
    with tempfile.TemporaryDirectory() as folder:
        seconds, peak, output = timed([sys.executable, str(script), case, str(cells)], folder)
    report = json.loads(output.splitlines()[-1])
    return Run(seconds, peak, report["steps"], report.get("error", float("nan")), seconds)


def in_turn(repeats: int, *programs: Callable[[], Run]) -> list[Run]:
    """Each program's median run. Taking turns spreads the machine's moods over all of them."""
    rounds = [[program() for program in programs] for _ in range(repeats)]
    by_program = [{run.seconds: run for run in runs} for runs in zip(*rounds, strict=True)]
    return [runs[statistics.median_low(runs)] for runs in by_program]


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


def smooth(binary: Path, repeats: int) -> None:
    heading("Vortex, f64, one thread", "PyClaw Classic error", "seconds", "grp4 error", "seconds")
    for cells in [64, 128, 208, 256, 512]:
        programs = partial(run_pyclaw, "vortex", cells), partial(run_grp4, binary, "vortex", cells)
        peer, ours = in_turn(repeats, *programs)
        figures = [text for r in (peer, ours) for text in (f"{r.error:.2e}", f"{r.seconds:.2f}")]
        row(f"{cells} x {cells}", *figures)


def scaling(binary: Path, repeats: int) -> None:
    # The wave leaves no uniform cell to skip, so the work is alike on every grid.
    wave = "--set initial.1.rho=density+0.01*sin(pi*(x+y)/10)"
    grids = [(256, 1, 200), (2048, 1, 12), (2048, 2, 12)]
    heading("Vortex on a density wave", "threads", "ns a cell-step", "peak bytes a cell")
    for precision in ["f64", "f32"]:
        options = f"{wave} --precision {precision} --t-end 20 --steps"
        programs = [
            partial(run_grp4, binary, "vortex", cells, f"{options} {steps}", threads)
            for cells, threads, steps in grids
        ]
        for (cells, threads, _), run in zip(grids, in_turn(repeats, *programs), strict=True):
            cost = run.solve_seconds * 1e9 / (run.steps * cells**2)
            memory = f"{run.peak_bytes / cells**2:.0f}"
            row(f"{cells} x {cells}, {precision}", str(threads), f"{cost:.0f}", memory)
    heading("f64", "one thread", "two threads", "ratio")
    programs = [partial(run_grp4, binary, "riemann-7", 400, "", threads) for threads in [1, 2]]
    one, two = (run.seconds for run in in_turn(repeats, *programs))
    row("`riemann-7`, 400 x 400", f"{one:.2f} s", f"{two:.2f} s", f"{one / two:.2f}")


def main() -> None:
    parts = {part.__name__: part for part in [shocks, smooth, scaling]}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", choices=parts)
    arguments = parser.parse_args()
    for name, part in parts.items():
        if arguments.only in (None, name):
            part(arguments.binary.resolve(), arguments.repeats)


if __name__ == "__main__":
    main()
