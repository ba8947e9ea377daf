"""The bootstrap of the correlation matrix of a user's data, after Pathiravasan (2015)."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from waldboot.analysis.means import groups
from waldboot.analysis.numerics import binary_unit
from waldboot.analysis.result import panels
from waldboot.analysis.result.base import Result
from waldboot.analysis.result.findings import CannotRun, Findings, interval_table
from waldboot.analysis.settings import RESAMPLES, Rng, Settings
from waldboot.data import limits
from waldboot.data.account import refusal
from waldboot.data.sources import Data
from waldboot.errors import InputError
from waldboot.methods import resampling
from waldboot.methods.arrays import SingularError
from waldboot.methods.dispersion import MAX_DIMENSION
from waldboot.methods.intervals import shorth_count, shorth_interval
from waldboot.methods.linear.correlation import correlation_bootstrap
from waldboot.methods.regions import WaldTest, covariance_prediction_region
from waldboot.methods.resampling import BootstrapSample
from waldboot.presentation import progress


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class CorrelationResult(Result):
    """What `correlation` returns. It is a `Result`, whose one test is "prediction_region".

    Attributes
    ----------
    intervals
        A frame with the correlation of each pair of columns, and its confidence interval.
    responses
        The names of the columns.
    singular_resamples
        How many resamples had a constant column, and were drawn again.

    Examples
    --------
    >>> import waldboot
    >>> result = waldboot.correlation("examples/seedlings.csv", ["height", "water"], rng=1)
    >>> result.responses, len(result.intervals)
    (['height', 'water'], 1)
    """

    _MAIN_TABLE = "intervals"

    responses: list[str]
    singular_resamples: int
    intervals: pd.DataFrame


def correlation(
    data: Data,
    responses: groups.Responses = None,
    *,
    alpha: float = 0.05,
    n_resamples: int = RESAMPLES,
    rng: Rng = None,
) -> CorrelationResult:
    """Give bootstrap intervals for Pearson's correlations, and test that all of them are zero.

    Parameters
    ----------
    data
        A frame, a dict of columns, an array or the path of a file, with one row for each case.
    responses
        The columns to correlate, by default all the numeric ones. A row that lacks any of them is
        dropped.
    alpha
        The nominal level. Each interval aims to cover with probability 1 − alpha.
    n_resamples
        The number of resamples of the rows.
    rng
        A seed or a numpy `Generator`. By default a seed is drawn, and shown in the result.

    Returns
    -------
    CorrelationResult
        The interval of each pair is the shortest one that holds enough of its resampled
        correlations. The test is by the prediction region method, after Pathiravasan (2015).

    Examples
    --------
    >>> import waldboot
    >>> result = waldboot.correlation("examples/seedlings.csv", ["height", "water"], rng=1)
    >>> result.tests["prediction_region"].reject
    True
    """
    settings = Settings(alpha, n_resamples, rng)
    found = groups.one_sample(data, responses)
    [values], [n], p = found.values, found.sizes, len(found.responses)
    if p < 2:
        raise InputError(
            f"A correlation needs two numeric columns, and there is only '{found.responses[0]}'."
        )
    if found.constant.any():
        raise refusal(
            f"The column '{found.responses[found.constant.argmax()]}' is constant, and so has no "
            "correlations.",
            found.reading,
        )
    limits.check("columns to correlate", p, limits.COEFFICIENTS)
    limits.check_moments(p, n_resamples)
    scaled = (values - values[:, :1]) / binary_unit(values)[:, None]
    try:
        with progress.stage("Resampling the rows"):
            sample, redrawn = correlation_bootstrap(
                scaled, settings.weights(resampling.counts, n), settings.generator()
            )
    except SingularError:
        raise InputError(
            "Some column is constant in nearly every resample: too many vary in only a few rows."
        ) from None

    pairs = list(itertools.combinations(found.responses, 2))
    names, g = [", ".join(pair) for pair in pairs], len(pairs)
    findings = Findings(settings, n, found.dropped, found.reading)
    findings.attempt("prediction_region", partial(_test, sample, names, n, alpha))
    findings.notes.append("The test is that all correlations are 0.")
    findings.want_resamples(50 * g, "50 for each correlation")
    if n < 50 * g:
        findings.warnings.append(
            f"The test rejects too often with under {50 * g:,} rows (50 for each correlation), and "
            "heavy tails need far more."
        )
    if redrawn:
        findings.warnings.append(
            f"{int(redrawn):,} resamples had a constant column and were drawn again."
        )

    shorth = shorth_interval(sample, shorth_count(alpha, n_resamples))
    table = interval_table(names, {"shorth": (sample.estimate, shorth)}).drop(columns="parameter")
    table = pd.concat([pd.DataFrame(pairs, columns=["response", "other"]), table], axis=1)
    return CorrelationResult(
        title="Correlations",
        responses=found.responses,
        singular_resamples=int(redrawn),
        intervals=table,
        _panels=[
            *panels.replicates(
                names, sample.estimate, sample.estimate[:, None] + sample.deviations
            ),
            *panels.distances(findings.distances),
        ],
        **findings.fields(),
    )


def _test(sample: BootstrapSample, names: Sequence[str], n: int, alpha: float) -> WaldTest:
    g = sample.dimension
    if g > MAX_DIMENSION:
        raise CannotRun(f"at most {MAX_DIMENSION:,} correlations are tested together")
    if g > min(sample.n_resamples - 1, n - 2):
        raise CannotRun(f"{g:,} correlations need {g + 2:,} rows and {g + 1:,} resamples")
    if (fixed := np.ptp(sample.deviations, axis=-1) < 1e-9).any():
        raise CannotRun(f"the correlation of {names[int(fixed.argmax())]} is ±1 in every resample")
    return covariance_prediction_region(sample, alpha).test()
