#!/usr/bin/env bash
# Type-checks grp4 for Windows and macOS, builds it for ARM Linux, and shows under qemu that NEON
# gives the bits of x86. Needs x86-64 Linux with AVX2. Installs what it lacks.
# GRP4 may name the x86 binary to compare with.
set -euo pipefail
source "$(dirname "$0")/setup.sh"

windows=x86_64-pc-windows-msvc
mac=aarch64-apple-darwin
arm=aarch64-unknown-linux-gnu
out="${CARGO_TARGET_DIR:-$PWD/target}/cross"
qemu=(qemu-aarch64 -L /usr/aarch64-linux-gnu)

command -v qemu-aarch64 >/dev/null && [ -e /usr/aarch64-linux-gnu/lib/crt1.o ] ||
    install_packages qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross

# Some crates hold C that needs Apple's or Microsoft's tools. A check links nothing, so `true`
# stands in for those, except that a Windows library must exist.
mkdir -p "$out"
cat >"$out/empty-library" <<'END'
#!/bin/sh
for word; do case $word in -out:*) : >"${word#-out:}" ;; esac; done
END
chmod +x "$out/empty-library"

settings=(
    CARGO_TARGET_DIR="$out"
    CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
    CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="${qemu[*]}"
    CC_aarch64_apple_darwin=true AR_aarch64_apple_darwin=true SDKROOT=/
    CC_x86_64_pc_windows_msvc=true AR_x86_64_pc_windows_msvc="$out/empty-library"
)
# Only grp4 is optimised: the rest is not what is compared, and would take most of the time.
options=(
    --locked
    --config profile.dev.debug=false
    --config profile.dev.opt-level=0
    --config profile.dev.package.grp4.opt-level=1
)
if ! rustup target add $windows $mac $arm; then
    echo "note: rustup did not supply the targets, so Debian's Rust builds their libraries" >&2
    dpkg -s rustc-web rust-web-src >/dev/null 2>&1 || install_packages rustc-web rust-web-src
    settings+=(RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1)
    options+=(-Zbuild-std)
fi

env "${settings[@]}" cargo check "${options[@]}" --target $windows --target $mac
env "${settings[@]}" cargo build "${options[@]}" --target $arm

if [ -z "${GRP4:-}" ]; then
    cargo build --locked
    GRP4="$out/../debug/grp4"
fi
emulated=("${qemu[@]}" "$out/$arm/debug/grp4")
# Shocks, walls, a vacuum with repeated steps, a body, viscosity, and each family of schemes.
runs=(
    "riemann-3 --cells 24"
    "riemann-3 --cells 24 --precision f32"
    "riemann-3 --cells 24 --scheme rk4-weno5"
    "riemann-3 --cells 16 --scheme grp-dg"
    "double-mach --cells 48"
    "cylinder --cells 20"
    "viscous-shock-tube --cells 24 --scheme gks4-hweno5"
    "sod --cells 60 --set initial.1.u=-20 --set initial.2.u=20"
    "sod --cells 60 --set initial.1.u=-20 --set initial.2.u=20 --precision f32"
)
status=0
for run in "${runs[@]}"; do
    read -ra arguments <<<"run $run --steps 20 --set output.plot=[{size=300}] --overwrite --quiet"
    "$GRP4" "${arguments[@]}" --backend cpu --out "$out/x86" >/dev/null
    "${emulated[@]}" "${arguments[@]}" --simd neon --out "$out/neon" >/dev/null
    if cmp --quiet "$out"/{x86,neon}/final.npz; then
        echo "same bits: $run"
    else
        echo "DIFFERENT: $run"
        status=1
    fi
done
env "${settings[@]}" cargo test "${options[@]}" --target $arm --lib numerics::lanes
exit $status
