import numpy as np
import pytest
from literal_wild import WildTest

from waldboot.methods.wild import multipliers, rates
from waldboot.methods.wild.bootstrap import p_values
from waldboot.methods.wild.procedures import PROCEDURES
from waldboot.methods.wild.rates import Found, NullRates
from waldboot.simulation.designs.regressors import Regressors

DESIGN = Regressors(3, 2, seed=1, multiplier_seed=2)


@pytest.mark.parametrize("code", ["0:F:r:0:F:F:T", "3:T:m:2:T:T:F", "-1:T:m:1:F:F:F"])
def test_a_rate_is_that_of_the_literal_test_on_the_same_data_sets(code):
    variances = np.array([9, 1, 1, 4, 1, 1]) / 17
    slow = WildTest(DESIGN.predictors(6).T, np.eye(3)[1:], np.zeros(2), code)
    responses = np.sqrt(variances) * np.random.default_rng(5).standard_normal((40, 6))
    expected = np.mean([slow.p_value(y) < 0.3 for y in responses])
    ours = NullRates(
        DESIGN.problem(6), PROCEDURES[code], DESIGN.laws(6), 0.3, np.random.default_rng(5)
    )
    assert 0 < ours.at(variances, 40) == expected < 1


@pytest.mark.parametrize("q", [1, 2])
@pytest.mark.parametrize("held", [1 << 17, 6000])
def test_giving_up_early_finds_what_all_the_p_values_give(rng, monkeypatch, held, q):
    monkeypatch.setattr(rates, "_VALUES", held)
    problem, procedure = DESIGN._replace(q=q).problem(15), PROCEDURES["2:F:r:2:F:T:T"]
    laws, patterns = multipliers.sampled(15, 200, rng), rng.dirichlet(np.full(15, 0.2), 12)
    errors = np.random.default_rng(5).standard_normal((12, 200, 15))
    every = np.array(
        [p_values(problem, [procedure], y.T, laws)[0] for y in np.sqrt(patterns)[:, None] * errors]
    )
    assert (every == 0.1).any()  # which does not reject
    expected = (every < 0.1).mean(axis=1)

    def highest(best=None):
        ours = NullRates(problem, procedure, laws, 0.1, np.random.default_rng(5))
        return ours.highest(patterns, 200, best)

    for found in (highest(), highest(Found(expected.max() - 1 / 200, np.ones(15)))):
        assert found.rate == expected.max()
        assert np.array_equal(found.variances, patterns[expected.argmax()])
    assert highest(equal := Found(expected.max(), np.ones(15))) is equal
