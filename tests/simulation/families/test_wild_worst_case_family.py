from dataclasses import replace

import numpy as np
import pytest
from literal_wild import WildTest

from reports import computed
from waldboot.errors import UserError
from waldboot.methods.wild.procedures import PROCEDURES
from waldboot.simulation.demand import Demand
from waldboot.simulation.designs.regressors import Regressors
from waldboot.simulation.families.wild_size import WildSize
from waldboot.simulation.families.wild_worst_case import Check, Point, WildWorstCase
from waldboot.study.catalogue import load_catalogue
from waldboot.study.tables import Table

SCENARIOS, SEEDS = ((2, 1), (3, 1), (3, 2)), ((1, 0), (2, 0), (3, 0))
FRAGILE = "0:F:r:0:F:F:T"


def check(theta, rates, code="3:T:m:2:T:T:T"):
    return Check(6, 40, SCENARIOS, SEEDS, PROCEDURES[code], Point(3, 1, theta, rates))


def rows(demand):
    return {
        row.scenario["procedure"]: {e.statistic: e.estimate for e in row.entries}
        for row in computed(Table("w", "", (demand,))).rows
    }


@pytest.mark.parametrize(
    ("theta", "rates", "searched"),
    [
        (0.01, (0.4, 0.4), [False, False]),
        (0.07, (0.1, 0.9), [True, False]),
        (0.05, (0.1, 0.9), [True, False]),
        (0.2, (0.15, 0.29), [False, True]),
        (0.2, (0.14, 0.3), [True, False]),
    ],
)
def test_the_second_search_needs_theta_of_alpha_and_a_rate_below_three_alpha(
    theta, rates, searched
):
    for level, limit in enumerate((0.15, 0.3)):
        found = check(theta, rates).verdict(level)
        assert (found.replaced, found.k, found.q, found.searched) == (0, 3, 1, searched[level])
        if found.searched:
            assert found.passes == (found.rate < limit)
        else:
            assert (found.theta, found.rate, found.passes) == (theta, rates[level], False)


@pytest.mark.parametrize(("theta", "rates"), [(0.01, (0.39, 0.9)), (0.07, (0.9, 0.39))])
def test_an_unconfirmed_theta_gives_way_at_both_levels_to_the_least_of_another_k_and_q(
    theta, rates
):
    def literal(k, q, seed):
        x = Regressors(k, q, seed, 0).predictors(6).T
        return round(min(WildTest(x, np.eye(k)[-q:], np.zeros(q), FRAGILE).thetas()), 9)

    expected = min((literal(k, q, seed), k, q) for k, q in ((2, 1), (3, 2)) for seed, _ in SEEDS)
    for level in (0, 1):
        found = check(theta, rates, FRAGILE).verdict(level)
        assert (found.replaced, found.searched, found.least_theta) == (1, False, theta)
        assert (found.theta, found.k, found.q) == pytest.approx(expected)
        assert found.rate > 0.4


def test_if_no_design_confirms_theta_the_rates_alone_decide():
    alone = replace(check(0.01, (0.1, 0.35)), scenarios=((3, 1),))
    assert [alone.verdict(level)[:4] for level in (0, 1)] == [(1, 3, 1, True), (1, 3, 1, False)]


def test_the_built_in_table_builds_on_the_runs_of_wild_size_however_runs_is_set():
    for config in ({}, {"runs": 20, "seed": 7}, {"runs": 9000, "target_mcse": 0.01}):
        catalogue = load_catalogue(config, [])
        ours, first = (catalogue.tables[each].demands for each in ("wild-worst-case", "wild-size"))
        assert tuple(each.first_stage for each in ours) == first
        assert {(each.runs, each.target_mcse) for each in ours} == {(2 * 540, None)}
    assert "wild-worst-case" in catalogue.collections["everything"]


@pytest.mark.slow
def test_a_table_takes_over_step_1_and_a_procedure_fares_the_same_in_any_company(folder):
    def second(*codes):
        return Demand.of(WildWorstCase(**small, procedures=codes), 1, 4, None)

    small, robust = {"n": 6, "max_k": 3, "replications": 20}, "3:T:m:2:T:T:T"
    together = rows(second(robust, FRAGILE, "1:F:r:0:T:F:F"))
    first = rows(Demand(WildSize(**small), 1, 4))[FRAGILE]
    ours = together[FRAGILE]
    assert [ours[name] for name in ("theta05", "k", "q", "rate05", "rate10", "searched05")] == [
        *(first[name] for name in ("theta", "k", "q", "worst05", "worst10")),
        0,
    ]
    assert together["1:F:r:0:T:F:F"] == ours
    assert together[robust]["searched05"] == 1
    assert rows(second(robust)) == {robust: together[robust]}


def test_a_failed_run_is_named_and_never_counted_as_a_verdict():
    [measure, *_] = WildWorstCase(n=10, procedures=[FRAGILE]).measures()
    others = {"procedure": np.array([0]), "alpha": np.array([0.05]), "least_theta": np.ones(1)}
    with pytest.raises(UserError, match=f"{FRAGILE} failed"):
        measure.estimate(others)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"n": 9}, "twice max_k"),
        ({"n": 10, "procedures": ["3:T:m:2:T:T"]}, "Did you mean"),
        ({"n": 10, "procedures": []}, "at least 1"),
    ],
)
def test_bad_parameters_are_refused(parameters, message):
    with pytest.raises(ValueError, match=message):
        WildWorstCase(**parameters)
