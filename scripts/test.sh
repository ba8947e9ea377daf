#!/usr/bin/env bash
# Sets up .venv if need be, then runs the tests. Arguments go to pytest.
# --quick runs a subset in under a minute, and --sample a wider one; tests/conftest.py says which.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
scripts/setup.sh dev
export PATH="$PWD/.venv/bin:$PATH"
python -m compileall -qq src || true # for the many processes that the tests start
export OPENBLAS_NUM_THREADS=1 # each core has a test of its own
exec python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal "$@"
