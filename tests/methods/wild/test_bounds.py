import numpy as np
import pytest

from waldboot.methods.wild.bootstrap import p_values
from waldboot.methods.wild.problem import Problem
from waldboot.methods.wild.procedures import PROCEDURES
from waldboot.methods.wild.rates import LowerBound
from waldboot.simulation.designs.regressors import Regressors

SOME = list(PROCEDURES.values())[::7]
DESIGN = Regressors(4, 1, seed=1, multiplier_seed=2)


def gaps(problem, responses):
    laws = DESIGN.laws(problem.n)
    found = p_values(problem, SOME, responses, laws)
    for row, procedure in zip(found, SOME, strict=True):
        bound = LowerBound(problem, procedure)
        row -= bound.mass(bound.prepared(responses), laws[procedure.law])
    return found


def test_on_ordinary_data_the_bound_is_close_to_the_p_value(rng):
    found = gaps(DESIGN.problem(15), rng.standard_normal((15, 20)))
    assert found.min() > -1e-12
    assert np.median(found, axis=1).max() < 0.1
    assert np.median(found) < 0.01


@pytest.mark.parametrize("outlier", [1, 1e3, 1e6, 1e12])
def test_it_is_a_bound_with_ties_extreme_variances_and_extreme_leverage(rng, outlier):
    predictors = DESIGN.predictors(6)
    predictors[1, 0] *= outlier
    problem = Problem(np.linalg.qr(predictors.T).Q.T, np.eye(4)[-1:])
    responses = rng.standard_normal((6, 30)) * rng.lognormal(sigma=5, size=(6, 30))
    assert gaps(problem, np.hstack([responses, np.eye(6)])).min() > -1e-12
