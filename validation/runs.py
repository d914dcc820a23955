"""Running grp4, and wording what it measured."""

import json
import os
import shlex
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Field = NDArray[np.float64]
# The heading, then the rows.
Table = Iterator[list[str]]


@dataclass(frozen=True)
class Run:
    summary: dict[str, Any]
    fields: dict[str, Field]

    @property
    def rho(self) -> Field:
        return self.fields["rho"]

    @property
    def is_done(self) -> bool:
        return self.summary["status"] in ("done", "stopped")

    def error(self, norm: str = "l1") -> float:
        return float(self.summary["errors"]["rho"][norm])

    def drift(self) -> float:
        before, after = (self.summary["totals"][when] for when in ["initial", "final"])
        return float(max(abs(after[key] / before[key] - 1) for key in ["mass", "energy"]))


def run(arguments: str, backend: str = "cpu", may_fail: bool = False) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        command = [os.environ["GRP4"], "run", *shlex.split(arguments), "--backend", backend]
        process = subprocess.run([*command, "-q", "--out", folder], capture_output=True, text=True)
        if process.returncode > may_fail:
            raise RuntimeError(f"grp4 run {arguments}\n{process.stderr}")
        with np.load(Path(folder, "last_valid.npz" if process.returncode else "final.npz")) as file:
            return Run(json.loads(Path(folder, "summary.json").read_text()), dict(file))


def difference(a: Field, b: Field) -> float:
    return float(np.abs(a - b).mean())


def at_most(value: float, bound: float) -> list[str]:
    """The cells for a measured value and its target."""
    return [f"{value:.3g}" + ("" if value <= bound else " **missed**"), f"{bound:g}"]


def large_ratio_shock(solved: Run) -> float:
    """How many cells the crossing of the mid density lies ahead of the exact shock."""
    x, rho, middle = solved.fields["x"], solved.rho, (1 + 4.48398) / 2
    i = np.nonzero(rho > middle)[0][-1]
    return float((x[i] - 0.8460) * len(x) + (rho[i] - middle) / (rho[i] - rho[i + 1]))
