#!/bin/sh
# Builds yacas-rs and registers it with Jupyter.
set -eu

usage() {
    cat <<TEXT
usage: ./install.sh                 build, and install the kernel and the console
       ./install.sh --lab           also set up JupyterLab if there is none, and open the tour
       ./install.sh --run NOTEBOOK  also run a notebook without a browser, and write HTML beside it
TEXT
}

fail() {
    echo "install.sh: $1" >&2
    exit 1
}

# Sets $jupyter to a Jupyter that has the command $1. If there is none, installs the package $2 in .venv.
find_jupyter() {
    jupyter=jupyter
    if "$jupyter" "$1" --version >/dev/null 2>&1; then
        return
    fi
    jupyter=$root/.venv/bin/jupyter
    if [ -x "$root/.venv/bin/jupyter-$1" ]; then
        return
    fi
    command -v python3 >/dev/null || fail "Python 3 is needed for Jupyter. On Debian: apt install python3 python3-venv"
    python3 -m venv "$root/.venv" || fail "Python cannot make a virtual environment. On Debian: apt install python3-venv"
    "$root/.venv/bin/pip" install --quiet "$2"
}

root=$(cd "$(dirname "$0")" && pwd)
case "$#:${1-}" in
    0: | 1:--lab) ;;
    2:--run) [ -f "$2" ] || fail "there is no notebook $2" ;;
    1:-h | 1:--help) usage && exit ;;
    *) usage >&2 && exit 2 ;;
esac

PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin
command -v cargo >/dev/null || fail "Rust 1.95 or later is needed. Get it from https://rustup.rs"
command -v cc >/dev/null || fail "a linker is needed. On Debian: apt install build-essential"
cargo build --release --locked --manifest-path "$root/Cargo.toml"
program=${CARGO_TARGET_DIR:-$root/target}/release/yacas-rs
"$program" install

bin=${XDG_BIN_HOME:-$HOME/.local/bin}
mkdir -p "$bin"
cp "$program" "$bin/yacas-rs.new" && mv "$bin/yacas-rs.new" "$bin/yacas-rs"
echo "Installed the console as $bin/yacas-rs"

case "${1-}" in
    --lab)
        find_jupyter lab jupyterlab
        cd "$root/notebooks" && exec "$jupyter" lab tour.ipynb
        ;;
    --run)
        find_jupyter nbconvert nbconvert
        exec "$jupyter" nbconvert --to html --execute "$2"
        ;;
esac
