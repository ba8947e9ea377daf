import numpy as np
import pytest

from waldboot.methods.wild import bootstrap, multipliers
from waldboot.methods.wild.procedures import PROCEDURES
from waldboot.simulation.designs.regressors import Regressors

LAWS = multipliers.enumerated(8)


def test_there_are_960_procedures_and_540_distinct_tests():
    assert len(PROCEDURES) == 12 * 80
    # 5 covariances, 9 weights, 2 laws, 2 residuals, and 3 ways to restrict covariance and centre.
    assert len({each.representative for each in PROCEDURES.values()}) == 5 * 9 * 2 * 2 * 3


def test_multipliers_have_mean_zero_variance_one_and_mammens_third_moment(rng):
    for laws, tolerance in ((LAWS, 1e-12), (multipliers.sampled(8, 50_000, rng), 0.04)):
        for name, third in (("rademacher", 0), ("mammen", 1)):
            moments = [laws[name].vectors ** power @ laws[name].probabilities for power in range(4)]
            np.testing.assert_allclose(
                np.transpose(moments), [[1, 0, 1, third]] * 8, atol=tolerance
            )


def test_results_do_not_depend_on_the_tiles_or_on_which_procedures_go_together(monkeypatch):
    problem, procedures = Regressors(3, 2, 1, 1).problem(8), list(PROCEDURES.values())
    together = bootstrap.size_diagnostic(problem, procedures, LAWS).theta
    monkeypatch.setattr(bootstrap, "_TILE", 800)
    alone = [bootstrap.size_diagnostic(problem, [each], LAWS).theta[0] for each in procedures[::37]]
    np.testing.assert_allclose(alone, together[::37], atol=1e-9)


def test_theta_is_one_for_a_simple_null_with_restricted_residuals_by_theorem_6_1():
    procedures = [
        each for each in PROCEDURES.values() if each.restricted_residuals and each.restricted_centre
    ]
    assert (
        bootstrap.size_diagnostic(Regressors(3, 3, 1, 1).problem(8), procedures, LAWS).theta == 1
    ).all()


@pytest.mark.parametrize("code", ["0:F:r:0:F:F:T", "2:T:m:1:F:F:F", "-1:F:m:0:F:F:T"])
def test_below_alpha_theta_means_rejecting_surely_as_the_variance_concentrates(rng, code):
    procedure = [PROCEDURES[code]]
    problems = (Regressors(3, 1, seed, 1).problem(8) for seed in range(200))
    diagnosed = ((each, bootstrap.size_diagnostic(each, procedure, LAWS)) for each in problems)
    problem, found = next(pair for pair in diagnosed if pair[1].theta[0] < 0.025)
    errors, rates = rng.standard_normal((8, 400)), []
    for share in (1 / 8, 0.99, 1 - 1e-10):
        variances = np.where(np.arange(8) == found.case[0], share, (1 - share) / 7)
        responses = np.sqrt(variances)[:, None] * errors
        rates.append(np.mean(bootstrap.p_values(problem, procedure, responses, LAWS) < 0.05))
    assert rates[0] < rates[1] < rates[2]
    assert rates[2] > 0.98
