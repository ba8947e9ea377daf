"""Comparisons for the tests: short real ones, and ones whose results are made up."""

import json
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

from waldboot.reporting.comparison.evidence import Evidence
from waldboot.reporting.comparison.reduction import compare
from waldboot.reporting.tables.results import (
    CellRecord,
    Compared,
    Entry,
    Performance,
    ResultRow,
    ScenarioRecord,
    TableResult,
)
from waldboot.simulation import registry
from waldboot.simulation.designs.groups import plugin_tests
from waldboot.simulation.families.comparison import Comparison
from waldboot.study.expansion import load_study
from waldboot.study.layouts import layout
from waldboot.study.spec.models import Settings

SMALL = {"m": 2, "sizes": [8, 12], "sigmas": [2, 1], "B": 39}


@contextmanager
def own_plugins():
    """Hides the tests of other plugins, such as the pins', and forgets what new plugins add."""
    with (
        patch.dict(plugin_tests.TESTS, clear=True),
        patch.dict(registry._test_tables, clear=True),
        patch.dict(registry._from_plugins),
    ):
        yield
    registry.family.cache_clear()


def table_of(plugin="", **entry):
    """A comparison, from a study that is written to the working directory."""
    entry = {"id": "mine", "family": "comparison", "fixed": SMALL, "runs": 100} | entry
    Path("mine.py").write_text(f"import numpy as np\n{plugin}", encoding="utf-8")
    study = {"plugins": ["mine.py"] * bool(plugin), "tables": [entry]}
    Path("study.yaml").write_text(json.dumps(study))
    return load_study(Path("study.yaml"), Settings(), Settings()).tables[0]


def simulated(table):
    """Its evidence, and the estimates of each scenario."""
    for demand in table.demands:
        demand.fulfil()
    result, scenarios = compare(table)
    return Evidence.of(result), scenarios


def made_up(results, table_id="mine", runs=2000, vary=lambda place: {}):
    """`results` gives each test a (level, size-adjusted power) or None for each scenario.

    Its plain power is the adjusted one plus twice the excess of its level.
    """
    lines = [dict(zip(results, line, strict=True)) for line in zip(*results.values(), strict=True)]
    cells = [
        Comparison(**SMALL | {"sizes": [8, 12 + place], "shifts": [0, 1]} | vary(place))
        for place in range(len(lines))
    ]
    scenarios = [
        ScenarioRecord(
            data=cell.stream(),
            shifts=[1],
            performances={test: _performance(*pair) for test, pair in line.items() if pair},
            failed={},
            not_run={test: "it cannot" for test, pair in line.items() if not pair},
        )
        for cell, line in zip(cells, lines, strict=True)
    ]
    blank = {"fingerprint": "f", "failed": 0, "failure_causes": [], "tallies": {}}
    blank |= {"libraries": ["numpy"], "runs": runs, "cpu_seconds": 1}
    entry = Entry(statistic=next(iter(results)), kind="rejection", runs=runs, estimate=0.5)
    return TableResult(
        **dict.fromkeys(("title", "note", "about"), ""),
        **dict.fromkeys(("target_mcse", "printed_id", "printed_runs", "source")),
        id=table_id,
        family="comparison",
        reading="plain",
        seed=1,
        rows=[ResultRow(cell=r.cell, scenario=r.scenario, entries=[entry]) for r in layout(cells)],
        cells=[
            CellRecord(identity=each.identity(), parameters=each.model_dump(mode="json"), **blank)
            for each in cells
        ],
        compared=Compared(
            tests=list(results),
            points=[0.05, 0.1],
            scenarios=scenarios,
            gap_errors=dict.fromkeys(results, 0.01),
        ),
    )


def _performance(level, adjusted):
    power = adjusted + 2 * (level - 0.05)
    return Performance(
        level=level, power=[power], adjusted=[adjusted], null_shares=[level, 2 * level]
    )
