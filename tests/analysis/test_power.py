"""`power` against the noncentral t and F laws, where those are exact, and against plain loops."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from typer.testing import CliRunner

import waldboot
from waldboot.analysis.power import populations
from waldboot.cli.main import app
from waldboot.methods.groups.batch import Batch, Conventions
from waldboot.methods.groups.entries.recommended import recommended
from waldboot.methods.resampler import Resampler

CLASSICAL = {"primary": "classical", "rng": 1}


def f_power(noncentrality, df1, df2):
    return stats.ncf.sf(stats.f.isf(0.05, df1, df2), df1, df2, noncentrality)


def anova_power(means, sizes):
    means, sizes = np.array(means), np.array(sizes)
    between = sizes @ (means - np.average(means, weights=sizes)) ** 2
    return f_power(between, len(sizes) - 1, sizes.sum() - len(sizes))


def assert_agrees(result, exact):
    assert abs(result.power - exact) < 3.5 * result.mcse
    assert result.mcse == pytest.approx((exact * (1 - exact) / 2000) ** 0.5, rel=0.1)
    assert abs(result.actual_level - 0.05) < 3.5 * (0.05 * 0.95 / 2000) ** 0.5


@pytest.fixture
def pilot(rng):
    spreads = np.repeat([1, 2, 4], 40)
    y = rng.lognormal(size=120) * spreads
    return pd.DataFrame({"g": np.repeat(list("abc"), 40), "y": y, "z": y + rng.normal(size=120)})


@pytest.mark.parametrize(
    ("means", "sizes", "df", "delta"),
    [([1.2], [12], 11, 0.6 * 12**0.5), ([7, 9], [8, 20], 26, (1 / 8 + 1 / 20) ** -0.5)],
)
def test_the_t_tests_have_the_power_of_the_noncentral_t(means, sizes, df, delta):
    cutoff, law = stats.t.isf(0.025, df), stats.nct(df, delta)
    result = waldboot.power(means=means, sds=2, sizes=sizes, **CLASSICAL)
    assert_agrees(result, law.sf(cutoff) + law.cdf(-cutoff))


def test_anova_has_the_power_of_the_noncentral_f():
    result = waldboot.power(means=[10, 12, 13], sds=3, sizes=[10, 20, 15], **CLASSICAL)
    assert_agrees(result, anova_power([10 / 3, 4, 13 / 3], [10, 20, 15]))


def test_hotellings_test_sees_the_correlation():
    difference, covariance = np.array([0.4, -3.0]), np.array([[1, 6.0], [6.0, 100]])
    noncentrality = 10 * difference @ np.linalg.solve(covariance, difference)
    result = waldboot.power(
        means=[[0, 0], difference], sds=[[1, 10]], correlation=0.6, sizes=20, **CLASSICAL
    )
    assert_agrees(result, f_power(noncentrality, 2, 37))


@pytest.mark.parametrize("allocation", [[1, 1, 1], [3, 2, 2]])
def test_a_search_ends_where_the_noncentral_f_reaches_the_power(allocation):
    means = [0, 0.2, 0.5]
    found = waldboot.power(means=means, sds=1, power=0.9, allocation=allocation, **CLASSICAL)
    shares = np.array(allocation) / min(allocation)
    exact = next(n for n in range(2, 999) if anova_power(means, np.ceil(n * shares)) >= 0.9)
    assert abs(found.sizes[1] - exact) <= 1 + 3 * found.sizes_mcse[1] < 0.12 * exact
    assert found.sizes == list(np.ceil(found.sizes[1] * shares))
    assert found.power >= 0.9
    again = waldboot.power(means=means, sds=1, sizes=found.sizes, **CLASSICAL)
    assert again.power == found.power


def test_the_recommended_test_has_the_power_of_its_full_bootstrap(rng):
    law = stats.lognorm(1)
    groups = [(law.rvs((1000, 1, 12), rng) - law.mean()) / law.std() * k + k for k in (1, 2)]
    batch = Batch(groups, [], Conventions(0.05, 199), Resampler.started(np.random.SeedSequence(1)))
    full = recommended(batch).rejects.mean()
    options = {"distribution": "lognormal", "runs": 1000, "n_resamples": 199, "rng": 1}
    found = waldboot.power(means=[1, 2], sds=[1, 2], sizes=12, **options)
    assert abs(found.power - full) < 3 * 2**0.5 * found.mcse


@pytest.mark.parametrize("name", ["normal", "lognormal", "mixture"])
def test_populations_have_the_spreads_and_correlations_that_were_asked_for(rng, name):
    first, _ = populations.assumed([[1, 2], [0, 0]], [[1, 1], [1, 1]], name, -0.5).laws(null=False)
    [rows] = first(rng, (1, 2, 400_000))
    assert rows.mean(axis=1) == pytest.approx([1, 2], abs=0.01)
    assert np.cov(rows) == pytest.approx(np.array([[1, -0.5], [-0.5, 1]]), abs=0.05)


def test_a_pilot_gives_its_shapes_and_never_its_effect(pilot, rng):
    def drawn():
        return [rng.choice(y - y.mean(), 30) * (40 / 39) ** 0.5 for _, y in two.groupby("g")["y"]]

    two, options = pilot[pilot["g"] != "b"], {"sizes": 30, "primary": "welch", "rng": 1}
    found = waldboot.power(two, "g", "y", difference=3, **options)
    moved = two.assign(y=two["y"] + 64 * (two["g"] == "a"))
    assert waldboot.power(moved, "g", "y", difference=3, **options).power == found.power
    a, c = np.array([drawn() for _ in range(500)]).transpose(1, 2, 0)
    literal = np.mean(stats.ttest_ind(a, c + 3, equal_var=False).pvalue <= 0.05)
    assert abs(found.power - literal) < 3 * np.hypot(found.mcse, 0.5 / 500**0.5)
    assert list(found.groups["sd"]) == pytest.approx(list(two.groupby("g")["y"].std()))


def test_a_difference_is_put_where_it_is_hardest_to_find(pilot, rng):
    options = {"sizes": [10, 20, 30], "primary": "welch", "runs": 100, "rng": 1}
    groups = waldboot.power(pilot, "g", "y", difference=2, **options).groups
    weights = groups["size"] / groups["sd"] ** 2

    def evidence(means):
        return weights @ (means - np.average(means, weights=weights)) ** 2

    others = rng.random((500, 3))
    others *= 2 / np.ptp(others, axis=1, keepdims=True)
    assert np.ptp(groups["mean"]) == 2
    assert evidence(groups["mean"]) <= min(map(evidence, others))


def test_a_small_pilot_and_a_liberal_test_get_cautions(pilot):
    def cautions(data, sizes):
        found = waldboot.power(data, "g", "y", difference=2, sizes=sizes, runs=1000, **CLASSICAL)
        return " ".join(line for line in found.answer if line.startswith("Caution"))

    said = cautions(pilot.groupby("g").head(10), [40, 20, 5])
    assert "has 10 rows" in said
    assert "0.47 to 3.3 times" in said  # 9 over the quantiles 19.02 and 2.70 of χ²(9)
    assert "of true null hypotheses" in said
    assert not cautions(pilot, [10, 20, 40])


def test_further_tests_leave_the_primary_one_as_it_is():
    options = {"means": [[0, 0], [1, 0]], "sds": 1, "sizes": 10, "runs": 200, **CLASSICAL}
    alone, beside = waldboot.power(**options), waldboot.power(tests="johansen welch", **options)
    assert beside.curve.head(len(alone.curve)).equals(alone.curve)
    assert set(beside.curve["test"]) == {"classical", "johansen"}
    assert beside.not_run == {"welch": "it takes a single response"}


@pytest.mark.parametrize("factor", [1e-150, 1e150])
def test_units_do_not_matter(factor):
    def power(unit):
        return waldboot.power(means=[unit, 2 * unit], sds=unit, power=0.8, runs=400, **CLASSICAL)

    assert power(factor).sizes == power(1).sizes


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"means": [3, 3]}, "all equal"),
        ({"means": [0, 1e-4]}, "past the limit of 20,000"),
        ({"means": [0, 1e-200]}, "past the limit of 20,000"),
        ({"means": [0, 1e9]}, "same unit"),
        ({"means": [0, np.nan]}, "finite"),
        ({"means": [[0, 1], [2]]}, "one for each response"),
        ({"power": 1}, "between 0 and 1"),
        ({"power": 0.05}, "no data at all"),
        ({"power": 0.9999}, "100,000 runs"),
        ({"power": None}, "either the power"),
        ({"sizes": 5}, "either the power"),
        ({"power": None, "sizes": [5, 5, 5]}, "each of 2 groups"),
        ({"power": None, "sizes": 2.5}, "whole numbers"),
        ({"power": None, "sizes": 10**7}, "past the limit of 20,000"),
        ({"allocation": [1, 0]}, "above zero"),
        ({"allocation": [1, 15_000]}, "smallest groups"),
        ({"sds": [1, 2, 3]}, "the sds for 3 groups"),
        ({"sds": [1, 0]}, "above zero"),
        ({"sds": None}, "Give the means and the sds"),
        ({"difference": 1}, "needs a pilot"),
        ({"distribution": "lognorml"}, "'lognormal'"),
        ({"correlation": 0.5}, "two or more responses"),
        ({"means": [[0] * 3, [1] * 3], "correlation": -0.6}, "between -0.5 and 1"),
        ({"means": [0, 1, 2], "primary": "krishnamoorthy_yu"}, "exactly two groups"),
    ],
)
def test_what_has_no_answer_is_refused_with_the_cause(changes, message):
    with pytest.raises(waldboot.InputError, match=message):
        waldboot.power(**{"means": [0, 1], "sds": 1, "power": 0.8, **CLASSICAL} | changes)


def test_a_pilot_that_cannot_serve_is_refused(pilot):
    for data, options, message in [
        (pilot, {}, "pilot's own difference"),
        (pilot, {"difference": 0}, "all equal"),
        (pilot, {"difference": 1, "sds": 1}, "comes from the pilot"),
        (pilot, {"means": [0, 1, 2]}, "3 groups of 2 responses"),
        (pilot.assign(z=pilot["z"] * (pilot["g"] != "b")), {"difference": 1}, "'z' is constant"),
        (pilot.assign(z=2 * pilot["y"]), {"difference": 1, "runs": 100}, "follow from the others"),
    ]:
        with pytest.raises(waldboot.InputError, match=message):
            waldboot.power(data, "g", power=0.8, **options, **CLASSICAL)


def test_the_command_gives_what_the_function_gives(pilot, tmp_path):
    def command(*arguments):
        shared = ["--primary", "classical", "--seed", 1, "--runs", 200, "--format", "json"]
        done = CliRunner().invoke(app, list(map(str, ["power", *shared, *arguments])))
        assert done.exit_code == 0, done.output
        return json.loads(done.stdout)

    plot = tmp_path / "curve.svg"
    found = command("--plot", plot, "--means", "-1,0", "0,0", "--sds", 2, "--sizes", 20, 30)
    plain = waldboot.power(means=[[-1, 0], [0, 0]], sds=2, sizes=[20, 30], runs=200, **CLASSICAL)
    assert found["sizes"] == [20, 30]
    assert found["curve"] == plain.curve.to_dict("records")
    assert plot.stat().st_size

    pilot.to_csv(file := tmp_path / "pilot.csv", index=False)
    found = command("--group", "g", "--power", 0.8, "--difference", -9, 2, file)
    plain = waldboot.power(pilot, "g", difference=[-9, 2], power=0.8, runs=200, **CLASSICAL)
    assert found["sizes"] == plain.sizes


def test_a_power_of_one_is_given_as_a_bound():
    found = waldboot.power(means=[0, 9], sds=1, sizes=10, runs=200, **CLASSICAL)
    assert found.power == 1
    assert f"over {0.05 ** (1 / 200):.3f}" in found.answer[1]
