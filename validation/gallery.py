"""A small picture of every built-in case."""

import os
import re
import subprocess

from PIL import Image

from .pictures import drawn, save
from .runs import Table, run

# A 2-D case runs on at most about this many cells.
MOST_CELLS = 160**2


def gallery() -> Table:
    listing = subprocess.check_output([os.environ["GRP4"], "cases"], text=True)
    sheets: dict[str, list[Image.Image]] = {"riemann": [], "2-d": [], "1-d": []}
    yield ["Case", "Its own grid", "Title"]
    for name, nx, ny, title in re.findall(
        r"(?m)^(\S+) +(\d+)(?: x (\d+))? +t = \S+ +(.*)", listing
    ):
        shrink = min(1, MOST_CELLS / (int(nx) * int(ny or 1))) ** 0.5
        cells = "x".join(str(round(int(count) * shrink)) for count in (nx, ny) if count)
        sheet = "riemann" if name.startswith("riemann") else "2-d" if ny else "1-d"
        options = "--size 400x340" + " --levels 0" * bool(ny)
        sheets[sheet].append(drawn(run(f"{name} --cells {cells}"), name, options))
        yield [f"`{name}`", f"{nx} x {ny}" if ny else nx, title]
    for sheet, panels in sheets.items():
        save(f"gallery-{sheet}", panels, 4, 16 if sheet == "1-d" else 256)


TABLES = [gallery]
