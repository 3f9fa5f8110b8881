#!/bin/sh
# Sets up what the tests need, and runs them all. Arguments go to pytest.
set -eu
cd "$(dirname "$0")"

[ -x .venv/bin/pip ] || python3 -m venv .venv
.venv/bin/pip install --quiet --requirement tests/requirements.txt
cargo test --locked --lib
cargo build --release --locked
.venv/bin/pytest -ra "$@"
