"""Holds the worked question of docs/workflow.md to the table that it builds."""

import re

import pytest
from runs import ROOT

from reports import CATALOGUE, computed
from waldboot.reporting.tables.view import table_view

PAGE = (ROOT / "docs/workflow.md").read_text(encoding="utf-8")


@pytest.mark.slow
@pytest.mark.usefixtures("folder")
def test_the_table_has_the_rows_and_the_verdict_shown():
    [name] = re.findall(r"^scripts/run.sh .* table-(\S+)$", PAGE, re.M)
    [verdict] = re.findall(r"```text\n(Each.*?)```", PAGE, re.S)
    [shown] = table_view(computed(CATALOGUE.tables[name])).main
    assert sum(f"| {' | '.join(row.values)} |" in PAGE for row in shown.rows) == 2
    assert " ".join(verdict.split()) == shown.notes[1]
