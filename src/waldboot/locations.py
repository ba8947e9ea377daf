"""Where the workflow's own files are: inside an installed wheel, or else in the checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_BUNDLED = _PACKAGE / "_workflow"

ROOT = _BUNDLED if _BUNDLED.is_dir() else _PACKAGE.parents[1]
SNAKEFILE = ROOT / "Snakefile"
CONFIG = ROOT / "config" / "config.yaml"
STUDIES = ROOT / "config" / "studies"
PUBLISHED = ROOT / "config" / "published"
TEMPLATES = ROOT / "reports" / "templates"
