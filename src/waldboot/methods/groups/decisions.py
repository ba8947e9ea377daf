"""Which group tests reject, for a simulation that needs no cutoff and no p-value.

The three bootstrap tests of Rajapaksha and Olive then stop early. Their decisions are those of the
full bootstrap, to which a batch returns whenever rounding might matter.

A float32 product of another shape can round otherwise. So a distance counts only if it clears the
statistic by the tolerance for ties and by `_rounding`. In five designs with 50 to 20,000 rows in
the largest group, the greatest difference was 7% of that margin. A cutoff lies within the margin in
under 1% of the batches of Chapter 10. A batch with many ties, a failed run, or variances beyond
float32 gets the full bootstrap at once. The PR centre of means needs no resample, since it is the
mean of the counts times the data. That of medians needs them all.

If you change how one of these tests is defined, change it here too. The pins record the full
bootstrap, and the tests hold early stopping to it.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from waldboot.methods import stopping
from waldboot.methods.arrays import Array, Flags, Integers
from waldboot.methods.dispersion import Dispersion
from waldboot.methods.groups import catalogue, wald
from waldboot.methods.groups.batch import Batch, Conventions
from waldboot.methods.groups.contrasts import Groups, against_last, contrast_variances
from waldboot.methods.groups.locations import Mean
from waldboot.methods.reference_laws import TIE
from waldboot.methods.regions import WaldTest
from waldboot.methods.resampling import Weights
from waldboot.methods.stopping import CloseCallError, PendingTest

Rule = Callable[[WaldTest], Flags]
"""Says whether a test rejects. It may depart from `WaldTest.rejects` only in a tie."""

LEAST_WORK = 3e7  # the multiplications of a batch that gains. Half as many repay one look

_STOPPING_EARLY = ("bootstrap_cutoff", *wald.RegionTests._fields)
_LARGEST_SQUARE = 1e24  # beyond it or its inverse, float32 might overflow or underflow


def rejections(batch: Batch, names: Sequence[str], rule: Rule) -> dict[str, Flags]:
    """Whether each of these tests of the catalogue rejects, in each run."""
    early: dict[str, Flags] = {}
    if (stoppable := [name for name in names if name in _STOPPING_EARLY]) and _can_stop(batch):
        with suppress(CloseCallError, ArithmeticError):  # the full bootstrap names any failure
            [early] = _early_rejections(batch, stoppable, [_own_units(batch)])
    return {
        name: early[name] if name in early else rule(catalogue.find(name).compute(batch))
        for name in names
    }


def raw_and_standardized(batch: Batch, rule: Rule) -> list[dict[str, Flags]]:
    """The PR and BR tests' rejections, and those once each group is divided by its own deviations.

    Dividing a group divides its resampled means, so with C = I the same sums serve both.
    """
    names = wald.RegionTests._fields
    if _can_stop(batch) and _is_named(batch.conventions, "identity"):
        with suppress(CloseCallError, ArithmeticError):
            deviations = [np.sqrt(each)[..., None] for each in batch.means.variances]
            return _early_rejections(batch, names, [_own_units(batch), deviations])
    standardized = [group / group.std(axis=-1, ddof=1, keepdims=True) for group in batch.samples]
    raw = rejections(batch, names, rule)
    return [raw, rejections(replace(batch, samples=standardized), names, rule)]


def share_of_work(conventions: Conventions, runs: int, m: int, sizes: Sequence[int]) -> float:
    """Roughly what share of its resampling is left to a batch of this shape under a true null.

    A median's PR centre and the bootstrap dispersion need all B resamples, and in a small batch
    the looks would cost more than they save. Otherwise the resamples that are used grow as √B.
    """
    resamples = conventions.n_resamples
    needs_all = conventions.location != Mean() or _is_named(conventions, "bootstrap")
    work = runs * resamples * _work_of_a_resample(m, sizes)
    if needs_all or resamples < stopping.FEWEST_RESAMPLES or work < LEAST_WORK:
        return 1
    return min(0.9, 9 / math.sqrt(resamples))


def _work_of_a_resample(m: int, sizes: Sequence[int]) -> int:
    """In multiplications. Measuring a mean takes about 60, beside the n that form it."""
    return m * sum(n + 60 for n in sizes)


def _can_stop(batch: Batch) -> bool:
    runs, m, _ = batch.samples[0].shape
    return (
        batch.shifts is None
        and all(counts.keep for counts in batch.counts)
        and share_of_work(batch.conventions, runs, m, [counts.n for counts in batch.counts]) < 1
    )


def _is_named(conventions: Conventions, dispersion: str) -> bool:
    return isinstance(conventions.dispersion, str) and conventions.dispersion == dispersion


@dataclass
class _Region:
    """How a region measures a replicate: by `dispersion`, from the estimate plus any `bias`."""

    dispersion: Dispersion
    bias: Array | None

    def statistic(self, estimate: Array, variances: Array, rounding: float) -> tuple[Array, Array]:
        """Its bounds, given the estimate's variances and the rounding in standard errors."""
        centre = estimate if self.bias is None else estimate + self.bias
        distance = np.sqrt(self.dispersion.squared_distance(centre)[..., 0])
        typical = np.sqrt(_within_range(self.dispersion.mean_squared_distance(variances)))
        slack = rounding * typical + TIE * distance
        return np.maximum(distance - slack, 0) ** 2, (distance + slack) ** 2

    def distances(self, deviations: Array) -> Array:
        centred = deviations if self.bias is None else deviations - self.bias
        return self.dispersion.squared_distance(centred)

    def of_runs(self, runs: Integers) -> "_Region":
        bias = None if self.bias is None else self.bias[runs]
        return _Region(self.dispersion.of_runs(runs), bias)


