#!/usr/bin/env bash
# Sets up .venv if need be, then runs `snakemake ARGS...` in the current folder.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
"$root/scripts/setup.sh"
export PATH="$root/.venv/bin:$PATH"
WALDBOOT_PROGRAM=$0 exec python -P -m waldboot run "$@"
