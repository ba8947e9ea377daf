"""Runs the real workflow in a subprocess, and looks at what it leaves."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import warm

ROOT = Path(__file__).parents[1]
BIN = Path(sys.executable).parent
ENVIRONMENT = os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"}
SNAKEMAKE = [str(BIN / "snakemake"), "--snakefile", str(ROOT / "Snakefile")]
FEW = {warm.FEW_STUDIES: "1"}  # an `env` that leaves out all built-in studies but two

needs_latex = pytest.mark.skipif(
    not all(map(shutil.which, ("latexmk", "pdflatex", "pdftotext"))),
    reason="needs LaTeX: apt-get install latexmk texlive-latex-recommended poppler-utils",
)

STUDY = """\
runs: 300
tables:
  - id: groups
    title: Two groups
    family: manova
    fixed: {m: 2, sizes: [40, 60], B: 200}
    grid: {sigmas: [[1, 1], [3, 1]]}
  - id: slopes
    family: wls
    fixed: {n: 40, p: 3, B: 50}
"""
TABLES = ("table-groups", "table-slopes")


def call(command, cwd, *, ok=True, env=None):
    """The command's output, both streams together."""
    done = subprocess.run(
        list(map(str, command)),
        cwd=cwd,
        env=ENVIRONMENT | (env or {}),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=400,
    )
    assert (done.returncode == 0) == ok, done.stdout
    return done.stdout


def quickly(command, cwd, *, ok=True, env=None):
    """As `call`, for `snakemake` or `waldboot`, without the seconds that they take to start."""
    status, output = warm.call(list(map(str, command)), cwd, ENVIRONMENT | (env or {}), 400)
    assert (status == 0) == ok, output
    return output


def snakemake(cwd, *arguments, cores=2, **options):
    return quickly([*SNAKEMAKE, "--cores", cores, *arguments], cwd, **options)


def waldboot(cwd, *arguments, **options):
    return quickly([BIN / "waldboot", *arguments], cwd, **options)


def run_study(folder, *config, text=None, targets=(), env=None, **options):
    """Write `text` as the folder's study, unless it has one, and run it with few built-in ones."""
    file = folder / "study.yaml"
    if text or not file.exists():
        folder.mkdir(exist_ok=True)
        file.write_text(text or STUDY)
    options["env"] = (env or {}) | FEW
    return snakemake(folder, *targets, "--config", "study=study.yaml", *config, **options)


def run_tables(folder, *config, **options):
    """The tables of `STUDY` without the reports, which take longer than all the rest."""
    return run_study(folder, *config, targets=TABLES, **options)


def typeset(fragment, folder, options="", preamble=""):
    """The text of an article that holds a fragment of LaTeX, all of which must fit its pages."""
    (folder / "paper.tex").write_text(
        rf"\documentclass[{options}]{{article}}{preamble}\begin{{document}}{fragment}\end{{document}}"
    )
    for _ in range(2):
        log = call(["pdflatex", "-halt-on-error", "paper.tex"], folder)
    assert not re.findall("(?:Overfull|Float too large).*", log)
    return call(["pdftotext", "-layout", "paper.pdf", "-"], folder)


def edit(file, old, new):
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))


def tables(folder):
    found = {file.name: file.read_text() for file in folder.glob("results/tables/*.csv")}
    assert found
    return found


def chunks(folder):
    """Each chunk, with what would change if it were written again."""
    return {
        file.relative_to(folder): (file.stat().st_ino, file.stat().st_mtime_ns)
        for file in sorted(folder.glob("results/cells/**/*.parquet"))
    }


def copy_project(destination):
    """The files that a clone would have, and the compiled modules, which save seconds."""

    def litter(folder, names):
        made = {
            ROOT: {"results", "logs", "build", "dist"},
            ROOT / "reports": set(names) - {"templates"},
        }
        return made.get(Path(folder), set()) | {name for name in names if name.startswith(".")}

    return shutil.copytree(ROOT, destination, ignore=litter)
