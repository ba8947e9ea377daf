import itertools

import numpy as np
import pytest
import statsmodels.api as sm

from waldboot.methods import resampling
from waldboot.methods.linear import selection
from waldboot.methods.linear.correlation import correlation_bootstrap
from waldboot.methods.linear.regression import least_squares
from waldboot.methods.resampling import Weights


def drawn(weights):
    """For each of four runs in two sets: (runs, B, n)."""
    return np.concatenate([block for _, block in weights.blocks()], axis=1).repeat(2, axis=0)


def brute_force(x, y, terms):
    scale, best = sm.OLS(y, x).fit().scale, None
    for kept in itertools.product((True, False), repeat=len(terms)):
        columns = [0, *itertools.chain(*itertools.compress(terms, kept))]
        beta = np.zeros(x.shape[1])
        beta[columns] = np.linalg.lstsq(x[:, columns], y)[0]
        cp = ((y - x @ beta) ** 2).sum() / scale + 2 * len(columns) - len(y)
        best = min(best or (np.inf,), (cp, kept, beta), key=lambda each: each[0])
    return best


def test_every_resample_gets_the_refit_and_the_subset_of_a_brute_force_search(rng):
    x = rng.standard_normal((4, 5, 25)) + rng.standard_normal((4, 1, 25))
    x[:, 0] = 1
    y, terms = 1 + x[:, 1] + 0.3 * x[:, 2] + rng.standard_normal((4, 25)), [[1], [2, 3], [4]]
    positions = Weights(
        resampling.positions, 25, 12, np.random.SeedSequence(1), 2, np.intp, block_bytes=2000
    )
    refits = selection.residual_bootstrap(least_squares(x, y), positions)
    found = selection.select(refits, terms)
    assert 0.1 < found.rechosen[:, 1:].mean() < 0.9
    for run, rows in enumerate(drawn(positions)):
        fit = sm.OLS(y[run], x[run].T).fit()
        cp, kept, beta = brute_force(x[run].T, y[run], terms)
        assert (found.cp[run], tuple(found.chosen[run])) == (pytest.approx(cp), kept)
        for number, response in enumerate(fit.fittedvalues + fit.resid[rows]):
            full = refits.sample.estimate[run] + refits.sample.deviations[run, :, number]
            np.testing.assert_allclose(full, sm.OLS(response, x[run].T).fit().params)
            _, kept, beta = brute_force(x[run].T, response, terms)
            assert tuple(found.rechosen[run, :, number]) == kept
            # With no absolute tolerance, an omitted term must come back as exactly zero.
            np.testing.assert_allclose(
                found.sample.estimate[run] + found.sample.deviations[run, :, number], beta
            )


def test_the_model_with_no_terms_can_be_barred(rng):
    x = np.concatenate([np.ones((4, 1, 25)), rng.standard_normal((4, 2, 25))], axis=1)
    positions = Weights(resampling.positions, 25, 50, np.random.SeedSequence(1), dtype=np.intp)
    refits = selection.residual_bootstrap(least_squares(x, rng.standard_normal((4, 25))), positions)
    free, barred = (
        selection.select(refits, [[1], [2]], allow_none=each).rechosen for each in (True, False)
    )
    assert not free.any(axis=1).all()
    assert barred.any(axis=1).all()
    assert (barred >= free).all()


@pytest.mark.parametrize(("dtype", "tolerance"), [(np.float64, 1e-12), (np.float32, 1e-5)])
def test_resampled_correlations_equal_numpys(rng, dtype, tolerance):
    variables = 1000 + rng.lognormal(size=(4, 4, 30)) + rng.standard_normal((4, 1, 30))
    counts = Weights(resampling.counts, 30, 9, np.random.SeedSequence(1), 2, dtype)
    sample, redraws = correlation_bootstrap(variables, counts, rng)
    assert not redraws.any()
    for run, weights in enumerate(drawn(counts).astype(int)):
        matrices = [np.corrcoef(variables[run].repeat(each, axis=1)) for each in weights]
        expected = np.array([matrix[np.triu_indices(4, 1)] for matrix in matrices]).T
        np.testing.assert_allclose(
            sample.estimate[run], np.corrcoef(variables[run])[np.triu_indices(4, 1)]
        )
        np.testing.assert_allclose(
            sample.estimate[run, :, None] + sample.deviations[run], expected, atol=tolerance
        )
