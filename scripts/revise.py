"""Lets today's code take over the stored runs, provided that it gives the released digits.

Usage: .venv/bin/python scripts/revise.py [--check | LABEL ...]

It runs the pins of tests/released. If they hold, and reach every branch that computes a family's
runs, it rewrites revisions.json: each unit of code keeps its name under its new digest. Give the
LABEL of a unit whose results were corrected. That unit gets a new name, so its cells are simulated
again. --check only says whether the file is stale.
"""

import gc
import json
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from branches import MARK

from waldboot.locations import ROOT
from waldboot.presentation.wording import listed
from waldboot.simulation import registry
from waldboot.simulation.engine.cell import parts_of
from waldboot.simulation.storage import fingerprints, sources
from waldboot.simulation.storage.fingerprints import Unit
from waldboot.study.expansion import expand_study
from waldboot.study.spec.models import Settings

RELEASED = ROOT / "tests/released"
PINS = ["-q", "--tb=short", str(RELEASED / "test_pins.py")]
ADVICE = f"""
An edit there would go unnoticed, so nothing was written. For each of these, do one of three things.
- Pin it. Make a folder in tests/released with a study.yaml whose small cells reach it, and run
  `python tests/pins.py FOLDER`. If only an analysis can reach it, add a commands.txt too.
- Delete it, if nothing can reach it.
- End its line with `{MARK} REASON`, if it cannot change any run."""


def family_units() -> set[Unit]:
    """Those of the pinned cells. A family that has none is refused."""
    files = sorted(RELEASED.glob("*/study.yaml"))
    tables = [
        table for file in files for table in expand_study(file, Settings(), Settings()).tables
    ]
    cells = [part for t in tables for each in t.demands for part in parts_of(each.cell).values()]
    if unpinned := set(registry.BUILT_IN) - {cell.family for cell in cells}:
        sys.exit(f"Pin {', '.join(sorted(unpinned))} first. tests/pins.py says how.")
    cells += [sequel.model_construct() for sequel in registry.sequels().values()]
    return set(map(fingerprints.unit_of, cells))


def check_families(units: set[Unit]) -> None:
    """Run all the pins, and refuse the units that have a branch which none of them reaches."""
    users: dict[str, set[str]] = {}
    for unit in units:
        for file in sources.reached(unit.roots):
            users.setdefault(str(file), set()).add(unit.label.partition("/")[0])
    pins = [*PINS, "-m", "not breaks_code"]
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder, "unreached.json")
        _run_pins([str(Path(__file__).with_name("branches.py")), str(report), *users, "--", *pins])
        unreached = {
            file: found for file, found in json.loads(report.read_bytes()).items() if found
        }
    if unreached:
        labels = sorted({label for file in unreached for label in users[file]})
        lines = (
            f"  {Path(file).relative_to(ROOT)}:{line}: {text}"
            for file, found in sorted(unreached.items())
            for line, text in found
        )
        heading = f"No pin reaches these branches, in the code of {listed(labels)}:"
        sys.exit("\n".join([heading, *lines, ADVICE]))


def check_analyses() -> None:
    """Only the commands and the plugins' cells can have changed."""
    _run_pins(["-m", "pytest", *PINS, "-m", "not breaks_code and not built_in"])


def _run_pins(arguments: Sequence[str]) -> None:
    if subprocess.run([sys.executable, *arguments]).returncode:
        sys.exit("The released digits have changed, so nothing was written.")


def main(arguments: list[str]) -> None:
    known, families = fingerprints.revisions(), family_units()
    today = dict(sorted((u.label, u.digest) for u in {*families, *fingerprints.public_units()}))
    before = {label: line["digest"] for label, line in known.items()}
    stale = {label for label, _ in before.items() ^ today.items()}
    if arguments == ["--check"]:
        if stale:
            sys.exit(f"The code of {', '.join(sorted(stale))} has changed. Run scripts/revise.py.")
        return
    if not set(arguments) <= set(today):
        sys.exit(f"{__doc__}\nThe labels are {', '.join(today)}.")
    if stale and stale.isdisjoint(unit.label for unit in families):
        check_analyses()
    else:
        check_families(families)
    names = {label: line["name"] for label, line in known.items() if label not in arguments}
    lines = (
        f"  {json.dumps(label)}: {json.dumps({'digest': digest, 'name': names.get(label, digest)})}"
        for label, digest in today.items()
    )
    fingerprints.REVISIONS.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    gc.set_threshold(100_000)  # syntax trees are many objects, and all of them are kept
    main(sys.argv[1:])
