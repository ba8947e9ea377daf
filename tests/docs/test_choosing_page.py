"""The tables of docs/choosing.md are those of the committed estimates."""

import pandas as pd
import pytest
from runs import ROOT

RATES = pd.read_csv(ROOT / "docs/comparison.csv", dtype={"direction": str})
RELEASED, AGAIN = (
    RATES[RATES["table"] == f"comparison-{name}"].reset_index(drop=True)
    for name in ("fresh", "decorrelated")
)
FRESH = RELEASED.assign(decorrelated=AGAIN["decorrelated"])
THREE = ["recommended", "decorrelated", "wald_wild"]
SHOWN = [*THREE, "mats_nonparametric", "bickel_ren", "large_sample", "pillai"]
WIDER = {
    "Correlated 0.95, a difference in shape": "table == 'comparison-shape'",
    "Correlated 0.9 to 0.99, one shifted": "table == 'comparison-correlated' and shifted == 1",
    "Growing spread, a steady gain over the visits": "table == 'comparison-visits' and steady",
    "The same, a gain that grows with the spread": "table == 'comparison-visits' and not steady",
    "Ties": "table == 'comparison-ties'",
    "12 to 30 responses, in few rows": "table == 'comparison-many'",
}


def row_of_test(name):
    levels = FRESH.loc[FRESH["measure"] == "level", name].dropna()
    common = FRESH[FRESH["measure"] == "size_adjusted_power"].dropna(subset=SHOWN)
    powers = common.groupby(common["shifted"].notna())[name].mean()
    shares = f"{(levels <= 0.075).mean():.1%} | {(levels >= 0.02).mean():.1%}"
    return (
        f"| `{name}` | {levels.max():.3f} | {shares} | {powers[False]:.2f} | {powers[True]:.2f} |"
    )


def row_of_scenarios(label):
    part = RATES.assign(steady=RATES["direction"].fillna("").str.endswith(" 1")).query(WIDER[label])
    levels, powers = (
        part.loc[part["measure"] == measure, THREE].dropna(axis=1, how="all")
        for measure in ("level", "power")
    )
    cells = [f"{x:.3f}" for x in levels.max().reindex(THREE)]
    cells += [f"{x:.2f}" for x in powers.dropna().mean().reindex(THREE)]
    return f"| {label} | {' | '.join(cells)} |".replace(" nan", "")


@pytest.mark.parametrize("row", [*map(row_of_test, SHOWN), *map(row_of_scenarios, WIDER)])
def test_the_page_has_the_row(row):
    assert row in (ROOT / "docs/choosing.md").read_text(encoding="utf-8").splitlines()


def test_the_decorrelated_test_was_judged_on_the_very_runs_of_the_fresh_table():
    shared = ["scenario", "sizes", "shift", "measure", "recommended", "wald_wild"]
    pd.testing.assert_frame_equal(AGAIN[shared], RELEASED[shared])
