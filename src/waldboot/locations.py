"""Where the workflow's own files are: inside an installed wheel, or else in the checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
_BUNDLED = PACKAGE / "_workflow"

ROOT = _BUNDLED if _BUNDLED.is_dir() else PACKAGE.parents[1]
SNAKEFILE = ROOT / "Snakefile"
CONFIG = ROOT / "config" / "config.yaml"
STUDIES = ROOT / "config" / "studies"
PUBLISHED = ROOT / "config" / "published"
EXAMPLES = ROOT / "examples"
TEMPLATES = ROOT / "reports" / "templates"

PROGRAM_VARIABLE = "WALDBOOT_PROGRAM"
"""Holds the command that started Snakemake, one word to a line, unless it was started directly."""
