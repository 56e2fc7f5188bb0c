#!/usr/bin/env bash
# Gives Debian 12 a Rust toolchain with the wasm32-unknown-unknown target where
# `rustup target add` cannot reach its server. Needs root; safe to run again.
set -euo pipefail

target=wasm32-unknown-unknown
libdir=/usr/lib/rustlib/$target/lib
hostbin=/usr/lib/rustlib/$(uname -m)-unknown-linux-gnu/bin
packages=(rustc-web cargo-web rust-web-src rust-web-clippy rustfmt-web)

apt_install() {
    dpkg -s "$@" >/dev/null 2>&1 && return
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
}

# Debian ships the standard library's source but no wasm build of it.
build_std() {
    local scratch
    scratch=$(mktemp -d)
    mkdir "$scratch/src"
    : >"$scratch/src/lib.rs"
    printf '[package]\nname = "empty"\nversion = "0.0.0"\nedition = "2021"\n' >"$scratch/Cargo.toml"
    (
        cd "$scratch"
        RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR=target CARGO_PROFILE_RELEASE_PANIC=abort \
            RUSTFLAGS="-Zforce-unstable-if-unmarked -Cembed-bitcode=yes" \
            /usr/bin/cargo build --release --target $target -Zbuild-std=std,panic_abort
    )
    rm -rf "$libdir" "$scratch"/target/$target/release/deps/libempty-*
    mkdir -p "$libdir"
    cp "$scratch"/target/$target/release/deps/*.{rlib,rmeta} "$libdir"
    /usr/bin/rustc --version >"$libdir/built-by"
    rm -rf "$scratch"
}

{
    apt_install "${packages[@]}"
    llvm=$(/usr/bin/rustc -vV | sed -n 's/^LLVM version: \([0-9]*\).*/\1/p')
    apt_install "lld-$llvm"
    mkdir -p "$hostbin"
    ln -sf "/usr/bin/lld-$llvm" "$hostbin/rust-lld"
    [[ $(cat "$libdir/built-by" 2>/dev/null) == "$(/usr/bin/rustc --version)" ]] || build_std
} >&2
