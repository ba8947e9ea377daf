"""Holds docs/designs.md to the estimates that it quotes."""

import pandas as pd
import pytest
from runs import ROOT

from waldboot.methods.groups.catalogue import RELEASED_GENERAL
from waldboot.study.catalogue import load_catalogue

PAGE = (ROOT / "docs/designs.md").read_text(encoding="utf-8")
RATES = pd.read_csv(ROOT / "docs/designs.csv")
SIDES = ["max_t_greater", "max_t_less"]


def test_the_estimates_cover_the_study():
    assert list(RATES["table"].unique()) == load_catalogue({}, []).collections["designs"]


@pytest.mark.parametrize("test", RELEASED_GENERAL)
def test_the_table_of_levels_and_powers_is_that_of_the_estimates(test):
    rates = RATES[RATES["max_t"].isna()]
    null, normal = rates["shift"] == 0, rates["distribution"] == "normal"
    levels = rates[null].groupby("distribution", sort=False)[test]
    cells = [f"{each.min():.3f}–{each.max():.3f}" for _, each in levels]
    assert f"| `{test}` | {' | '.join(cells)} | {rates[test][normal & ~null].mean():.2f} |" in PAGE


@pytest.mark.parametrize(
    ("table", "words", "test", "ours"),
    [
        ("contrasts", "**Contrasts**", "max_t", None),
        ("contrasts", "The same, one-sided", "max_t_greater max_t_less", None),
        ("contrasts", "Pooled t", "pooled_t", "max_t"),
        ("covariates", "**Contrasts of adjusted means**", "max_t", None),
        ("covariates", "The same, one-sided", "max_t_greater max_t_less", None),
        ("covariates", "Pooled t", "pooled_t", "max_t"),
        ("covariates", "**An effect with covariates**, `recommended`", "recommended", None),
        ("covariates", "Classical ANCOVA or MANCOVA, `pillai`", "pillai", "recommended"),
    ],
)
def test_the_table_of_contrasts_and_covariates_is_that_of_the_estimates(table, words, test, ours):
    lines = RATES[RATES["table"] == f"designs-{table}"]
    null, shifted = lines[::2].reset_index(), lines[1::2].reset_index()
    levels, powers = null[test.split()].max(axis=1), ""
    if ours:
        fair = shifted[(levels <= 0.075) & (null[ours] <= 0.075)]
        powers = f"{fair[test].mean():.2f}, {fair[ours].mean():.2f} "
    cells = f"{levels.min():.3f}–{levels.max():.3f} | {(levels <= 0.075).sum()}"
    assert f"| {words} | {cells} | {powers}|" in PAGE


def test_the_other_figures_of_contrasts_are_those_of_the_estimates():
    null = RATES[(RATES["shift"] == 0) & RATES["max_t"].notna()]
    tuning = null["table"].str.endswith("tuning")
    two, one = (null[tuning][x].max().max() for x in (["max_t", "recommended"], SIDES))
    assert f"was {two:.3f}, and {one:.3f} for one side" in PAGE
    assert f"median level is {null[~tuning]['max_t'].median():.2f}" in PAGE
