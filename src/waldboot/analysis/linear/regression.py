"""Least squares on a user's data, with inference that allows for unequal error variances."""

from __future__ import annotations

import itertools
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from waldboot.analysis.linear import diagnostics
from waldboot.analysis.linear.answer import of_regression
from waldboot.analysis.linear.model import LinearModel
from waldboot.analysis.result import panels
from waldboot.analysis.result.base import Result
from waldboot.analysis.result.findings import Findings, interval_table
from waldboot.analysis.settings import RESAMPLES, Rng, Settings, checked_count
from waldboot.data import limits
from waldboot.data.formula.hypotheses import CoefficientHypothesis
from waldboot.data.formula.model import read_model
from waldboot.data.sources import Data
from waldboot.errors import InputError
from waldboot.methods import resampling
from waldboot.methods.arrays import SingularError
from waldboot.methods.intervals import shorth_count, shorth_interval
from waldboot.methods.linear import regression, standard_errors
from waldboot.methods.regions import REGIONS, WaldTest, covariance_regions
from waldboot.methods.resampling import BootstrapSample
from waldboot.presentation import progress

_SLICES = 7


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class RegressionResult(Result):
    """What `regress` returns. It has all that `Result` has.

    Attributes
    ----------
    formula, hypothesis
        The model, and what all the `tests` are of, written out from its matrix.
    r_squared, residual_sd
        The share of the variance that the fit explains, and the spread of its errors.
    slices
        The number of slices of the sliced bootstrap.
    singular_resamples
        How many resamples of the pairs bootstrap had to be drawn again, or None if it did not run.
    coefficients
        Each term's estimate, its classical t test, and its standard errors `se_hc0` to `se_hc4`.
    intervals
        Each coefficient's shorth from each bootstrap.

    Examples
    --------
    >>> import waldboot
    >>> result = waldboot.regress("examples/seedlings.csv", "height ~ water", rng=1)
    >>> list(result.coefficients["term"]), result.hypothesis
    (['Intercept', 'water'], 'water = 0')
    """

    _MAIN_TABLE = "coefficients"

    formula: str
    hypothesis: str
    r_squared: float
    residual_sd: float
    slices: int
    singular_resamples: int | None
    coefficients: pd.DataFrame
    intervals: pd.DataFrame


