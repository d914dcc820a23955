#!/usr/bin/env bash
# Formatting, lints and all tests. Installs what it lacks.
set -euo pipefail
source "$(dirname "$0")/setup.sh"

use_python ruff mypy numpy matplotlib pyvista pytest
ruff check
ruff format --check
mypy

cargo fmt --check
cargo clippy --locked --all-targets -- -D warnings
features=()
if have_mpi; then
    features=(--features mpi)
    cargo clippy --locked --all-targets "${features[@]}" -- -D warnings
else
    echo "warning: Open MPI could not be installed, so the MPI build is not tested" >&2
fi

export GRP4="${CARGO_TARGET_DIR:-$PWD/target}/debug/grp4"
cargo test --locked "${features[@]}" --no-run
need_adapter "$GRP4"
need_shader_compilers
cargo test --locked "${features[@]}"

command -v Xvfb >/dev/null && command -v xdotool >/dev/null || install_packages xvfb xdotool libxcursor1
pytest --quiet
