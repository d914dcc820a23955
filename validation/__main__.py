"""Fill each `<!-- name -->` ... `<!-- end -->` block of the page with the table of that name."""

import re
import sys
from pathlib import Path

from . import accuracy, hard_flows
from .runs import Table

PAGE = Path("docs/validation.md")
TABLES = {table.__name__: table for module in [accuracy, hard_flows] for table in module.TABLES}


def markdown(table: Table) -> str:
    heading, *rows = table
    return "".join(f"| {' | '.join(row)} |\n" for row in [heading, ["---"] * len(heading), *rows])


def main() -> None:
    names = sys.argv[1:] or list(TABLES)
    if unknown := set(names) - set(TABLES):
        sys.exit(f"no table {', '.join(unknown)}; there are: {', '.join(TABLES)}")
    missed = []
    for name in names:
        text = markdown(TABLES[name]())
        print(f"{name}\n{text}", flush=True)
        before, after = re.split(f"(?s)(?<=<!-- {name} -->\n).*?(?=<!-- end -->)", PAGE.read_text())
        PAGE.write_text(before + text + after)
        missed += [name] * ("**missed**" in text)
    if missed:
        sys.exit(f"missed a target in: {', '.join(missed)}")


main()
