#!/usr/bin/env bash
# Repeats the runs behind docs/, and rewrites its tables and pictures.
# Arguments name the tables to redo; the default is all.
set -euo pipefail
source "$(dirname "$0")/setup.sh"

use_python numpy matplotlib
cargo build --release --locked
export GRP4="${CARGO_TARGET_DIR:-$PWD/target}/release/grp4"
need_adapter "$GRP4"
python -m validation "$@"
