#!/usr/bin/env bash
# Makes .venv from the lock file, unless it is up to date. `setup.sh dev` adds the test tools,
# and `setup.sh docs` those that build the site.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

extra=${1:-}
stamp=.venv/.installed${extra:+-$extra}
state=$({ pwd -P; cat requirements.lock pyproject.toml; } | cksum)
[[ -x .venv/bin/python && -f $stamp && $(<"$stamp") == "$state" ]] && exit

# A virtual environment holds absolute paths, so one that has been moved is made again.
home=$(cat .venv/.home 2>/dev/null || pwd -P)
python=.venv/bin/python
if [[ ! -x $python || $home != "$(pwd -P)" ]]; then
    found=
    for python in ${PYTHON:+"$PYTHON"} python3 python3.11 python3.12 python3.13 python3.14 python; do
        if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            found=yes
            break
        fi
    done
    if [[ -z $found ]]; then
        echo "waldboot needs Python 3.11 or later. Put one on PATH, or set PYTHON." >&2
        exit 1
    fi
    "$python" -m venv --clear --without-pip .venv
fi
pwd -P >.venv/.home

echo "Installing waldboot into .venv" >&2
"$python" scripts/install.py ".${extra:+[$extra]}"
echo "$state" | tee .venv/.installed >"$stamp"
