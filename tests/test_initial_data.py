"""Initial data from files that numpy wrote."""

import json
from pathlib import Path

import numpy as np
import pytest

X, Y = np.meshgrid((np.arange(12) + 0.5) / 12, (np.arange(8) + 0.5) / 8)
FIELDS = {"rho": 1 + X + 3 * (Y > 0.5), "u": Y, "v": -X * Y, "p": 2 - X}
START = "run riemann-3 --backend cpu --steps 0 --out a"


def totals(folder, when):
    found = json.loads(Path(folder, "summary.json").read_text())["totals"][when]
    return [found[key] for key in ["mass", "momentum_x", "momentum_y", "energy"]]


@pytest.mark.parametrize("save", [np.savez, np.savez_compressed])
@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("kind", ["<f8", "<f4", ">f8"])
def test_every_layout_gives_the_values(grp4, save, order, kind):
    fields = {name: np.array(values, kind, order=order) for name, values in FIELDS.items()}
    save("data.npz", **fields)
    grp4(f"{START} --cells 12x8 --initial data.npz")
    for name, values in fields.items():
        np.testing.assert_allclose(np.load("a/final.npz")[name], values, rtol=1e-14)


@pytest.mark.parametrize("cells", ["7x5", "60x60", "37x101", "60x60 --scheme grp-dg"])
def test_a_result_moves_to_another_grid_with_its_totals(grp4, cells):
    grp4("run riemann-3 --cells 30 --backend cpu --out a")
    before = totals("a", "final")
    grp4(f"{START} --cells {cells} --initial a/final.npz")
    np.testing.assert_allclose(totals("a", "initial"), before, rtol=1e-13)
    grp4("resume a --steps 5")


def test_refining_smooth_data_has_second_order(grp4):
    errors = []
    for cells in [64, 128]:
        for name, options in [
            ("a", cells),
            ("b", 4 * cells),
            ("c", f"{4 * cells} --initial a/final.npz"),
        ]:
            grp4(f"run vortex --backend cpu --steps 0 --cells {options} --out {name}")
        errors.append(np.abs(np.load("b/final.npz")["rho"] - np.load("c/final.npz")["rho"]).mean())
    assert np.log2(errors[0] / errors[1]) > 1.9


def test_later_entries_paint_over_a_part_of_the_file(grp4):
    np.savez("data.npz", x=X[0], y=Y[:, 0], vx=X, **FIELDS)
    painted = '--set \'initial=[{file="data.npz"}, {where="y < 0.25", rho=7}]\''
    Path("case.toml").write_text(
        """gas.gamma = 1.4
        domain = { x = [0.5, 1], y = [0, 1], cells = [6, 8] }
        time.end = 1
        boundary.all = "open"
        """
    )
    assert "not used: vx" in grp4(f"run case.toml --steps 0 --backend cpu --out a {painted}")
    expected = np.where(Y < 0.25, 7, FIELDS["rho"])[:, 6:]
    np.testing.assert_allclose(np.load("a/final.npz")["rho"], expected)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"p": np.where((X > 0.9) & (Y < 0.1), np.nan, 1)}, "p[0, 11] is NaN"),
        ({"rho": -X}, "positive"),
        ({"u": X.T}, "unlike `rho`"),
        ({"p": X + 1j}, "float32 or float64"),
        ({"x": X[0] ** 2}, "equal steps"),
        ({"x": X[0] / 2}, "does not cover"),
        ({"x": Y[:, 0]}, "(ny, nx)"),
        ({"rho": X[0]}, "1-D"),
    ],
)
def test_bad_data_are_named(grp4, change, words):
    np.savez("data.npz", **FIELDS | change)
    assert words in grp4(f"{START} --cells 8 --initial data.npz", status=2)


def test_a_damaged_file_is_refused(grp4):
    np.savez("data.npz", **FIELDS)
    whole = Path("data.npz").read_bytes()
    for damaged in [whole[:900], whole[:400] + b"\x01" + whole[401:]]:
        Path("data.npz").write_bytes(damaged)
        assert "data.npz" in grp4(f"{START} --cells 8 --initial data.npz", status=2)


def test_the_state_inside_an_old_body_does_not_leak_into_the_gas(grp4):
    solid = np.hypot(X - 0.5, Y - 0.5) < 0.3
    np.savez("data.npz", rho=np.where(solid, 9, 1), p=X * 0 + 1, solid=solid)
    grp4(f"{START} --cells 60 --initial data.npz --set 'solid.where=hypot(x - 0.5, y - 0.5) < 0.3'")
    last = np.load("a/final.npz")
    np.testing.assert_allclose(last["rho"][~last["solid"]], 1)
    assert "has none" in grp4(f"{START} --cells 60 --initial data.npz")


def test_transposed_data_get_a_warning(grp4):
    np.savez("data.npz", **FIELDS)
    assert "transposed" in grp4(f"{START} --cells 8x12 --initial data.npz")