@dataclass
class _Measurement:
    """Some regions, and for each group the factors (runs, m, 1) that turn its sums into means."""

    factors: list[Array]
    regions: list[_Region]

    def contrasts(self, sums: Sequence[Array]) -> Array:
        return against_last([x * factor for x, factor in zip(sums, self.factors, strict=True)])

    def distances(self, sums: Sequence[Array]) -> list[Array]:
        deviations = self.contrasts(sums)
        return [region.distances(deviations) for region in self.regions]

    def of_runs(self, runs: Integers) -> "_Measurement":
        factors = [factor[runs] for factor in self.factors]
        return _Measurement(factors, [region.of_runs(runs) for region in self.regions])


class _OpenRuns:
    """The centred samples of the undecided runs, and the measurements of their resamples."""

    def __init__(self, centred: Sequence[Array], counts: Sequence[Weights]) -> None:
        self._counts = counts
        self._samples = [each.astype(counts[0].dtype, copy=False) for each in centred]
        # Where the runs of each set of resamples start, and where the last ones end.
        self._starts = np.arange(counts[0].sets + 1) * len(centred[0]) // counts[0].sets
        self.measurements: list[_Measurement] = []

    def mean_sums(self) -> list[Array]:
        """Each group's sums, averaged over all B resamples, which the mean counts give at once."""
        return list(map(self._sums, self._samples, [each.mean for each in self._counts]))

    def distances(self, resamples: slice) -> Array:
        sums = list(map(self._sums, self._samples, [each.rows(resamples) for each in self._counts]))
        return np.concatenate([each.distances(sums) for each in self.measurements])

    def keep(self, runs: Integers) -> None:
        if len(runs) < len(self._samples[0]):
            self._samples = [each[runs] for each in self._samples]
            self._starts = np.searchsorted(runs, self._starts)
            self.measurements = [each.of_runs(runs) for each in self.measurements]

    def _sums(self, sample: Array, counts: Array) -> Array:
        """(runs, m, n) and (sets, resamples, n) to (runs, m, resamples)."""
        runs, m, n = sample.shape
        rows, sums = sample.reshape(-1, n), np.empty((runs * m, counts.shape[1]), sample.dtype)
        for own, (start, stop) in zip(counts, pairwise(m * self._starts), strict=True):
            if stop - start >= len(own):  # BLAS is up to twice as fast with the taller factor first
                np.matmul(rows[start:stop], own.T, out=sums[start:stop])
            else:
                sums[start:stop] = (own @ rows[start:stop].T).T
        return sums.reshape(runs, m, -1)


def _early_rejections(
    batch: Batch, names: Sequence[str], all_units: Sequence[Sequence[Array]]
) -> list[dict[str, Flags]]:
    """The tests in each of some units, which have a divisor (runs, m, 1) for each group."""
    groups, dtype = batch.means, batch.counts[0].dtype
    variances = _variances(groups, names)
    _within_range(contrast_variances(variances, groups.sizes))
    runs, tests = _OpenRuns(groups.about_mean, batch.counts), []
    mean_sums = runs.mean_sums() if "prediction_region" in names else []
    for units in all_units:
        estimate = against_last([x / unit for x, unit in zip(groups.locations, units, strict=True)])
        spreads = [v / unit[..., 0] ** 2 for v, unit in zip(variances, units, strict=True)]
        factors = [1 / (n * unit) for n, unit in zip(groups.sizes, units, strict=True)]
        measurement = _Measurement([factor.astype(dtype) for factor in factors], regions=[])
        errors = contrast_variances(spreads, groups.sizes)
        for name in names:
            choice = "pooled" if name == "bootstrap_cutoff" else batch.conventions.dispersion
            bias = measurement.contrasts(mean_sums) if name == "prediction_region" else None
            region = _Region(wald.chosen_dispersion(groups, choice, None), bias)
            low, high = region.statistic(estimate, errors, _rounding(batch.counts))
            tests.append(PendingTest(low, high, batch.level(choice)))
            measurement.regions.append(region)
        runs.measurements.append(measurement)
    worth_a_look = LEAST_WORK / 2 / _work_of_a_resample(groups.variables, groups.sizes)
    found = stopping.early_rejections(tests, runs, batch.conventions.n_resamples, worth_a_look)
    return [dict(zip(names, own, strict=True)) for own in np.split(found, len(all_units))]


def _variances(groups: Groups, names: Sequence[str]) -> list[Array]:
    """They come free with the covariance matrices, where a test needs those."""
    if "bootstrap_cutoff" in names:
        return [np.linalg.diagonal(each) for each in groups.covariances]
    return groups.variances


def _own_units(batch: Batch) -> list[Array]:
    return [np.ones_like(each) for each in batch.means.locations]


def _within_range(squares: Array) -> Array:
    if not 1 / _LARGEST_SQUARE < squares.min() <= squares.max() < _LARGEST_SQUARE:
        raise CloseCallError
    return squares


def _rounding(counts: Sequence[Weights]) -> float:
    """How far a product of another shape may move a resampled mean, in standard errors.

    The error of a sum of n terms grows no faster than √n. This is many times what is ever seen.
    """
    return float(np.finfo(counts[0].dtype).eps) * (100 + max(each.n for each in counts) ** 0.5)
