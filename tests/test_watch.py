"""`--watch` in a real window, on an X server of the test's own."""

import json
import os
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import ImageGrab

RUN = "run implosion --cells 48 --t-end 1e6 --backend cpu --threads 1 --watch --out a"


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def xdotool(*arguments):
    return subprocess.run(["xdotool", *arguments], capture_output=True, text=True).stdout.strip()


def screen():
    return np.array(ImageGrab.grab(xdisplay=os.environ["DISPLAY"]))


def changes():
    before = screen()
    time.sleep(1)
    return not np.array_equal(before, screen())


@pytest.fixture
def watched(grp4, monkeypatch):
    """The X server and a run, once its window has the keyboard."""
    server = subprocess.Popen(
        ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "1000x800x24"],
        stdout=subprocess.PIPE,
        text=True,
    )
    monkeypatch.setenv("DISPLAY", f":{server.stdout.readline().strip()}")
    with open("log", "w") as log:
        run = subprocess.Popen([os.environ["GRP4"], *RUN.split()], stderr=log)
    try:
        xdotool(
            "windowfocus",
            "--sync",
            wait_for(lambda: xdotool("search", "--onlyvisible", "--name", "grp4")),
        )
        yield server, run
    finally:
        run.kill()
        server.terminate()
        run.wait()
        server.wait()


def goes_on(run):
    wait_for(lambda: "the window was closed; the run goes on" in Path("log").read_text())
    run.terminate()
    run.wait()
    return json.loads(Path("a/summary.json").read_text())["status"] == "interrupted"


def test_the_keys_pause_change_the_field_save_and_close(watched):
    wait_for(changes)
    xdotool("key", "space")
    wait_for(lambda: not changes())
    density = screen()
    assert len(np.unique(density.reshape(-1, 3), axis=0)) > 200
    xdotool("key", "f")
    wait_for(lambda: not np.array_equal(density, screen()))
    xdotool("key", "s")
    wait_for(Path("a/watch_001_pressure.png").exists)
    xdotool("key", "q")
    assert goes_on(watched[1])


def test_the_run_outlives_its_display(watched):
    server, run = watched
    wait_for(changes)
    server.terminate()
    assert goes_on(run)


def test_with_no_display_it_says_so_and_goes_on(grp4, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    assert "no display" in grp4(f"{RUN} --steps 0")
