"""Variable selection on a user's data, and the bootstrap that allows for it."""

from __future__ import annotations

import itertools
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from waldboot.analysis.linear import diagnostics
from waldboot.analysis.linear.model import LinearModel
from waldboot.analysis.result import panels
from waldboot.analysis.result.base import Result
from waldboot.analysis.result.findings import Findings, interval_table
from waldboot.analysis.settings import RESAMPLES, Rng, Settings
from waldboot.data import limits
from waldboot.data.formula.hypotheses import CoefficientHypothesis
from waldboot.data.formula.model import read_model
from waldboot.data.formula.vocabulary import INTERCEPT
from waldboot.data.sources import Data
from waldboot.errors import InputError
from waldboot.methods import resampling
from waldboot.methods.intervals import shorth_count, shorth_interval
from waldboot.methods.linear import selection
from waldboot.methods.regions import WaldTest, covariance_prediction_region
from waldboot.methods.resampling import BootstrapSample
from waldboot.presentation import progress

_MOST_OPERATIONS = 2e12  # models × resamples × p²: a few minutes


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class SelectionResult(Result):
    """What `select` returns. It is a `Result`.

    Its tests and intervals come from three bootstraps. "selected" resamples the residuals and
    chooses the terms again each time. "full_residual" and "full_pairs" keep all the terms, and
    resample the residuals or the rows.

    Attributes
    ----------
    chosen, cp
        The terms of the chosen model, and its Mallows' Cp.
    coefficients
        A frame with the coefficients of that model, and zeros for the other terms.
    frequencies
        A frame that says how often each term was chosen in the resamples.
    intervals
        A frame with a confidence interval for each coefficient, by each bootstrap.
    full_model
        A frame with the least-squares fit of all the terms.
    formula, hypothesis
        The full model, and what was tested.
    singular_resamples
        How many resamples of the rows could not be fitted, and were drawn again.

    Examples
    --------
    >>> import waldboot
    >>> result = waldboot.select("examples/seedlings.csv", "height ~ log(water) + soil", rng=1)
    >>> len(result.frequencies)
    2
    """

    _MAIN_TABLE = "coefficients"

    formula: str
    chosen: list[str]
    cp: float
    hypothesis: str
    singular_resamples: int | None
    coefficients: pd.DataFrame
    frequencies: pd.DataFrame
    intervals: pd.DataFrame
    full_model: pd.DataFrame


def select(
    data: Data,
    formula: str | ArrayLike,
    *,
    test: str | None = None,
    alpha: float = 0.05,
    n_resamples: int = RESAMPLES,
    rng: Rng = None,
) -> SelectionResult:
    """Choose a regression's terms by Mallows' Cp, with intervals that allow for the choice.

    All subsets of the terms are tried. The intercept is always kept, and a factor's columns enter
    together.

    Parameters
    ----------
    data
        A frame, a dict of columns, an array or the path of a file, with one row for each case.
    formula
        The full model, such as "y ~ a + b + c", with at most 15 terms besides the intercept. For an
        array of predictors it is the response itself.
    test
        A hypothesis such as "a = 0, b = 0". The default is that all slopes are zero.
    alpha
        The nominal level of the tests, and one less the coverage of the intervals.
    n_resamples
        The number of resamples of each bootstrap.
    rng
        A seed or a numpy generator. Without one a seed is drawn, and the result gives it.

    Returns
    -------
    SelectionResult

    Examples
    --------
    >>> import waldboot
    >>> result = waldboot.select("examples/seedlings.csv", "height ~ log(water) + soil", rng=1)
    >>> "log(water)" in result.chosen
    True
    """
    settings = Settings(alpha, n_resamples, rng)
    model = read_model(formula, data)
    always = [INTERCEPT] if model.has_intercept else []
    terms = {name: at for name, at in model.coding.terms.items() if name not in always}
    if not terms:
        raise InputError("The formula has no terms to choose among.")
    limits.check("terms to choose among", len(terms), selection.MAX_TERMS)
    linear = LinearModel(model)
    fit, hypothesis = linear.fit, linear.hypothesis(test)
    limits.check_moments(linear.p, n_resamples)
    limits.check(
        "models × resamples × p²",
        2 ** len(terms) * n_resamples * linear.p**2,
        _MOST_OPERATIONS,
        "Use fewer resamples.",
    )

    findings = linear.findings(settings)
    with progress.stage("Resampling the residuals"):
        positions = settings.weights(resampling.positions, linear.n, np.intp)
        refits = selection.residual_bootstrap(fit, positions)
    with progress.stage("Searching the models"):
        found = selection.select(refits, list(terms.values()))
    samples = {"selected": found.sample, "full_residual": refits.sample}
    rowwise, redrawn = linear.pairs_bootstrap("full_pairs", settings, findings)
    samples |= rowwise
    for name, sample in samples.items():
        findings.attempt(name, partial(_test, linear, sample, hypothesis, alpha))
    shares = found.rechosen.mean(axis=-1)
    never_chosen = [name for name, share in zip(terms, shares, strict=True) if not share]
    _add_notes(findings, linear, hypothesis, never_chosen)

    chosen = [*always, *itertools.compress(terms, found.chosen)]
    count = shorth_count(alpha, n_resamples)
    shorths = {
        name: (each.estimate, shorth_interval(each, count)) for name, each in samples.items()
    }
    units = linear.units[0]
    replicates = (found.sample.estimate[:, None] + found.sample.deviations) * units[:, None]
    return SelectionResult(
        title="All-subsets selection by minimum Cp",
        formula=model.formula,
        chosen=chosen,
        cp=float(found.cp),
        hypothesis=hypothesis.text,
        singular_resamples=redrawn,
        coefficients=_refitted(linear, chosen),
        frequencies=pd.DataFrame({"term": list(terms), "chosen": found.chosen, "share": shares}),
        intervals=interval_table(model.names, shorths, units),
        full_model=linear.coefficient_table(),
        _panels=[
            *diagnostics.fits(linear),
            *panels.replicates(model.names, found.sample.estimate * units, replicates),
            *panels.distances(findings.distances),
        ],
        **findings.fields(),
    )


def _test(
    linear: LinearModel, sample: BootstrapSample, hypothesis: CoefficientHypothesis, alpha: float
) -> WaldTest:
    return covariance_prediction_region(linear.tested(sample, hypothesis), alpha).test()


def _refitted(linear: LinearModel, chosen: list[str]) -> pd.DataFrame:
    """The coefficients of the chosen terms alone, with zeros for the others."""
    model = linear.model
    kept = [column for term in chosen for column in model.coding.terms[term]]
    table = pd.DataFrame({"term": model.names, "estimate": 0.0}).reindex(
        columns=["term", "estimate", "se", "t", "p_value"]
    )
    if kept:
        part = replace(
            model, names=[model.names[column] for column in kept], predictors=model.predictors[kept]
        )
        table.iloc[kept, 1:] = LinearModel(part).coefficient_table().iloc[:, 1:].to_numpy()
    return table


def _add_notes(
    findings: Findings,
    linear: LinearModel,
    hypothesis: CoefficientHypothesis,
    never_chosen: list[str],
) -> None:
    findings.notes.append(
        "The coefficients' standard errors and p-values ignore the selection, and so are too "
        "small. The selected intervals and test allow for it. Intervals are shorths and tests are "
        "PR tests. The residual bootstraps assume errors of equal variance."
    )
    findings.notes += [
        f"No resample chose '{name}', which is evidence that it is not needed."
        for name in never_chosen
    ]
    linear.warn_of_bootstraps(findings, hypothesis)
