#!/usr/bin/env bash
# Rewrites requirements.lock from pyproject.toml. Needs uv; pass --upgrade to move the pins.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
    --no-annotate --custom-compile-command scripts/lock.sh --quiet -o requirements.lock "$@"
