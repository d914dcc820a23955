"""The tutorial's commands, as it prints them."""

import os
import re
import subprocess
import sys
from pathlib import Path

PAGE = Path(__file__).parent.parent / "docs/tutorial.md"


def test_every_command_works_and_every_named_result_appears(tmp_path):
    text = PAGE.read_text()
    folders = [Path(os.environ["GRP4"]).parent, Path(sys.executable).parent, os.environ["PATH"]]
    environment = os.environ | {"PATH": os.pathsep.join(map(str, folders)), "DISPLAY": ""}
    for language, block in re.findall(r"(?s)```(\w+)\n(.*?)```", text):
        if language == "toml":
            with open(tmp_path / "wedge.toml", "a") as case:
                case.write(block)
        else:
            program = {"sh": ["bash", "-ec"], "python": ["python", "-c"]}[language]
            subprocess.run([*program, block], cwd=tmp_path, env=environment, check=True)
    results = re.findall(r"`(out/\S+)`", text)
    assert results and [name for name in results if not (tmp_path / name).exists()] == []
