# Sourced by the other scripts: functions that install what is missing.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit
command -v cargo >/dev/null || PATH="$HOME/.cargo/bin:$PATH"
# Mesa complains on stderr without one.
export XDG_RUNTIME_DIR="${XDG_RUNTIME_DIR:-${TMPDIR:-/tmp}}"

install_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "error: install your system's equivalent of these Debian packages: $*" >&2
        return 1
    fi
    local admin=()
    [ "$(id -u)" = 0 ] || admin=(sudo)
    "${admin[@]}" apt-get update -qq
    "${admin[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$@" >/dev/null
}

# Puts a Python with the given packages first on the PATH.
use_python() {
    if [ ! -x target/venv/bin/pip ]; then
        python3 -m venv target/venv || { install_packages python3-venv && python3 -m venv target/venv; }
    fi
    PATH="$PWD/target/venv/bin:$PATH"
    pip install --quiet --disable-pip-version-check "$@"
}

# Installs Mesa's software Vulkan device unless the given grp4 finds an adapter with f64.
need_adapter() {
    "$1" devices | grep '^gpu: .*f64' >/dev/null || install_packages mesa-vulkan-drivers libvulkan1
}

# Whether the `mpi` feature can be built, once Open MPI and libclang are installed where possible.
have_mpi() {
    command -v mpicc >/dev/null && ldconfig -p 2>/dev/null | grep libclang >/dev/null ||
        install_packages libopenmpi-dev openmpi-bin libclang-dev
}

# Installs the compilers that src/gpu/tests/compilers.rs calls, and names clang in CLANG.
need_shader_compilers() {
    command -v glslangValidator >/dev/null && command -v spirv-val >/dev/null ||
        install_packages glslang-tools spirv-tools
    find_clang() { command -v "${CLANG:-clang++-19}" || command -v clang++; }
    find_clang >/dev/null || install_packages clang-19 || install_packages clang
    CLANG="$(find_clang)"
    export CLANG
    command -v npm >/dev/null || install_packages nodejs npm
    [ -d target/tint/node_modules/webgpu ] ||
        npm install --prefix target/tint --silent --ignore-scripts webgpu@0.6.2
}
