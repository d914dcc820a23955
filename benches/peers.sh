#!/usr/bin/env bash
# Times grp4 beside PyClaw, which it installs from PyPI. The arguments go to peers.py.
set -euo pipefail
source "$(dirname "$0")/../scripts/setup.sh"

command -v gfortran >/dev/null || install_packages gfortran
use_python numpy matplotlib clawpack==5.14.0
features=()
if have_mpi; then features=(--features mpi); fi
cargo build --release --locked "${features[@]}"
python benches/peers.py "${CARGO_TARGET_DIR:-target}/release/grp4" "$@"
