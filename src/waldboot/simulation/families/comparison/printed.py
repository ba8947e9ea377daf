"""How the tables of `comparison` are laid out and described."""

from typing import Any

from waldboot.methods.groups import catalogue
from waldboot.simulation.designs.phrases import LAWS
from waldboot.simulation.families.comparison.cell import outcome
from waldboot.simulation.printing import Description, Form, Line


def _lines(cell: Any) -> list[Line]:
    return [
        (
            {"shift": repr(shift).removesuffix(".0")},
            {name: outcome(name, "reject", shift) for name in cell.running},
        )
        for shift in cell.shifts
    ]


FORM = Form(
    "distribution m sizes sigmas correlation B",
    _lines,
    hidden=["tests", "shifts"],
    legend="Each value is the rejection rate of a test, and all tests see the same data. It is a "
    "level where the shift is 0, and otherwise a power.",
)

DESCRIPTION = Description(
    "Tests compared",
    "Which tests of equal mean vectors keep their level, and which of those have the most power?",
    "Group i is σᵢCLw, where C = diag(1, √2, …, √m) and L gives responses j and k the correlation "
    f"ρ to the power |j − k|; {LAWS}. A shift is added to some responses of the first group.",
    "The tests that each table names, all on the same data sets.",
    "Level, power, size-adjusted power, and differences between tests with paired standard errors.",
    {name: entry.title for name, entry in catalogue.entries().items()},
    rivals=False,
)
