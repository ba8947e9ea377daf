"""The article holds what its tables need, and nothing else."""

import re

import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text
from toy import Coin

from reports import CATALOGUE, as_if_simulated, committed, computed, report, section
from waldboot.presentation.canvas import house_style
from waldboot.reporting.article import Article, findings
from waldboot.reporting.manuscript import Manuscript
from waldboot.simulation.demand import Demand
from waldboot.simulation.families.anova import Anova
from waldboot.simulation.families.hd_one_sample import HdOneSample
from waldboot.simulation.families.manova import Manova
from waldboot.simulation.families.wls import Wls
from waldboot.study.tables import Table

# A table of each family, and words that only its report should have.
OWN_WORDS = {
    "1": "Both F cutoffs have",
    "4": "The wild bootstrap keeps",
    "5.1": "modified pooled intervals",
    "6.1": "Satterthwaite’s degrees",
    "7.1": "For a single sample",
    "8.1": "large-sample test d=minni−m",
    "9.1": "swapped between the groups",
    "11.1": "The standardized tests",
    "mlm-1": "Roy’s test compares",
    "mlm-3": "RMVN starts",
    "prm-3.3": "The residual bootstrap keeps",
    "prm-3.8": "sample correlations",
}


def pictures(*tables):
    return Manuscript.of("article", pdf=True, **findings(tables, "command")).pictures


@pytest.mark.parametrize("table_id", OWN_WORDS)
def test_one_table_gets_its_own_methods_and_no_others(table_id):
    text = report(committed(table_id))
    assert [each for each, words in OWN_WORDS.items() if words in text] == [table_id]
    references = section("References", committed(table_id)).splitlines()
    assert all(text.count(entry.split()[0].strip(",")) > 1 for entry in references)


def test_a_design_names_only_the_laws_and_weights_at_hand():
    designs = section("Designs", committed("4"))
    assert "The error ε is N(0,1). " in designs
    assert "The weight is exp(L/(p−1)) for type 6. Here n is 100; p is 4; k is 2;" in designs


def test_the_text_on_a_table_quotes_its_own_values():
    def change(name, value):
        return {"mancov": 0.8, "bootcov": 0.99}.get(name, 0.95)

    results = section("Results", as_if_simulated("1", change=change))
    assert "In Table 1, the coverages under a true null run from 0.800 to 0.990" in results
    assert "The large-sample, PR and BR tests hold their level." in results
    assert "classical test is liberal: 24 of its 24 coverages are too low, down to 0.800" in results
    assert "is conservative: 24 of its 24 coverages are too high, up to 0.990" in results
    assert "so far as these few runs" in section("Results", as_if_simulated("1", 200, change))
    assert "too few to judge the rest" in section("Results", as_if_simulated("1", 40, change))


@pytest.mark.slow
def test_of_many_tables_only_the_papers_stand_in_the_results_and_each_stands_once():
    ids = ["4", "5", "5-as-stated", *(f"12.{i}" for i in range(1, 13))]
    text, _, appendix = report(*map(committed, ids)).partition("\nA Further tables\n")
    placed = [re.findall(r"Table (\S+)\. Bootstrapping", part) for part in (text, appendix)]
    assert list(map(set, placed)) == [set(ids[:2]), set(ids[2:])]
    assert len(placed[0] + placed[1]) == 2 * len(ids)  # in its two views
    assert "In Tables 12.1 to 12.12 of Appendix A" in text


@pytest.mark.slow
def test_every_built_in_figure_draws_with_type_of_8_points_or_more():
    ids = [f"7.{i}" for i in range(1, 5)] + ["10.5", "12.1", "12.19"]
    found = {each.name: each for each in pictures(*map(committed, ids))}
    assert {"z-scores", "levels-wls", "regression", "dimension-means", "limits"} < set(found)
    for picture in found.values():
        with house_style():
            picture.draw(figure := Figure())
        assert min(text.get_fontsize() for text in figure.findobj(Text)) > 8
        assert picture.height < 8.1  # with its caption, it fits the page unscaled
    assert sum(each.startswith("figure-") for each in CATALOGUE.collections["everything"]) == 6


SHAPES = {
    "one cell": [Manova(m=1, sizes=(5, 5), B=20)],
    "a curve in panels": [Coin(chance=c, sharing=s) for s in (1, 2) for c in (0.1, 0.2, 0.3)],
    "many cells": [Coin(chance=c / 10, sharing=s) for s in range(1, 11) for c in range(1, 11)],
    "regression": [Wls(n=n, p=3, B=20) for n in (20, 30, 40)],
    "unequal group counts": [Manova(m=1, sizes=sizes, B=20) for sizes in ((5, 5), (6, 6, 6))],
    "a failed cell": [Coin(), Coin(fails=1)],
    "only powers": [Anova(sizes=(5, 5), means=(0, 1), B=20)],
    "other choices": [
        HdOneSample(n=9, m=2, B=20, location="trimmed_mean", dispersion=each)
        for each in ("diagonal", ((2, 0), (0, 1)))
    ],
}


@pytest.mark.slow
@pytest.mark.usefixtures("folder")
@pytest.mark.parametrize("shape", SHAPES)
def test_any_study_gets_a_figure_and_no_word_of_replication(shape):
    table = computed(Table("own", "$\\bad{", tuple(Demand(c, 1, 20) for c in SHAPES[shape])))
    text = report(table)
    assert "This is a simulation study of" in text
    assert not re.findall(r"replicat(?!es\b)|\bprint|paper|authors|errat", text, re.IGNORECASE)
    assert pictures(table)[0].files("svg")[0].count(b"<use") > 3


@pytest.mark.usefixtures("folder")
def test_a_study_in_which_every_run_failed_still_reports():
    table = computed(Table("own", "", (Demand(Coin(fails=1), 1, 20),)))
    assert "No scenario has usable runs. 20 runs failed" in section("Abstract", table)
    assert "no estimated rate to judge" in section("Results", table)
    assert Article("", "command", [table]).title.startswith("A simulation study")
