"""Sphinx's settings for the site, which scripts/docs.sh builds.

The source folder is the whole clone, so a link means the same on the site as among the plain files.
"""

import re
import shutil
from pathlib import Path

from sphinx.application import Sphinx

import waldboot

project = "waldboot"
release = waldboot.__version__
root_doc = "README"
include_patterns = ["README.md", "docs/*.md", "config/**.md"]
exclude_patterns = [".*", "build", "logs", "reports", "results", "src", "tests"]

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_heading_anchors = 4
smartquotes_action = "D"  # dashes alone, so that a quoted option can be copied
default_role = "literal"
autodoc_typehints = "none"  # the docstrings say in words what each parameter takes
autodoc_member_order = "bysource"
autodoc_class_signature = "separated"
autodoc_default_options = {"exclude-members": "__init__, __new__, model_config"}
napoleon_custom_sections = [("Attributes", "params_style")]  # several may share one description
napoleon_use_param = False
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"waldboot {release}"
html_copy_source = False
html_show_copyright = False
html_show_search_summary = False  # a browser may not fetch excerpts from local files


def add_navigation(app: Sphinx, name: str, source: list[str]) -> None:
    """The README's table of pages is the site's menu, so a page that it lacks fails the build."""
    if name != root_doc:
        return
    for part, links in re.findall(r"^\| (.*?) \| (\[.*) \|$", source[0], re.MULTILINE):
        pages = re.findall(r"\]\((\S+)\.md\)", links)
        source[0] += "\n".join(["\n```{toctree}", ":hidden:", f":caption: {part}", *pages, "```\n"])


def add_front_page(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        shutil.copy(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app: Sphinx) -> None:
    app.connect("source-read", add_navigation)
    app.connect("build-finished", add_front_page)
