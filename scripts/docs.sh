#!/usr/bin/env bash
# Builds the manual as a site, build/site/index.html. A broken link or anchor makes it fail.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
scripts/setup.sh docs
rm -rf build/site
.venv/bin/python -m sphinx --quiet --fail-on-warning --conf-dir docs . build/site
echo "The site is build/site/index.html"
