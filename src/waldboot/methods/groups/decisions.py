"""Which group tests reject, for a simulation that needs no cutoff and no p-value.

The three bootstrap tests of Rajapaksha and Olive then stop early. Their decisions are those of the
full bootstrap, to which a batch returns whenever rounding might matter.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from waldboot.methods import stopping
from waldboot.methods.arrays import Array, Flags, Integers
from waldboot.methods.dispersion import Dispersion
from waldboot.methods.groups import catalogue, wald
from waldboot.methods.groups.batch import Batch
from waldboot.methods.groups.contrasts import Groups, against_last
from waldboot.methods.groups.locations import Mean
from waldboot.methods.reference_laws import TIE
from waldboot.methods.regions import WaldTest
from waldboot.methods.resampling import Weights
from waldboot.methods.stopping import CloseCallError, PendingTest

_STOPPING_EARLY = ("bootstrap_cutoff", *wald.RegionTests._fields)
_LARGEST_SQUARE = 1e24  # beyond it or its inverse, float32 might overflow or underflow


def rejections(
    batch: Batch,
    names: Sequence[str],
    rejects: Callable[[WaldTest], Flags] = lambda test: test.rejects,
) -> dict[str, Flags]:
    """For each of these tests of the catalogue, what `rejects` says of it."""
    early: dict[str, Flags] = {}
    if (stoppable := [name for name in names if name in _STOPPING_EARLY]) and _gains(batch):
        with suppress(CloseCallError):
            early = _early_rejections(batch, stoppable)
    return {
        name: early[name] if name in early else rejects(catalogue.find(name).compute(batch))
        for name in names
    }


def _gains(batch: Batch) -> bool:
    """A median's PR centre and the bootstrap dispersion need all B resamples.

    Where few runs share their counts, drawing those costs more than all that stopping could save.
    """
    conventions, choice = batch.conventions, batch.conventions.dispersion
    return (
        conventions.n_resamples >= stopping.FEWEST_RESAMPLES
        and conventions.location == Mean()
        and not (isinstance(choice, str) and choice == "bootstrap")
        and batch.shifts is None
        and all(counts.keep and counts.sets == 1 for counts in batch.counts)
    )


@dataclass
class _Region:
    """How a region measures a replicate: by `dispersion`, from the estimate plus any `bias`."""

    dispersion: Dispersion
    bias: Array | None

    def distances(self, deviations: Array) -> Array:
        centred = deviations if self.bias is None else deviations - self.bias
        return self.dispersion.squared_distance(centred)

    def of_runs(self, runs: Integers) -> "_Region":
        bias = None if self.bias is None else self.bias[runs]
        return _Region(self.dispersion.of_runs(runs), bias)


class _OpenRuns:
    """The centred samples of the undecided runs, and the regions that measure their resamples."""

    def __init__(self, groups: Groups, counts: Sequence[Weights]) -> None:
        self._counts = counts
        self._samples = [each.astype(counts[0].dtype, copy=False) for each in groups.about_mean]
        self.regions: list[_Region] = []

    def bias(self) -> Array:
        """The mean of all B replicates, less the estimate, which the mean counts give at once."""
        return self._contrasts([counts.mean for counts in self._counts])

    def distances(self, resamples: slice) -> Array:
        deviations = self._contrasts([counts.rows(resamples) for counts in self._counts])
        return np.array([region.distances(deviations) for region in self.regions])

    def keep(self, runs: Integers) -> None:
        if len(runs) < len(self._samples[0]):
            self._samples = [each[runs] for each in self._samples]
            self.regions = [region.of_runs(runs) for region in self.regions]

    def _contrasts(self, counts: Sequence[Array]) -> Array:
        means = []
        for sample, rows in zip(self._samples, counts, strict=True):
            runs, m, n = sample.shape
            means.append((sample.reshape(-1, n) @ rows.T).reshape(runs, m, -1) / n)
        return against_last(means)


def _early_rejections(batch: Batch, names: Sequence[str]) -> dict[str, Flags]:
    groups, resamples = batch.means, batch.conventions.n_resamples
    variances = _within_range(groups.contrast_variances)
    runs, tests = _OpenRuns(groups, batch.counts), []
    for name in names:
        choice = "pooled" if name == "bootstrap_cutoff" else batch.conventions.dispersion
        dispersion = wald.chosen_dispersion(groups, choice, None)
        bias = runs.bias() if name == "prediction_region" else None
        centre = groups.contrasts[..., None] + (0 if bias is None else bias)
        distance = np.sqrt(dispersion.squared_distance(centre)[..., 0])
        typical = np.sqrt(_within_range(dispersion.mean_squared_distance(variances)))
        slack = _rounding(batch.counts) * typical + TIE * distance
        low, high = np.maximum(distance - slack, 0) ** 2, (distance + slack) ** 2
        tests.append(PendingTest(low, high, batch.level(choice)))
        runs.regions.append(_Region(dispersion, bias))
    return dict(zip(names, stopping.early_rejections(tests, runs, resamples), strict=True))


def _within_range(squares: Array) -> Array:
    if not 1 / _LARGEST_SQUARE < squares.min() <= squares.max() < _LARGEST_SQUARE:
        raise CloseCallError
    return squares


def _rounding(counts: Sequence[Weights]) -> float:
    """How far a product of another shape may move a resampled mean, in standard errors.

    The error of a sum of n terms grows no faster than √n. This is many times what is ever seen.
    """
    return float(np.finfo(counts[0].dtype).eps) * (100 + max(each.n for each in counts) ** 0.5)
