"""The figures that the docs quote are those of the committed estimates."""

import functools
import re

import pandas as pd
import pytest
from runs import ROOT

from reports import committed
from waldboot.presentation.wording import rounded_down
from waldboot.reporting.findings.replication import Replication
from waldboot.reporting.tables.view import table_view
from waldboot.simulation import registry
from waldboot.study.catalogue import load_catalogue

TABLES = load_catalogue({}, []).tables
ESTIMATES = pd.read_csv(ROOT / "docs/estimates.csv", dtype={"table": str})
KNOWN = [each.id for each in TABLES.values() if each.reading in ("plain", "corrected")]
COMPARED = ESTIMATES[ESTIMATES["table"].isin(KNOWN)].dropna(subset="z")


def test_the_estimates_cover_every_table_of_the_replication_but_the_search():
    replicated = [each.id for each in TABLES.values() if each.family not in registry.LATER]
    assert [*ESTIMATES["table"].unique(), "wild-size"] == replicated


def test_the_readme_shows_the_first_rows_of_table_1():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    rows = table_view(committed("1")).main[0].rows[:8]
    lines = (f"| {' | '.join(row.values)} |".replace("  ", " ") for row in rows)
    assert "\n".join(lines) in readme


def test_the_readme_quotes_the_levels_of_the_comparison():
    readme = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())
    rates = pd.read_csv(ROOT / "docs/comparison.csv")
    levels = rates.query("table == 'comparison-fresh' and measure == 'level'").loc[:, "modified":]
    levels = levels.dropna(axis=1, how="all")
    highest, within = levels.max(), (levels["recommended"] <= 0.075).mean()
    assert f"{levels.shape[1]} tests on {len(levels)} random scenarios" in readme
    assert f"a true null up to {highest['pillai']:.0%}" in readme
    assert f"the means, reached {highest['bickel_ren']:.0%}" in readme
    assert f"{highest['recommended']:.0%}, and was at or below 7.5% in {within:.0%}" in readme


def test_every_printed_table_has_a_known_design():
    assert COMPARED["table"].nunique() == 170


def test_the_results_page_quotes_each_familys_agreement():
    page = (ROOT / "docs/results.md").read_text(encoding="utf-8")
    distinct = COMPARED[~COMPARED["table"].isin(list("12345"))]
    for family, own in distinct.groupby(distinct["table"].map(lambda each: TABLES[each].family)):
        assert f"| `{family}` | {len(own):,} | {(own['z'].abs() <= 3).mean():.2%} |" in page


@functools.cache
def shares(chapters):
    """Of the rates in the tables whose ids start so, as the report computes them."""
    ids = (each for each in ESTIMATES["table"].unique() if TABLES[each].printed_id)
    return Replication.of(committed(each) for each in ids if each.startswith(chapters)).rates


def in_three_steps(found):
    return [rounded_down(share) for share in (found.stated, found.corrected, found.adjusted)]


@pytest.mark.slow
def test_the_readme_gives_all_three_shares_together():
    readme, found = (ROOT / "README.md").read_text(encoding="utf-8"), shares(("10.", "12."))
    [paragraph] = [each for each in readme.split("\n\n") if f"{found.count:,}" in each]
    assert re.findall(r"\d+\.\d%", paragraph)[:3] == in_three_steps(found)


@pytest.mark.slow
@pytest.mark.parametrize("chapters", [("10.", "12."), ""])
def test_the_results_page_gives_all_three_shares_together(chapters):
    page, found = (ROOT / "docs/results.md").read_text(encoding="utf-8"), shares(chapters)
    assert f"| {found.count:,} | {' | '.join(in_three_steps(found))} |" in page
