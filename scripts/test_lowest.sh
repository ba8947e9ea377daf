#!/usr/bin/env bash
# Runs a sample of the tests and one whole workflow with each dependency at its lower bound in
# pyproject.toml, in build/lowest/.venv. Arguments go to pytest, in place of those tests.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
scripts/setup.sh dev
root=$PWD
python=$root/.venv/bin/python
mkdir -p build/lowest

# Exact pins fail on a bound that cannot be met, which uv's lowest-direct would raise in silence.
"$python" - >build/lowest/requirements.lock <<'END'
import re, tomllib
wanted = tomllib.load(open("pyproject.toml", "rb"))["project"]["dependencies"]
bounds = dict(re.match(r"([\w-]+)[>=]=([\d.]+)", each).groups() for each in wanted)
print(*(f"{name}=={bound}" for name, bound in bounds.items()), sep="\n")
END
(
    cd build/lowest
    "$python" -m venv --clear --without-pip .venv
    unset PYTHONDONTWRITEBYTECODE
    PATH="$PATH:$root/.venv/.uv/bin" "$python" "$root/scripts/install.py" "${root}[dev]"
)

run_tests() {
    OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE= build/lowest/.venv/bin/python -m pytest \
        --numprocesses auto --maxprocesses 4 --dist worksteal "$@"
}
if (($#)); then
    run_tests "$@"
else
    run_tests --sample
    run_tests tests/cli/test_main.py tests/workflow/test_comparison.py
fi
