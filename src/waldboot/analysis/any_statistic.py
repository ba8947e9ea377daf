"""Bootstrap intervals, regions and tests for a statistic that the user supplies."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from waldboot.analysis.numerics import binary_unit
from waldboot.analysis.result import panels
from waldboot.analysis.result.base import Result
from waldboot.analysis.result.findings import Findings, interval_table
from waldboot.analysis.settings import (
    RESAMPLES,
    Rng,
    Settings,
    check_matrix,
    checked_point,
    read_dispersion,
)
from waldboot.analysis.user_statistic import UserStatistic
from waldboot.data import limits
from waldboot.data.account import Reading
from waldboot.data.table import Table
from waldboot.methods import intervals, ties
from waldboot.methods.arrays import Array, SingularError
from waldboot.methods.dispersion import MAX_DIMENSION, Diagonal, Dispersion, Identity, Matrix
from waldboot.methods.groups.wald import DispersionChoice, usual_level
from waldboot.methods.quantiles import corrected_level
from waldboot.methods.regions import Region, three_regions
from waldboot.methods.resampling import BootstrapSample
from waldboot.presentation import progress


@dataclass(frozen=True, eq=False)
class ConfidenceRegion:
    """The points within the squared Mahalanobis distance `cutoff` of `centre`."""

    centre: Array
    cutoff: float
    level: float
    _region: Region
    _unit: Array
    _names: list[str]

    def contains(self, point: ArrayLike) -> bool:
        """A series is matched by its labels, and a single number stands for every coordinate."""
        scaled = checked_point("point", point, self._names) / self._unit
        return not ties.rejects(self._region.test(scaled))


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class BootstrapResult(Result):
    """What `bootstrap` returns. It is a `Result`, and has `tests` only if a `null` was given.

    Attributes
    ----------
    estimate
        The statistic of the data, an array of g coordinates.
    replicates
        The statistic of each of the B resamples, an array of shape (B, g).
    intervals
        A frame with five confidence intervals for each coordinate.
    regions
        The joint confidence regions "prediction_region", "hybrid" and "bickel_ren". Each has a
        `centre`, a `cutoff` for the squared distance, a `level`, and a method `contains(point)`.
    cutoffs
        A frame with each region's cutoff and level.
    dispersion, null
        The kind of matrix that shapes the regions, and the value that was tested.

    Examples
    --------
    >>> import numpy as np, waldboot
    >>> result = waldboot.bootstrap(np.arange(50.0), np.mean, n_resamples=200, rng=1)
    >>> result.replicates.shape, result.regions["bickel_ren"].contains(24)
    ((200, 1), True)
    """

    _MAIN_TABLE = "intervals"

    dispersion: str
    null: list[float] | None
    intervals: pd.DataFrame
    cutoffs: pd.DataFrame
    _estimate: Array
    _replicates: Array
    _regions: dict[str, ConfidenceRegion]

    @property
    def estimate(self) -> Array:
        """The statistic of the data, of shape (g,)."""
        return self._estimate

    @property
    def replicates(self) -> Array:
        """The statistic of each resample, of shape (B, g)."""
        return self._replicates

    @property
    def regions(self) -> dict[str, ConfidenceRegion]:
        """The regions "prediction_region", "hybrid" and "bickel_ren"."""
        return self._regions


def bootstrap(
    data: Any,
    statistic: Callable[..., Any],
    *,
    null: ArrayLike | None = None,
    dispersion: str | ArrayLike = "bootstrap",
    alpha: float = 0.05,
    n_resamples: int = RESAMPLES,
    rng: Rng = None,
) -> BootstrapResult:
    """Bootstrap any statistic, and give confidence intervals and joint regions for it.

    Parameters
    ----------
    data
        An array or frame, whose rows are resampled, or a tuple of independent ones.
    statistic
        A function with one argument for each sample. It returns a number, a vector or a series.
    null
        A value of the statistic to test. By default nothing is tested.
    dispersion
        The matrix that shapes the regions: "bootstrap" for the covariance matrix of the resampled
        statistics, its "diagonal", the "identity", or a matrix of your own.
    alpha
        The nominal level. Intervals and regions aim to cover with probability 1 − alpha.
    n_resamples
        The number of resamples.
    rng
        A seed or a numpy `Generator`. By default a seed is drawn, and shown in the result.

    Returns
    -------
    BootstrapResult
        The prediction, hybrid and Bickel–Ren regions. Each coordinate also gets an interval of
        each of these kinds, a percentile interval, and the shortest interval of the resamples.

    Examples
    --------
    Do two samples have the same median?

    >>> import numpy as np, waldboot
    >>> def gap(x, y):
    ...     return np.median(x) - np.median(y)
    >>> samples = np.arange(40.0), np.arange(30.0, 60.0)
    >>> result = waldboot.bootstrap(samples, gap, null=0, n_resamples=200, rng=1)
    >>> result.estimate, result.tests["bickel_ren"].reject
    (array([-25.]), True)
    """
    settings = Settings(alpha, n_resamples, rng)
    choice = read_dispersion(dispersion, ("bootstrap", "diagonal", "identity"))
    reading = data.reading if isinstance(data, Table) else Reading()
    given = UserStatistic(statistic, data)
    estimate, names = given.estimate, given.names
    tested = None if null is None else checked_point("null value", null, names)
    limits.check_replicates(len(names), n_resamples)
    check_matrix(choice, len(names))

    with progress.stage("Resampling"):
        replicates = given.replicates(n_resamples, settings.generator())

    estimated = isinstance(choice, str) and choice != "identity"
    unit = binary_unit(replicates.T) if estimated else np.ones(len(names))
    sample = BootstrapSample(estimate / unit, (replicates - estimate).T / unit[:, None])
    findings = Findings(settings, sum(map(len, given.samples)), 0, reading)
    findings.want_resamples(
        50 * len(names) if estimated else 100,
        "50 for each coordinate of an estimated matrix, or else 100",
    )
    if ((estimate < replicates.min(axis=0)) | (estimate > replicates.max(axis=0))).any():
        findings.warnings.append(
            "The estimate lies outside all its replicates. Columns that are paired must be passed "
            "as one frame or array."
        )
    regions = _regions(sample, choice, names, alpha, findings)
    found = _intervals(sample, alpha)
    if tested is not None:
        point = tested / unit
        for name, region in regions.items():
            findings.attempt(name, partial(region.test, point))
        inverted = findings.distances if len(names) == 1 else {}
        found = {
            name: (centre, ties.settled(each, point, inverted.get(name)))
            for name, (centre, each) in found.items()
        }
        findings.explain_levels(found, point, corrected_level(alpha, 1, n_resamples))
    kept = {
        name: ConfidenceRegion(
            each.centre * unit, float(each.cutoff), round(1 - each.law.level, 12), each, unit, names
        )
        for name, each in regions.items()
    }
    return BootstrapResult(
        title="Bootstrap of a statistic",
        dispersion=choice if isinstance(choice, str) else "given",
        null=None if tested is None else tested.tolist(),
        intervals=interval_table(names, found, unit),
        cutoffs=pd.DataFrame(
            [(name, each.cutoff, each.level) for name, each in kept.items()],
            columns=["region", "cutoff", "level"],
        ),
        _estimate=estimate,
        _replicates=replicates,
        _regions=kept,
        _panels=[
            *panels.replicates(names, estimate, replicates.T),
            *panels.distances(findings.distances),
        ],
        **findings.fields(),
    )


def _regions(
    sample: BootstrapSample,
    choice: DispersionChoice,
    names: Sequence[str],
    alpha: float,
    findings: Findings,
) -> dict[str, Region]:
    try:
        dispersion = _dispersion(sample, choice, names)
    except SingularError as error:
        findings.not_run["regions"] = f"{error}; dispersion='identity' needs no inverse"
        findings.warnings.append(f"There are no regions, since {error}.")
        return {}
    return three_regions(
        sample, dispersion, usual_level(choice, alpha, sample.dimension, sample.n_resamples)
    )


def _dispersion(
    sample: BootstrapSample, choice: DispersionChoice, names: Sequence[str]
) -> Dispersion:
    if not isinstance(choice, str):
        return Matrix(choice)
    if choice == "identity":
        return Identity()
    if (constant := np.ptp(sample.deviations, axis=-1) == 0).any():
        raise SingularError(f"'{names[int(constant.argmax())]}' is the same in every resample")
    if choice == "diagonal":
        return Diagonal(sample.deviations.var(axis=-1, ddof=1))
    if sample.dimension > min(sample.n_resamples - 1, MAX_DIMENSION):
        raise SingularError(
            f"{sample.dimension:,} coordinates are too many for a covariance matrix"
        )
    return Matrix(sample.covariance(), "the bootstrap covariance matrix")


def _intervals(
    sample: BootstrapSample, alpha: float
) -> dict[str, tuple[Array, intervals.Interval]]:
    level = corrected_level(alpha, 1, sample.n_resamples)
    found = {
        "percentile": intervals.percentile_interval(sample, alpha),
        "shorth": intervals.shorth_interval(
            sample, intervals.shorth_count(alpha, sample.n_resamples)
        ),
        "prediction_region": intervals.prediction_interval(sample, level),
        "bickel_ren": intervals.bickel_ren_interval(sample, level),
    }
    prediction = found["prediction_region"]
    found["hybrid"] = intervals.Interval(
        prediction.lower - sample.bias, prediction.upper - sample.bias
    )
    return {name: (sample.estimate, each) for name, each in found.items()}
