from pathlib import Path

import numpy as np
import pytest
import runs
from comparisons import SMALL, simulated, table_of
from scipy import stats

from waldboot.errors import UserError
from waldboot.pipeline.cleaning import clean
from waldboot.reporting.findings.group_tests import group_tests
from waldboot.simulation import registry
from waldboot.simulation.engine.runner import Runner
from waldboot.simulation.families.comparison import Comparison
from waldboot.study.catalogue import load_catalogue

SEES = 'TESTS = {"sees": lambda groups, resampler: 1 / (1 + groups[0][:, 0, 0] ** 2)}'


def outcomes(table):
    table.demands[0].fulfil()
    return table.demands[0].read()[0].outcomes


def returning(expression):
    function = f"def mine(groups, resampler):\n    x = groups[0][:, 0, 0]\n    return {expression}"
    return function + "\nTESTS = {'mine': mine}"


def test_each_group_has_its_own_spread_correlation_and_law(rng):
    cell = Comparison(
        m=3,
        sizes=(60_000,) * 2,
        sigmas=(2, 1),
        correlation=(0.6, 0),
        distribution=("normal", "lognormal"),
    )
    [first], [second] = cell.draw(rng, 1)
    scales, lags = 2 * np.sqrt([1, 2, 3]), abs(np.subtract.outer(range(3), range(3)))
    np.testing.assert_allclose(np.cov(first), np.outer(scales, scales) * 0.6**lags, rtol=0.04)
    assert stats.kstest(second[0] + np.exp(0.5), stats.lognorm(1).cdf).pvalue > 0.001


def test_a_shift_moves_the_first_responses_of_the_first_group():
    cell = Comparison(m=3, sizes=(10, 20), shifts=(0, 1), shifted=2, tests=("pillai",), B=20)
    found = Runner(cell, seed=3).compute(range(4000)).outcomes
    noncentrality = (1 + 1 / 2) / (1 / 10 + 1 / 20)
    power = stats.ncf.sf(stats.f.isf(0.05, 3, 26), 3, 26, noncentrality)
    assert found["pillai/reject@1.0"].mean() == pytest.approx(power, abs=0.025)
    assert stats.kstest(found["pillai/p_value@0.0"], "uniform").pvalue > 0.001


@pytest.mark.parametrize(
    "change",
    [
        {"B": 999},
        {"alpha": 0.2},
        {"shifts": [3, 1], "shifted": 1},
        {"tests": ["mats_wild", "sees"]},
    ],
)
def test_the_data_depend_on_the_scenario_alone(plugins, change):
    plain, changed = (
        outcomes(table_of(SEES, fixed=SMALL | {"tests": ["sees"]} | each))["sees/p_value@0.0"]
        for each in ({}, change)
    )
    assert len(set(plain)) == 100
    np.testing.assert_array_equal(plain, changed)


def test_adding_a_test_stores_that_test_alone_and_clean_keeps_every_part(folder):
    simulated(table_of(tests=["mats_wild", "pillai"]))
    before = runs.chunks(folder)
    table = table_of(tests=["wald_wild", "mats_wild"])
    added = outcomes(table)
    assert before.items() < runs.chunks(folder).items()
    assert len(runs.chunks(folder)) == 3
    assert clean([], dry_run=False) == {}
    assert len(clean([table], dry_run=False)) == 2
    for name, values in outcomes(table).items():  # now computed together
        np.testing.assert_array_equal(values, added[name])


def test_a_top_up_keeps_the_stored_runs(folder):
    first = outcomes(table_of(tests=["mats_wild", "pillai"]))
    before = runs.chunks(folder)
    more = outcomes(table_of(tests=["mats_wild", "pillai", "bickel_ren"], runs=200))
    assert before.items() < runs.chunks(folder).items()
    for name, values in first.items():
        np.testing.assert_array_equal(more[name][:100], values)


@pytest.mark.parametrize("mine", ["x * np.nan", "np.where(x > 0, np.nan, (x > -1.3) * 0.5)"])
def test_target_mcse_holds_for_every_test_that_has_runs(plugins, mine):
    table = table_of(returning(mine), tests=["mine", "pillai"], runs=5000, target_mcse=0.03)
    result = simulated(table)[0].table
    assert result.cells[0].runs < 1000
    assert 0.015 < max(entry.mcse or 0 for entry in result.entries()) < 0.032


@pytest.mark.parametrize("mine", ["np.where(x > 2, np.nan, 0.5)", "0.5 + 0 * np.sqrt(2 - x)"])
def test_a_test_that_fails_on_some_data_loses_those_runs_and_no_other_test_does(plugins, mine):
    alone = Runner(Comparison(**SMALL, tests=["mats_wild"]), 2).compute(range(100)).outcomes
    plugin = returning(mine) + "\nTESTS['large'] = lambda g, r: (g[0][:, 0, 0] > 2) * 1.0"
    found = outcomes(table_of(plugin, tests=["mine", "mats_wild", "large"]))
    assert found["mine/failed"].any()
    np.testing.assert_array_equal(found["mine/failed"], found["large/p_value@0.0"] == 1)
    for name, values in alone.items():
        np.testing.assert_array_equal(found[name], values)


