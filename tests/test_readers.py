"""The files of a run, read back by the programs that users read them with."""

import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import pyvista
from PIL import Image, ImageSequence

# Averages of linear data are their centre values, apart from the kinetic energy in p.
CASE = """
title = "a < b & c"
gas = { gamma = 1.4, R = 2 }
domain = { x = [1, 4], y = [-1, 1], cells = [30, 10] }
time.end = 0.04
solid = [{ where = "x > 3.5 and y > 0.6" }]
initial = [{ rho = 2, u = "0.1*y", v = "0.3*x", p = "1 + x" }]
boundary.all = "open"
[output]
times = [0, 0.01, 0.03]
vtk = true
history_every = 1
probes = [[1.52, 0.33]]
plot = [{ format = "svg" }, { cut = [1, 0.3, 4, 0.3], format = "csv" }]
"""


def table(name):
    return np.genfromtxt(name, delimiter=",", names=True)


def solve(grp4):
    Path("case.toml").write_text(CASE)
    grp4("run case.toml --backend cpu --out a")


def test_numpy_finds_the_fields_the_right_way_up(grp4):
    solve(grp4)
    first = np.load("a/frame_0001.npz")
    x, y = np.meshgrid(np.arange(30) * 0.1 + 1.05, np.arange(10) * 0.2 - 0.9)
    assert (first["t"], first["gamma"], first["R"]) == (0, 1.4, 2)
    np.testing.assert_allclose([first["u"], first["v"]], [0.1 * y, 0.3 * x], atol=1e-14)
    np.testing.assert_allclose(np.meshgrid(first["x"], first["y"]), [x, y], atol=1e-14)
    np.testing.assert_array_equal(first["solid"], (x > 3.5) & (y > 0.6))


def test_pyvista_finds_the_same_values_places_and_times(grp4):
    solve(grp4)
    series = pyvista.get_reader("a/series.pvd")
    assert series.time_values == [0, 0.01, 0.03, 0.04]
    for t, stem in [(0.01, "frame_0002"), (0.04, "final")]:
        series.set_active_time_value(t)
        image, fields = series.read()[0], np.load(f"a/{stem}.npz")
        centres = np.reshape(np.meshgrid(fields["x"], fields["y"]), (2, -1)).T
        np.testing.assert_allclose(image.cell_centers().points[:, :2], centres, atol=1e-6)
        for name in ["rho", "p", "solid"]:
            np.testing.assert_array_equal(image[name], fields[name].ravel())
        np.testing.assert_array_equal(image["velocity"].T[:2], [fields[k].ravel() for k in "uv"])
        assert image.field_data["TimeValue"] == [t]
    written = {path: path.read_bytes() for path in Path("a").glob("*.[vp][tv][id]")}
    for path in written:
        path.unlink()
    grp4("export a")
    assert len(written) == 5 and written == {path: path.read_bytes() for path in written}


def test_a_1d_result_is_a_table_and_a_line(grp4):
    grp4("run sod --vtk --backend cpu --out a")
    fields, rows = np.load("a/final.npz"), table("a/final.csv")
    for name in ["x", "rho", "u", "p"]:
        np.testing.assert_array_equal(rows[name], fields[name])
    np.testing.assert_array_equal(pyvista.read("a/final.vti")["rho"], fields["rho"])


def test_a_cut_has_the_derived_fields(grp4):
    solve(grp4)
    grp4("plot a/frame_0001.npz --cut 1.2,-0.8,3.9,0.88 --out cut.csv")
    rows = table("cut.csv")
    assert np.isnan(rows["rho"][-1])
    rows = rows[rows["x"] < 3.4]
    x, y = rows["x"], rows["y"]
    p, speed = 1 + x, np.hypot(0.1 * y, 0.3 * x)
    np.testing.assert_allclose(rows["distance"], np.hypot(x - 1.2, y + 0.8))
    np.testing.assert_allclose(rows["vorticity"], 0.3 - 0.1)
    np.testing.assert_allclose(rows["schlieren"], 0, atol=1e-12)
    # Interpolating a curved field is off by h^2/8 of its second derivative, which is under 1.
    for name, expected in [
        ("velocity", speed),
        ("mach", speed / np.sqrt(1.4 * p / 2)),
        ("temperature", p / 4),
        ("entropy", np.log(p / 2**1.4) / 0.4),
    ]:
        np.testing.assert_allclose(rows[name], expected, atol=0.1**2 / 8)
    np.testing.assert_allclose(table("a/density_cut.csv")["p"], np.load("a/final.npz")["p"][6])


def test_probes_and_totals_follow_the_run(grp4):
    solve(grp4)
    last, probes, history = np.load("a/final.npz"), table("a/probes.csv"), table("a/history.csv")
    np.testing.assert_array_equal(probes["step"], np.arange(len(history)))
    assert (probes["t"][-1], probes["p"][-1]) == (0.04, last["p"][6, 5])
    np.testing.assert_allclose(history["mass"][-1], last["rho"][~last["solid"]].sum() * 0.02)


def test_an_svg_is_xml_with_its_title(grp4):
    solve(grp4)
    drawing = ElementTree.parse("a/density.svg").getroot()
    assert "a < b & c" in [text.text for text in drawing.findall("{*}text")]
    assert len(drawing.findall("{*}path")) > 20


