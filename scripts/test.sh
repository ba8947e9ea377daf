#!/usr/bin/env bash
# Sets up .venv if need be, then runs the tests. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
scripts/setup.sh dev
export PATH="$PWD/.venv/bin:$PATH"
exec python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal "$@"
