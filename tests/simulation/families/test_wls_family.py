import math

import literal
import numpy as np
import pytest
import toy

from reports import computed
from waldboot.reporting.tables.agreement import Agreement
from waldboot.simulation.families.wls import Wls
from waldboot.study.catalogue import load_catalogue

WEIGHTS = {
    "2": lambda u: abs(1 + u[0] - 5),
    "3": lambda u: math.sqrt(1 + 0.5 * u[0] ** 2),
    "3-as-run": lambda u: math.sqrt(1 + u[0] ** 2),
    "4": lambda u: math.e * abs(math.prod(u)),
    "5": lambda u: 1 + math.log(abs(math.prod(u))),
    "6": lambda u: abs(math.prod(u)) ** (1 / 3),
    "7": lambda u: math.log(abs(math.prod(u))) / 3,
}


@pytest.mark.parametrize("wtype", WEIGHTS)
def test_errors_are_weighted_as_the_paper_states(wtype):
    ([x], [plain]), (_, [weighted]) = (
        Wls(n=20, p=4, k=1, psi=0.5, wtype=each).draw(np.random.default_rng(1), 1)
        for each in ("1", wtype)
    )
    mean = 1 + x[1]
    expected = [WEIGHTS[wtype](u) for u in x[1:].T] * (plain - mean)
    np.testing.assert_allclose(weighted - mean, expected)


def test_the_shifted_errors_are_one_plus_the_logs_times_the_error_and_falsify_the_intercept():
    plain, shifted = (Wls(n=20, p=4, k=1, wtype=each) for each in ("1", "5-shifted"))
    ([x], [y]), (_, [ours]) = (each.draw(np.random.default_rng(1), 1) for each in (plain, shifted))
    mean = 1 + x[1]
    np.testing.assert_allclose(ours - mean, 1 + np.log(abs(x[1] * x[2] * x[3])) * (y - mean))
    false = {each.name for each in shifted.measures() if not getattr(each, "null_holds", True)}
    assert len(false) == 3 * 4
    assert {"wild_beta_first_coverage", "pairs_ones_hybrid_coverage"} <= false


def test_table_12_39_agrees_with_print_under_a_fresh_seed(folder):
    table = load_catalogue({"runs": 300, "seed": 39}, []).tables["12.39"]
    assert Agreement.of([computed(table)]).share > 0.97


def test_design_has_the_stated_covariance_and_coefficients(rng):
    [x], [y] = Wls(n=200_000, p=5, k=2, psi=0.5).draw(rng, 1)
    expected = np.where(np.eye(4), 1 + 3 * 0.5**2, 2 * 0.5 + 2 * 0.5**2)
    np.testing.assert_allclose(np.cov(x[1:]), expected, atol=0.03)
    np.testing.assert_allclose(literal.ols(x.T, y), [1, 1, 1, 0, 0], atol=0.02)
    assert np.var(y - x[:3].sum(axis=0)) == pytest.approx(1, abs=0.02)


def test_outcomes_equal_those_of_literal_intervals_and_regions(rng):
    cell, twin = Wls(n=30, p=5, k=1, wtype="6", psi=0.5, B=60, alpha=0.2), toy.resampler()
    data, beta = cell.draw(rng, 10), np.array([1, 1, 0, 0, 0])
    outcomes = cell.analyse(data, toy.resampler())
    counts, signs = literal.matrix_of(twin.counts(30, 60)), literal.matrix_of(twin.signs(30, 60))
    for run, (x, y) in enumerate(zip(data[0].mT, data[1], strict=True)):
        for bootstrap, stars in (
            ("pairs", literal.pairs_replicates(x, y, counts)),
            ("wild", literal.wild_replicates(x, y, signs)),
        ):
            expected = {}
            for name, j in (("first", 0), ("second", 1), ("next_to_last", 3), ("last", 4)):
                lower, upper = literal.shorth(stars[:, j], literal.frey_count(0.2, 60))
                expected[f"beta_{name}"] = (lower <= beta[j] <= upper, upper - lower)
            for null, j in (("ones", [0, 1]), ("zeros", [2, 3, 4])):
                level, matrix = literal.q_b(0.2, len(j), 60), np.cov(stars[:, j].T)
                tests = literal.region_tests(
                    literal.ols(x, y)[j], stars[:, j], matrix, level, beta[j]
                )
                expected |= {f"{null}_{k}": (d <= c, math.sqrt(c)) for k, (d, c) in tests.items()}
            for name, (covers, length) in expected.items():
                assert outcomes[f"{bootstrap}_{name}_coverage"][run] == covers
                assert outcomes[f"{bootstrap}_{name}_length"][run] == pytest.approx(length, 1e-6)