def frames_of(path):
    return [
        np.array(frame.convert("RGB"), float) for frame in ImageSequence.Iterator(Image.open(path))
    ]


@pytest.mark.parametrize("field", ["density", "schlieren", "vorticity"])
def test_a_gif_shows_what_the_png_film_does(grp4, field):
    grp4(f"run riemann-3 --cells 24 --frames 2 --film=gif --set output.plot.field={field} --out a")
    grp4(f"plot a --field {field} --title x --out b.png")
    grp4(f"plot a --field {field} --title x --out b.gif")
    exact, gif = frames_of("b.png"), frames_of("b.gif")
    assert len(frames_of(f"a/{field}_film.gif")) == len(gif) == 3
    # A step of 256 colours along the bar, which is about 500 long in RGB, and as much for shades.
    assert np.abs(np.array(gif) - exact).mean() < 4


def test_an_mp4_plays_and_needs_ffmpeg(grp4, monkeypatch, tmp_path):
    ffmpeg, ffprobe = shutil.which("ffmpeg"), shutil.which("ffprobe")

    def decoded(path, entries):
        options = f"-v error -count_frames -of csv=p=0 -show_entries stream={entries}"
        return subprocess.check_output([ffprobe, *options.split(), path], text=True).strip()

    monkeypatch.setenv("PATH", str(tmp_path))
    run = "run sod --frames 3 --film=mp4 --backend cpu --out a"
    assert "needs ffmpeg" in grp4(run, status=2)
    (tmp_path / "ffmpeg").symlink_to(ffmpeg)
    grp4(run)
    grp4("plot a --size 501x333 --out odd.mp4")
    assert decoded("a/density_film.mp4", "nb_read_frames") == "4"
    assert decoded("odd.mp4", "width,height") == "502,334"


def test_the_schlieren_bar_shows_all_its_shades(grp4):
    grp4("run riemann-3 --cells 24 --backend cpu --set output.plot.field=schlieren --out a")
    grey = np.array(Image.open("a/schlieren.png").convert("L"))[120:1100, -220:]
    bar = grey[:, np.abs(np.diff(grey.astype(int), axis=0)).max(axis=0) < 8]
    bar = bar[:, bar.std(axis=0).argmax()]
    assert bar.min() < 20 and bar.max() > 240 and 0.3 < (bar < 128).mean() < 0.6


def test_a_film_keeps_one_colour_range(grp4):
    grp4("run riemann-3 --cells 24 --frames 4 --film --backend cpu --out a")
    film, frames = Image.open("a/density_film.png"), []
    for n in range(film.n_frames):
        film.seek(n)
        frames.append(np.array(film))
    assert len(frames) == 5 and not np.array_equal(frames[0][200:], frames[3][200:])
    # The colour bar and its labels.
    assert all(np.array_equal(frame[100:, -130:], frames[0][100:, -130:]) for frame in frames)


def test_a_picture_has_x_to_the_right_and_y_up(grp4):
    grp4("run riemann-3 --cells 20 --steps 0 --set initial.1.rho=9 --set initial.2.rho=5 --out a")
    grp4("plot a/final.npz --colours grey --levels 0")
    shades = np.array(Image.open("a/final.png").convert("L"))
    assert shades[350, 850] > shades[350, 350] > shades[850, 850] > shades[850, 350]


def test_a_resumed_run_keeps_an_exported_series_up(grp4):
    grp4("run sod --t-end 0.1 --frames 1 --backend cpu --out a")
    grp4("export a")
    grp4("resume a --t-end 0.2")
    assert pyvista.get_reader("a/series.pvd").time_values == [0, 0.1, 0.2]


@pytest.mark.parametrize("case", ["riemann-3 --cells 256", "sod --cells 256"])
def test_paraview_gets_the_cells_of_each_level(grp4, case):
    grp4(f"run {case} --adapt --steps 9 --frames 1 --t-end 0.001 --vtk --out a")
    fields = np.load("a/final.npz")
    for _ in ["as written", "as exported"]:
        mesh = pyvista.read("a/final.vtu")
        dimensions, cells = fields["rho"].ndim, fields["rho"].size
        sizes = mesh.compute_cell_sizes()[["Length", "Area"][dimensions - 1]]
        assert mesh["level"].min() == 0 and mesh["level"].max() > 1
        np.testing.assert_allclose(sizes * cells, 2.0 ** (dimensions * mesh["level"]))
        np.testing.assert_allclose(sizes.sum(), 1)
        np.testing.assert_allclose(sizes @ mesh["rho"], fields["rho"].mean())
        places = (mesh.cell_centers().points[:, :dimensions] * 256).astype(int)
        at = tuple(places.T[::-1])
        assert (fields["level"][at] == mesh["level"]).all()
        assert (fields["p"][at] == mesh["p"])[mesh["level"] == 0].all()
        assert pyvista.get_reader("a/series.pvd").read()[0].n_cells < cells
        Path("a/final.vtu").unlink()
        grp4("export a")


def test_export_keeps_levels_that_the_saved_arrays_lack(grp4):
    grp4("run riemann-3 --cells 128 --adapt --steps 2 --vtk --set output.level=2 --out a")
    written = Path("a/final.vtu").read_bytes()
    grp4("export a")
    assert Path("a/final.vtu").read_bytes() == written
