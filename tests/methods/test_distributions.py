import numpy as np
import pytest
from scipy import integrate, stats

from waldboot.methods.distributions import DISTRIBUTIONS, VARIANCES
from waldboot.simulation.designs.error_laws import ERROR_LAWS

MARGINS = {
    "normal": stats.norm.cdf,
    "mixture": lambda x: 0.6 * stats.norm.cdf(x) + 0.4 * stats.norm.cdf(x / 5),
    "t": stats.t(4).cdf,
    "lognormal": stats.lognorm(1, loc=-np.exp(0.5)).cdf,
}
SQUARED_NORMS = {
    "normal": stats.chi2(3).cdf,
    "mixture": lambda x: 0.6 * stats.chi2.cdf(x, 3) + 0.4 * stats.chi2.cdf(x / 25, 3),
    "t": stats.f(3, 4, scale=3).cdf,
}
ERRORS = {
    "normal": stats.norm.cdf,
    "t3": stats.t(3).cdf,
    "exponential": stats.expon(-1).cdf,
    "uniform": stats.uniform(-1, 2).cdf,
    "mixture": lambda x: 0.9 * stats.norm.cdf(x) + 0.1 * stats.norm.cdf(x / 10),
}


@pytest.mark.parametrize("name", MARGINS)
def test_margins_follow_scipy_laws(rng, name):
    draws = DISTRIBUTIONS[name](rng, (10, 3, 10_000))
    assert stats.kstest(draws[:, 1].ravel(), MARGINS[name]).pvalue > 0.001


@pytest.mark.parametrize("name", SQUARED_NORMS)
def test_one_scale_serves_a_whole_observation_vector(rng, name):
    norms = (DISTRIBUTIONS[name](rng, (10, 3, 5000)) ** 2).sum(axis=1)
    assert stats.kstest(norms.ravel(), SQUARED_NORMS[name]).pvalue > 0.001


@pytest.mark.parametrize("name", ERRORS)
def test_error_laws_follow_scipy_laws(rng, name):
    assert stats.kstest(ERROR_LAWS[name](rng, (10, 20_000)).ravel(), ERRORS[name]).pvalue > 0.001


@pytest.mark.parametrize("name", MARGINS)
def test_variances_follow_from_the_margins(name):
    def tails(x):
        return 2 * x * (1 - MARGINS[name](x) + MARGINS[name](-x))

    assert VARIANCES[name] == pytest.approx(integrate.quad(tails, 0, np.inf)[0], rel=1e-3)
