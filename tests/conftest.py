"""Tests that need other programs: numpy, pyvista, Pillow and an X server. GRP4 names the binary."""

import os
import shlex
import subprocess

import pytest


@pytest.fixture
def grp4(tmp_path, monkeypatch):
    """Runs grp4 in a temporary folder, and returns all that it printed."""
    monkeypatch.chdir(tmp_path)

    def run(arguments, status=0):
        command = [os.environ["GRP4"], *shlex.split(arguments)]
        process = subprocess.run(command, capture_output=True, text=True)
        assert process.returncode == status, process.stderr
        return process.stdout + process.stderr

    return run
