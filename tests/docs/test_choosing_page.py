"""The tables of docs/choosing.md are those of the committed estimates."""

import pandas as pd
import pytest
from runs import ROOT

RATES = pd.read_csv(ROOT / "docs/comparison.csv")
FRESH = RATES[RATES["table"] == "comparison-fresh"]
TESTS = [
    "recommended",
    "mats_nonparametric",
    "mats_parametric",
    "mats_wild",
    "wald_parametric",
    "wald_wild",
    "johansen",
    "normal_reference",
    "bickel_ren",
    "large_sample",
    "bootstrap_cutoff",
    "pillai",
]


def row_of_test(name):
    levels = FRESH.loc[FRESH["measure"] == "level", name].dropna()
    common = FRESH[FRESH["measure"] == "size_adjusted_power"].dropna(subset=TESTS)
    powers = common.groupby(common["shifted"].notna())[name].mean()
    shares = f"{(levels <= 0.075).mean():.1%} | {(levels >= 0.02).mean():.1%}"
    return (
        f"| `{name}` | {levels.max():.3f} | {shares} | {powers[False]:.2f} | {powers[True]:.2f} |"
    )


def rows_of_sets():
    levels = RATES[RATES["measure"] == "level"]
    tuning = levels[levels["table"] == "comparison-tuning"]
    for label, part in {
        "Tuning, random": tuning[:136],
        "Tuning, hard": tuning[136:],
        "Fresh": levels[levels["table"] == "comparison-fresh"],
    }.items():
        own = part["recommended"]
        counts = f"{len(own)} | {(own > 0.075).sum()} | {(own < 0.02).sum()}"
        yield f"| {label} | {counts} | {own.max():.3f} |"


@pytest.mark.parametrize("row", [*map(row_of_test, TESTS), *rows_of_sets()])
def test_the_page_has_the_row(row):
    assert row in (ROOT / "docs/choosing.md").read_text(encoding="utf-8").splitlines()
