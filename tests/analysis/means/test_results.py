"""What a design's result shows: its answer, its tables and its profile plots."""

import csv
import io
import json

import numpy as np
import pandas as pd
import pytest
from rivals import frame
from scipy import stats

import waldboot

QUICK = {"n_resamples": 199, "rng": 1}


def test_each_effect_has_one_answer_which_is_its_recommended_test():
    result = waldboot.factorial(frame("factorial"), "y1 + y2 ~ A*B", **QUICK)
    whole = json.loads(result.summary("json"))
    chosen = [row for row in whole["tests"] if row["test"] == whole["recommended"] == "recommended"]
    for key in ("effect", "p_value", "reject"):
        assert [row[key] for row in whole["effects"]] == [row[key] for row in chosen]
    assert [row["df"] for row in whole["effects"]] == [2, 4, 4]
    starts = ["Question", "Main effect of A", "Main effect of B", "Interaction of A and B"]
    assert [line.partition(":")[0] for line in result.answer[:4]] == starts
    assert [": Yes" in line for line in result.answer[1:4]] == list(result.effects["reject"])


@pytest.mark.slow
def test_the_estimates_and_the_profile_plot_show_each_mean_with_students_interval(tmp_path):
    data = frame("repeated").replace({"t1": "week10", "t2": "week2", "t3": "week0", "t4": "week1"})
    result = waldboot.repeated(data, "y ~ group*time", subject="subject", within="time", **QUICK)
    cells = data.groupby(["group", "time"])["y"]
    for row in result.estimates.itertuples():
        y = cells.get_group((row.group, row.time))
        interval = stats.ttest_1samp(y, 0).confidence_interval()
        assert row[4:] == pytest.approx((len(y), y.mean(), y.std(), *interval))
    [axes] = result.plot(tmp_path / "profiles.svg").axes
    ticks = [tick.get_text() for tick in axes.get_xticklabels()]
    assert ticks == ["week0", "week1", "week2", "week10"]
    for line, name in zip(axes.lines, axes.get_legend().get_texts(), strict=True):
        assert line.get_ydata() == pytest.approx(cells.mean()[name.get_text()][ticks].to_numpy())


@pytest.mark.slow
def test_a_third_factor_gets_a_panel_for_each_level(rng, tmp_path):
    cells = pd.MultiIndex.from_product([["low", "medium", "high"], [1, 2], ["x", "y"], range(5)])
    data = cells.to_frame(index=False, name=["a", "b", "c", "copy"]).assign(y=rng.normal(size=60))
    figure = waldboot.factorial(data, "y ~ a*b*c", **QUICK).plot(tmp_path / "profiles.svg")
    means = data.groupby(["c", "b", "a"])["y"].mean()
    assert [axes.get_title() for axes in figure.axes] == ["c = x", "c = y"]
    for axes, c in zip(figure.axes, "xy", strict=True):
        assert [tick.get_text() for tick in axes.get_xticklabels()] == ["low", "medium", "high"]
        drawn = np.array([line.get_ydata() for line in axes.lines])
        assert drawn.ravel() == pytest.approx(
            [means[c, b, a] for b in (1, 2) for a in ("low", "medium", "high")]
        )


@pytest.mark.parametrize("name", ["method", "n", "reject", "table", "effect", "=<b>&"])
def test_the_names_and_levels_of_a_factor_stay_text_in_every_format(name):
    data = frame("factorial").rename(columns={"A": name}).replace({"a1": "=one_<i>"})
    result = waldboot.factorial(data, f"y1 ~ `{name}`*B", **QUICK)
    assert "=one_<i>" in result.summary()
    assert "=one_&lt;i&gt;" in result.summary("html")
    assert "<b>" not in result.summary("html")
    assert r"one\_" in result.summary("latex")
    rows = list(csv.DictReader(io.StringIO(result.summary("csv"))))
    assert {row["table"] for row in rows} == {"effects", "tests", "estimates", "about"}
    assert not any(cell.startswith("=") for row in rows for cell in (*row, *row.values()))
    assert result.estimates["n"].sum() == len(data)
