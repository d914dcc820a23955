#!/usr/bin/env bash
# Formatting, lints and all tests. Installs what it lacks.
set -euo pipefail
source "$(dirname "$0")/setup.sh"

use_python ruff mypy numpy matplotlib
ruff check
ruff format --check
mypy

cargo fmt --check
cargo clippy --locked --all-targets -- -D warnings
cargo test --locked --no-run
need_adapter "${CARGO_TARGET_DIR:-target}/debug/grp4"
cargo test --locked
