#!/usr/bin/env bash
# Rewrites the font that the HTML report embeds for its formulas: the part of Latin Modern Math that
# they can need. Give the font's file; on Debian it comes with the package fonts-lmodern.
set -euo pipefail
font=$(realpath "$1")
cd "$(dirname "${BASH_SOURCE[0]}")/.."

letters=20-7E,391-3C9,3D1,3D5,3F5,210E,1D434-1D467,1D6E2-1D71B
accents=AF,2C6,2DC,302-305,203E
signs=B1,B7,D7,2016,2026,2032,2192,2208,220F,2211,2212,2217,221A,221E,2223,223C,2248,2260,2264,2265
signs+=,2297,22A4,22C5,22EF,2308-230B
.venv/bin/pyftsubset "$font" --unicodes="$letters,$accents,$signs" --layout-features=ssty \
    --name-IDs='*' --no-hinting --desubroutinize --flavor=woff --output-file=reports/templates/math.woff