def regress(
    data: Data,
    formula: str | ArrayLike,
    *,
    test: str | None = None,
    slices: int | None = None,
    alpha: float = 0.05,
    n_resamples: int = RESAMPLES,
    rng: Rng = None,
) -> RegressionResult:
    """Least squares with HC0–HC4 errors, and the pairs, wild and sliced bootstraps.

    The answer comes from the prediction region test with the pairs bootstrap.

    Parameters
    ----------
    data
        A frame, a dict of columns, an array or the path of a file, with one row for each case.
    formula
        Text such as "log(y) ~ a + b". For an array of predictors it is the response itself, and
        the model has the terms x1, x2, … and an intercept.
    test
        A hypothesis such as "a = 0, b = 0". The default is that all slopes are zero.
    slices
        The sliced bootstrap estimates a variance in each of so many slices of the fitted values.
        The default is 7, if there are two rows for each.
    alpha
        The nominal level of the tests, and one less the coverage of the intervals.
    n_resamples
        The number of resamples of each bootstrap.
    rng
        A seed or a numpy generator. Without one a seed is drawn, and the result gives it.

    Returns
    -------
    RegressionResult

    Raises
    ------
    InputError
        If the data or an option cannot be used. The message names the cause.

    Examples
    --------
    >>> import waldboot
    >>> result = waldboot.regress("examples/seedlings.csv", "height ~ log(water) + soil", rng=1)
    >>> result.recommended, result.tests[result.recommended].reject
    ('pairs_prediction_region', True)
    """
    settings = Settings(alpha, n_resamples, rng)
    linear = LinearModel(read_model(formula, data))
    model, fit, hypothesis = linear.model, linear.fit, linear.hypothesis(test)
    limits.check_moments(linear.p, n_resamples)
    slices = _checked_slices(slices, linear.n)

    findings = linear.findings(settings)
    findings.attempt("classical", partial(linear.f_test, hypothesis, alpha))
    samples, redrawn = linear.pairs_bootstrap("pairs", settings, findings)
    with progress.stage("Resampling the residuals"):
        samples |= _fixed_design_bootstraps(fit, slices, settings, findings)
    for (name, sample), region in itertools.product(samples.items(), REGIONS):
        findings.attempt(
            f"{name}_{region}", partial(_test, linear, sample, hypothesis, region, alpha)
        )
    _add_notes(findings, linear, hypothesis)

    coefficients, count = linear.coefficient_table(), shorth_count(alpha, n_resamples)
    for number in standard_errors.HC_TYPES:
        coefficients[f"se_hc{number}"] = (
            standard_errors.sandwich_errors(fit, number) * linear.units[0]
        )
    shorths = {
        name: (fit.coefficients, shorth_interval(each, count)) for name, each in samples.items()
    }
    response = fit.fitted + fit.residuals
    total = ((response - (response.mean() if model.has_intercept else 0)) ** 2).sum()
    shown = {name: each for name, each in findings.distances.items() if name.endswith(REGIONS[0])}
    asked = None if test is None else hypothesis
    recommended, answer = of_regression(linear, findings, asked, len(hypothesis.matrix))
    return RegressionResult(
        recommended=recommended,
        answer=answer,
        title="Least squares regression",
        formula=model.formula,
        hypothesis=hypothesis.text,
        r_squared=float(1 - (fit.residuals**2).sum() / total),
        residual_sd=float(np.sqrt(standard_errors.mean_square(fit)) * linear.response_units[0]),
        slices=slices,
        singular_resamples=redrawn,
        coefficients=coefficients,
        intervals=interval_table(model.names, shorths, linear.units[0]),
        _panels=[*diagnostics.fits(linear), *panels.distances(shown)],
        **findings.fields(),
    )


def _checked_slices(slices: int | None, n: int) -> int:
    if slices is None:
        return min(_SLICES, n // 2)
    if checked_count("The number of slices", slices, 1) > n // 2:
        raise InputError(f"{n} rows make at most {n // 2} slices, not {slices}.")
    return slices


def _test(
    linear: LinearModel,
    sample: BootstrapSample,
    hypothesis: CoefficientHypothesis,
    region: str,
    alpha: float,
) -> WaldTest:
    return covariance_regions(linear.tested(sample, hypothesis), alpha)[region].test()


def _fixed_design_bootstraps(
    fit: regression.Fit, slices: int, settings: Settings, findings: Findings
) -> dict[str, BootstrapSample]:
    signs = settings.weights(resampling.signs, len(fit.residuals))
    samples = {"wild": regression.wild_bootstrap(fit, signs)}
    # Rounding lets equal fitted values keep the order of their rows, whatever the units.
    ranked = replace(fit, fitted=(fit.fitted / max(np.abs(fit.fitted).max(), 1e-9)).round(6))
    try:
        variances = regression.sliced_variances(ranked, slices)
        samples["sliced"] = regression.parametric_bootstrap(
            fit, variances, settings.n_resamples, settings.generator()
        )
    except SingularError as error:
        findings.not_run["sliced"] = str(error)
    return samples


def _add_notes(findings: Findings, linear: LinearModel, hypothesis: CoefficientHypothesis) -> None:
    findings.notes.append(
        "The intervals are shorths. The tests use each bootstrap's covariance matrix."
    )
    linear.warn_of_bootstraps(findings, hypothesis)
    if rows := linear.rows_named(linear.leverages > min(0.5, max(0.25, 3 * linear.p / linear.n))):
        findings.warnings.append(
            f"Leverage is high in {rows}, where a wild bootstrap can reject far too often. "
            "wild-test shows whether it is sure to."
        )
