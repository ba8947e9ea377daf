"""Lets today's code take over the stored runs, provided that it gives the released digits.

Usage: .venv/bin/python scripts/revise.py [--check | LABEL ...]

It runs the pins of tests/released, and if they hold it rewrites revisions.json: each unit of code
keeps its name under its new digest. Give the LABEL of a unit whose results were corrected. That
unit gets a new name, so its cells are simulated again. --check only says whether the file is stale.
"""

import json
import subprocess
import sys

from waldboot.locations import ROOT
from waldboot.simulation import registry
from waldboot.simulation.engine.cell import parts_of
from waldboot.simulation.storage import fingerprints
from waldboot.study.catalogue import load_catalogue

RELEASED = ROOT / "tests/released"


def digests() -> dict[str, str]:
    """Of each unit. A family that has no pinned cell is refused."""
    files = sorted(RELEASED.glob("*/study.yaml"))
    studies = (load_catalogue({"study": str(file)}, [ROOT]).study for file in files)
    tables = [table for study in studies if study for table in study.tables]
    cells = [part for t in tables for each in t.demands for part in parts_of(each.cell).values()]
    if unpinned := set(registry.BUILT_IN) - {cell.family for cell in cells}:
        sys.exit(f"Pin {', '.join(sorted(unpinned))} first. tests/pins.py says how.")
    cells += [sequel.model_construct() for sequel in registry.sequels().values()]
    return dict(sorted({*map(fingerprints.unit_of, cells), *fingerprints.public_units()}))


def main(arguments: list[str]) -> None:
    listed, today = fingerprints.revisions(), digests()
    if arguments == ["--check"]:
        known = {label: line["digest"] for label, line in listed.items()}
        if stale := sorted({label for label, _ in known.items() ^ today.items()}):
            sys.exit(f"The code of {', '.join(stale)} has changed. Run scripts/revise.py.")
        return
    if not set(arguments) <= set(today):
        sys.exit(f"{__doc__}\nThe labels are {', '.join(today)}.")
    if subprocess.run([sys.executable, "-m", "pytest", "-q", RELEASED / "test_pins.py"]).returncode:
        sys.exit("The released digits have changed, so nothing was written.")
    names = {label: line["name"] for label, line in listed.items() if label not in arguments}
    lines = (
        f"  {json.dumps(label)}: {json.dumps({'digest': digest, 'name': names.get(label, digest)})}"
        for label, digest in today.items()
    )
    fingerprints.REVISIONS.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main(sys.argv[1:])
