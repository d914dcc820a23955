"""The pictures of docs/, which grp4 draws. They are only set side by side and made small here."""

import shlex
from pathlib import Path

from PIL import Image

from .runs import Run, grp4


def drawn(solved: Run, title: str, options: str) -> Image.Image:
    source, target = (shlex.quote(str(solved.path(name))) for name in ["final.npz", "drawn.png"])
    grp4(f"plot {source} --out {target} --title {shlex.quote(title)} {options}")
    return Image.open(solved.path("drawn.png")).copy()


def save(name: str, panels: list[Image.Image], columns: int = 1, colours: int = 256) -> None:
    width, height = (max(panel.size[axis] for panel in panels) for axis in [0, 1])
    sheet = Image.new("RGB", (columns * width, -(-len(panels) // columns) * height), "white")
    for n, panel in enumerate(panels):
        sheet.paste(panel, (n % columns * width, n // columns * height))
    Path("docs/images").mkdir(exist_ok=True)
    reduced = sheet.quantize(
        colours, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE
    )
    reduced.save(f"docs/images/{name}.png", optimize=True)
