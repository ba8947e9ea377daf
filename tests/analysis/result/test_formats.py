"""What goes wrong only in writing a result: the locale, the page, and digits that are not there."""

import re
import subprocess

import numpy as np
import pandas as pd
import pytest
import runs
from data_sets import command, groups, linear

import waldboot

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_a_p_value_beyond_floating_point_is_a_bound_and_never_zero():
    apart = pd.DataFrame(
        {"g": np.repeat(list("abc"), 100), "y": np.repeat([0, 100, 200], 100) + np.arange(300) % 2}
    )
    result = waldboot.anova(apart, "g", pairwise=True, details=True, n_resamples=200, rng=1)
    assert result.tests["classical"].p_value == 0
    assert re.search(r"^Classical .* < 1e-300 ", result.summary(), re.MULTILINE)
    assert "&lt; 1e−300" in result.summary("html")
    assert r"\textless{} 1e\ensuremath{-}300" in result.summary("latex")
    assert not re.search(r"  0  +0\.05|e-99", result.summary())


def test_a_sampled_wild_p_value_of_zero_is_bounded_by_its_draws():
    data = linear().assign(y=lambda frame: frame["y"] + 100 * frame["a"])
    result = waldboot.wild_test(data, "y ~ a + b", test="a = 0", n_resamples=400, rng=1)
    assert result.p_value == 0
    assert result.summary().count("< 0.0025") == 2


@pytest.mark.slow
@pytest.mark.parametrize("form", ["csv", "latex", "json"])
def test_a_format_for_programs_is_utf_8_in_any_locale(folder, form):
    groups((14, 16)).replace({"g": {"a": "Þ", "b": "Ł"}}).to_csv("data.csv", index=False)
    words = ["manova", "data.csv", "--group", "g", "--seed", "1", "--format", form]
    latin = runs.ENVIRONMENT | {"PYTHONIOENCODING": "latin-1"}
    theirs = subprocess.run(["waldboot", *words], env=latin, capture_output=True, check=True)
    assert theirs.stdout == command(*words).stdout_bytes


@pytest.mark.slow
@runs.needs_latex
@pytest.mark.parametrize("columns", ["onecolumn", "twocolumn"])
def test_pairwise_latex_fits_a_plain_article_with_its_names_whole(folder, columns):
    names = {"a": "methylprednisolone high dose", "b": "hydrochlorothiazide", "c": "Þ and Ł"}
    data = groups().replace({"g": names}).rename(columns={"z": "systolic_blood_pressure"})
    result = waldboot.manova(data, "g", pairwise=True, n_resamples=200, rng=1)
    text = runs.typeset(result.summary("latex"), folder, columns).partition("Pairwise diff")[2]
    rows = len(result.pairwise)
    assert text.count("methylprednisolone") >= 2 * rows / 3
    assert text.count("hydrochlorothiazide") >= 2 * rows / 3
