import numpy as np
import pandas as pd
import pytest
from data_sets import groups, output, refusal
from table_forms import FORMS, read

import waldboot
from waldboot.data.columns import Columns
from waldboot.data.review import review

DATA = groups((10, 12)).assign(name=[f"s{number}" for number in range(22)])
NUMBERS = DATA[["x", "y", "z"]]
OPTIONS = {"n_resamples": 50, "rng": 1}


def with_summary(statistic, **labels):
    row = pd.DataFrame([{**NUMBERS.agg(statistic).round(2), **labels}])
    return pd.concat([DATA, row], ignore_index=True)


@pytest.mark.parametrize(
    ("statistic", "label"),
    [
        ("sum", "Total"),
        ("sum", "GRAND TOTAL:"),
        ("sum", "Gesamt"),
        ("mean", "Average"),
        ("mean", "All"),
        ("mean", "Mean (n = 22)"),
        ("std", "SD"),
        ("std", "Std. Dev."),
        ("sem", "SE"),
        ("median", "Median"),
        ("count", "N"),
    ],
)
@pytest.mark.parametrize("column", ["g", "name"])
def test_a_labelled_summary_is_refused_by_its_label(statistic, label, column):
    frame = with_summary(statistic, **{"g": "b", column: label})
    for analyse in (
        lambda data: waldboot.manova(data, "g"),
        lambda data: waldboot.regress(data, "x ~ y"),
        lambda data: waldboot.correlation(data),
    ):
        with pytest.raises(waldboot.InputError, match=r"Row 22 .* is not a case") as raised:
            analyse(frame)
        assert f"'{label}'" in str(raised.value)


@pytest.mark.parametrize("form", ["csv", "xlsx", "sav"])
def test_the_way_out_that_is_offered_gives_the_clean_result(folder, form):
    block = pd.concat([with_summary("mean", g="Mean"), with_summary("max", g="Max").tail(1)])
    (folder / "data").write_bytes(FORMS[form](block.fillna({"name": ""}).reset_index(drop=True)))
    (folder / "clean").write_bytes(FORMS["csv"](DATA))
    lines = refusal("regress", "data", "x ~ y").split("--skip ")[1].split()[0]
    found = output("regress", "data", "x ~ y", "--skip", lines)
    assert found["tests"] == output("regress", "clean", "x ~ y")["tests"]
    assert len(found["reading"]["skipped_rows"]) == 2


@pytest.mark.parametrize("statistic", ["sum", "mean", "std"])
@pytest.mark.parametrize("label", [None, "Yhteensä"])
def test_a_summary_with_no_known_label_is_warned_of(statistic, label):
    frame = with_summary(statistic, name=label)
    [warning] = waldboot.regress(frame, "x ~ y", **OPTIONS).reading.warnings
    assert warning.startswith("Row 22 ")
    assert (label or "") in warning
    bare = waldboot.one_sample(frame[["x", "y", "z"]].to_numpy(), **OPTIONS)
    assert "of the other rows" in bare.reading.warnings[0]


def test_totals_are_found_in_an_index_in_row_names_at_the_top_and_after_each_group():
    indexed = NUMBERS.copy()
    indexed.loc["Total"] = NUMBERS.sum()
    parts = [part for _, part in DATA.groupby("g")]
    subtotals = pd.concat(
        each
        for part in parts
        for each in (part, part[["x", "y", "z"]].agg(["sum"]).assign(name="Subtotal"))
    )
    by_group = DATA.groupby("g", as_index=False)[["x", "y", "z"]].sum().assign(name="Total")
    below = pd.concat([DATA, by_group], ignore_index=True)
    for data in (indexed, read(indexed.to_csv()), indexed[::-1], subtotals.to_dict("list"), below):
        with pytest.raises(waldboot.InputError, match=r"otal' and holds the sum"):
            waldboot.regress(data, "x ~ y")
    assert waldboot.regress(waldboot.read(indexed, skip="Total"), "x ~ y", **OPTIONS).n == 22


def test_a_total_that_does_not_add_up_is_warned_of_and_one_that_is_dropped_is_not():
    stale = with_summary(lambda column: column.sum() + 40, name="Total")
    assert "labelled 'Total'" in waldboot.regress(stale, "x ~ y", **OPTIONS).reading.warnings[0]
    unlabelled = waldboot.manova(with_summary("sum", name="Total"), "g", **OPTIONS)
    assert (unlabelled.dropped, unlabelled.reading.warnings) == (1, [])


DRAWS = {
    "normal": lambda rng, shape: rng.normal(10, 2, shape).round(1),
    "centred": lambda rng, shape: rng.normal(0, 1, shape).round(2),
    "skewed": lambda rng, shape: rng.lognormal(3, 1.2, shape).round(),
    "ratings": lambda rng, shape: rng.integers(1, 6, shape),
    "counts": lambda rng, shape: rng.poisson(2, shape),
}


@pytest.mark.parametrize("kind", DRAWS)
def test_ordinary_data_raise_no_alarm_even_with_names_like_summaries(kind):
    rng = np.random.default_rng(1)
    for _ in range(25):
        n, m = rng.integers(8, 40), rng.integers(1, 5)
        frame = pd.DataFrame(DRAWS[kind](rng, (n, m))).add_prefix("y")
        names = [
            *(f"{letter}{letter}q" for letter in rng.choice(list("abcdefg"), n - 2)),
            "SD",
            "Max",
        ]
        columns = Columns(frame.assign(name=names, g=np.resize(["Average", *"abcd"], n)[::-1]))
        assert review(columns, np.arange(n), numbers=list(frame)).warnings == []
