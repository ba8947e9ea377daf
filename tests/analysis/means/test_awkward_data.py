"""Rare events, repeats that were not declared, skewed changes, and values of extreme size."""

import itertools
import math
import warnings

import numpy as np
import pandas as pd
import pytest
from data_sets import groups
from scipy import stats

import waldboot
from waldboot.analysis.means import rare_events

QUICK = {"n_resamples": 199, "rng": 1}


def events(*cells):
    """From the size and the number of events of each group."""
    rows = [(f"g{at}", float(i < k)) for at, (n, k) in enumerate(cells) for i in range(n)]
    return pd.DataFrame(rows, columns=["g", "y"])


@pytest.mark.parametrize("cells", [((10, 0), (10, 4)), ((12, 12), (9, 2)), ((300, 0), (200, 7))])
def test_a_rare_event_in_two_groups_gets_fishers_test(cells):
    expected = stats.fisher_exact([[k, n - k] for n, k in cells]).pvalue
    result = waldboot.two_sample(events(*cells), "g", **QUICK)
    test = result.tests[result.recommended]
    assert (test.p_value, test.reject) == (pytest.approx(expected), expected <= 0.05)
    assert test.reject == (test.statistic > test.cutoff + 1e-7)
    assert "Fisher's exact test" in result.summary()
    assert waldboot.factorial(events(*cells), "y ~ g", **QUICK).tests["g"]["fisher"] == test


def test_with_more_groups_it_sums_the_tables_that_are_no_likelier(monkeypatch):
    sizes, seen = (8, 8, 11), (0, 2, 5)
    tables = (each for each in itertools.product(range(8), repeat=3) if sum(each) == 7)
    ways = {each: math.prod(map(math.comb, sizes, each)) for each in tables}
    expected = sum(each for each in ways.values() if each <= ways[seen]) / math.comb(27, 7)
    frame = events(*zip(sizes, seen, strict=True))
    result = waldboot.anova(frame, "g", pairwise=True, check_level=True, level_runs=5, **QUICK)
    assert result.tests["fisher"].p_value == pytest.approx(expected)
    monkeypatch.setattr(rare_events, "_MOST_TABLES", 0)
    drawn = waldboot.anova(frame, "g", n_resamples=4000, rng=1).tests["fisher"]
    assert drawn.p_value == pytest.approx(expected, abs=4 * math.sqrt(expected / 4000))


def test_no_stand_in_says_yes_of_a_cell_that_is_constant_by_chance():
    counts = events((10, 0), (10, 6)).assign(y=lambda d: d["y"] * (1 + d.index % 2))
    result = waldboot.anova(counts, "g", **QUICK)
    assert (result.tests["modified"].reject, result.recommended) == (True, None)
    assert "reject too often" in result.answer[1]
    crossed = waldboot.factorial(pd.concat([counts.assign(h=h) for h in "pq"]), "y ~ g*h", **QUICK)
    assert not any("Yes" in line for line in crossed.answer)
    assert crossed.tests["g"]["anova_type"].reject


@pytest.mark.parametrize(
    ("name", "values", "way"),
    [
        ("patient", np.arange(36) // 3, "repeated with --subject patient"),
        ("Versuchsperson", [f"v{row // 3}" for row in range(36)], "--subject Versuchsperson"),
        ("animal id", np.arange(36) // 6, "--cluster 'animal id'"),
        ("patient", np.arange(36), None),
        ("replicate", np.arange(36) // 3, None),
        ("age", np.random.default_rng(1).integers(20, 35, 36), None),
    ],
)
def test_a_column_that_shows_rows_to_be_repeats_draws_a_caution(name, values, way, rng):
    frame = pd.DataFrame({name: values, "phase": list("abc") * 12, "y": rng.normal(size=36)})
    frame["drug"] = np.arange(36) // 18
    for result in (
        waldboot.anova(frame, "phase", "y", **QUICK),
        waldboot.factorial(frame, "y ~ drug*phase", tests="johansen", **QUICK),
    ):
        said = [line for line in [*result.answer, *result.warnings] if "independent" in line]
        assert [way in line for line in said] == [True, True] * bool(way)


def test_two_visits_get_the_cautions_of_their_differences(rng):
    before = rng.normal(50, 30, 20)
    frame = pd.DataFrame({"before": before, "after": before + rng.lognormal(0, 1.2, 20)})
    for result in (
        waldboot.one_sample(frame, "after - before", **QUICK),
        waldboot.repeated(frame, "before + after ~ time", within="time", **QUICK),
    ):
        assert sum("are skewed, and there are only 20" in line for line in result.answer) == 1


@pytest.mark.parametrize("outlier", [1e18, 1e50, -1e90, 1e170, 1e299])
@pytest.mark.parametrize("row", [0, 20])
def test_a_huge_outlier_leaves_right_numbers_or_says_why_there_are_none(outlier, row):
    frame = groups((10, 10, 10))
    others = frame[frame["g"] != frame["g"][row]].groupby("g")["x"]
    frame.loc[row, "x"] = outlier
    with warnings.catch_warnings(action="error", category=RuntimeWarning):
        result = waldboot.anova(frame, "g", "x", pairwise=True, **QUICK)
    assert "nan" not in result.summary(details=True)
    assert set(others.std().round(9)) <= set(result.estimates["sd"].round(9))
    if abs(outlier) > 1e60:
        assert result.pairwise is None
        assert all("times as widely" in reason for reason in result.not_run.values())
        return
    pairs = result.pairwise
    assert list(pairs["reject"]) == list(pairs["p_value"] <= 0.05)
    apart = pairs[pairs["se"] < 100]
    assert list(apart["estimate"]) == pytest.approx([-others.mean().diff().iloc[1]] * 2)
    assert list(apart["se"]) == pytest.approx([math.hypot(*others.sem())] * 2)