@pytest.mark.parametrize(
    ("plugin", "words"),
    [
        (returning("int('no')"), r"mine\.py, line 4: ValueError"),
        (returning("0 * x + 1.5"), "'mine' gave the p-value 1.5"),
        (returning("0 * x - 0.1"), "'mine' gave the p-value -0.1"),
        (returning("0.5"), r"one p-value for each of \d+ runs, not an array of shape \(\)"),
        (returning("groups[0][:, :, 0] * 0"), r"shape \(\d+, 2\)"),
        (returning("x > 0"), "type bool"),
        ("TESTS = [print]", "TESTS must be a dict"),
        ("TESTS = {'<b>=1': print}", "must be a word"),
        *(
            (f"TESTS = {{'{name}': print}}", f"'{name}' is taken")
            for name in ("shift", "m", "row", "runs", "failed", "not_run", "pillai")
        ),
    ],
)
def test_a_faulty_plugin_is_refused_before_any_run_is_stored(plugins, plugin, words):
    with pytest.raises(UserError, match=words):
        table_of(plugin)
    assert not Path("results").exists()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"tests": ["pilai"]}, "Did you mean 'pillai'"),
        ({"tests": ["roy", "roy"]}, "names a test twice"),
        ({"shifts": [1, 1.0]}, "has a shift twice"),
        ({"shifts": []}, "shifts"),
        ({"shifted": 3}, "more than the m = 2"),
        ({"correlation": 1}, "less than 1"),
        ({"distribution": ["t", "t", "normal"]}, "distribution"),
        ({"B": 10**7}, "GB"),
    ],
)
def test_a_bad_scenario_is_refused(folder, change, words):
    with pytest.raises(UserError, match=words):
        table_of(fixed=SMALL | change)


def test_an_exchangeable_scenario_has_one_correlation_and_its_own_scales(rng):
    given = {"correlation": 0.9, "structure": "exchangeable", "scales": (1, 5, 2)}
    [first], _ = Comparison(m=3, sizes=(60_000, 2), sigmas=(2, 1), **given).draw(rng, 1)
    expected = 4 * np.outer(given["scales"], given["scales"]) * (0.9 + 0.1 * np.eye(3))
    np.testing.assert_allclose(np.cov(first), expected, rtol=0.03)


def test_cuts_give_ordered_categories_with_mean_zero(rng):
    [[first]], _ = Comparison(m=1, sizes=(60_000, 2), cuts=(0, 1)).draw(rng, 1)
    values, counts = np.unique(first, return_counts=True)
    chances = np.diff(stats.norm.cdf([-np.inf, 0, 1, np.inf]))
    np.testing.assert_allclose(counts / 60_000, chances, atol=0.01)
    np.testing.assert_allclose(values, np.arange(3) - np.arange(3) @ chances)


def test_a_direction_gives_each_response_its_multiple_of_the_shift(plugins):
    gap = "groups[0].mean(axis=-1) - groups[1].mean(axis=-1)"
    near = f"1.0 * (abs({gap} - [200, -600]).max(axis=1) > 20)"
    fixed = SMALL | {"direction": [1, -3], "shifts": [200]}
    evidence, _ = simulated(table_of(returning(near), tests=["mine"], fixed=fixed))
    assert (evidence.level.item(), evidence.power.item()) == (0, 1)


def test_the_later_parameters_name_other_data_only_where_they_are_set():
    later = [{"structure": "exchangeable"}, {"scales": (1, 2)}, {"cuts": 0}, {}]
    assert len({Comparison(**SMALL, **each).stream() for each in later}) == len(later)
    assert Comparison(**SMALL, direction=(1, 2)).stream() == Comparison(**SMALL).stream()


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({"scales": [1]}, "needs m = 2 values"),
        ({"direction": [1]}, "needs m = 2 values"),
        ({"direction": [0, 0]}, "not all 0"),
        ({"direction": [1, 2], "shifted": 1}, "not both"),
        ({"direction": "observed"}, "needs a population"),
        ({"direction": "up"}, "or 'observed'"),
        ({"cuts": 0, "distribution": "t"}, "need the normal"),
        ({"m": 3, "structure": "exchangeable", "correlation": -0.5}, "must be above"),
    ],
)
def test_a_later_parameter_that_does_not_fit_is_refused(folder, given, said):
    with pytest.raises(UserError, match=said):
        table_of(fixed=SMALL | given)


def test_a_plugins_own_decorrelated_keeps_the_name(plugins):
    always = "TESTS = {'decorrelated': lambda groups, resampler: np.zeros(len(groups[0]))}"
    with registry.plugins_apart():
        table_of(always, tests=["decorrelated"])
    catalogue = load_catalogue({"study": "study.yaml"}, [plugins])
    released = ["comparison-fresh", "comparison-tuning", "comparison-curves"]
    assert catalogue.collections["comparison"] == released
    evidence, _ = simulated(catalogue.table("mine"))
    assert evidence.level.item() == 1
    assert group_tests([evidence.table]).tests == set()
    crossed = SMALL | {"between": 2, "effect": "A"}
    [effects] = table_of(family="effects", tests=["decorrelated"], fixed=crossed).demands
    effects.fulfil()
    assert effects.read()[0].outcomes["decorrelated/reject@0.0"].mean() < 0.2
