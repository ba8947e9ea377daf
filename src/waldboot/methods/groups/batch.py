"""What a group test is given: some data sets, the conventions, and the work that tests share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import DTypeLike

from waldboot.methods.arrays import Array
from waldboot.methods.criteria import Roots
from waldboot.methods.groups import wald
from waldboot.methods.groups.contrasts import Groups
from waldboot.methods.groups.hypotheses import Hypothesis
from waldboot.methods.groups.locations import Location, Mean
from waldboot.methods.groups.wald import DispersionChoice, RegionTests
from waldboot.methods.reference_laws import FLaw, ObservedLaw
from waldboot.methods.regions import WaldTest
from waldboot.methods.resampler import Resampler, named_stream
from waldboot.methods.resampling import BootstrapSample, Weights

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Conventions:
    """The choices on which the papers differ. The defaults are those for a user's data.

    Attributes
    ----------
    alpha, n_resamples
        The nominal level, and B.
    location, dispersion
        What the PR and BR tests compare, and by which matrix.
    classical_df, large_sample_df
        Denominator degrees of freedom, if not the textbook's and the smallest group's size.
    whole_df
        Round estimated degrees of freedom up, as the dissertation does and R does not.
    printed_welch
        Take the modified Welch test's degrees of freedom from the dissertation's formula.
    f_scale
        Divide the papers' Wald statistics by their degrees of freedom, as an ANOVA table does.
    """

    alpha: float
    n_resamples: int
    location: Location = field(default_factory=Mean)
    dispersion: DispersionChoice = "identity"
    classical_df: float | None = None
    large_sample_df: float | None = None
    whole_df: bool = False
    printed_welch: bool = False
    f_scale: bool = False


@dataclass(eq=False)
class Batch:
    """Data sets of one design. Each piece of shared work is done once, when a test first asks.

    Attributes
    ----------
    samples
        One array (..., m, nᵢ) for each group. The last group is the reference.
    counts
        The resamples of each group's rows, for the tests of Rajapaksha and Olive.
    resampler
        The other tests draw from its streams, each from the one named after it.
    shifts
        Several shifts of the first group, as in `Groups`. Statistics then have an axis for them.
    hypothesis
        What the rival tests are to test, if not that the means are equal.
    precision
        The type in which the rival tests resample.
    covariates
        One array (..., p, nᵢ) for each group. Only `ancova` and `max_t` adjust for them.
    """

    samples: Sequence[Array]
    counts: Sequence[Weights]
    conventions: Conventions
    resampler: Resampler | None = None
    shifts: Array | None = None
    hypothesis: Hypothesis | None = None
    precision: DTypeLike = np.float64
    covariates: Sequence[Array] | None = None
    _shared: dict[object, Any] = field(default_factory=dict, init=False)

    def shared(self, work: Callable[["Batch"], T]) -> T:
        """The result of `work`, which is done only the first time."""
        if work not in self._shared:
            self._shared[work] = work(self)
        return self._shared[work]

    def stream(self, name: str) -> Resampler:
        if self.resampler is None:
            raise TypeError(f"the test '{name}' needs a batch with a resampler")
        return named_stream(self.resampler, name)

    @property
    def alpha(self) -> float:
        return self.conventions.alpha

    @cached_property
    def means(self) -> Groups:
        return Groups(self.samples, shifts=self.shifts)

    @cached_property
    def located(self) -> Groups:
        """The groups with the chosen location."""
        location = self.conventions.location
        return self.means if location == Mean() else Groups(self.samples, location, self.shifts)

    @cached_property
    def resampled_means(self) -> BootstrapSample:
        return self.means.bootstrap(self.counts)

    @cached_property
    def resampled(self) -> BootstrapSample:
        """The contrasts of the chosen location."""
        of_means = self.conventions.location == Mean()
        return self.resampled_means if of_means else self.located.bootstrap(self.counts)

    @cached_property
    def roots(self) -> Roots:
        return wald.one_way_roots(self.means)

    @cached_property
    def region_tests(self) -> RegionTests:
        dispersion = self.conventions.dispersion
        return wald.region_tests(self.located, self.resampled, dispersion, self.level(dispersion))

    def level(self, dispersion: DispersionChoice) -> float:
        """The quantile at which a bootstrap cutoff is read, with this matrix."""
        resamples = self.conventions.n_resamples
        return wald.usual_level(dispersion, self.alpha, self.located.dimension, resamples)

    def on_chosen_scale(self, test: WaldTest) -> WaldTest:
        """A Wald statistic as it is, or as an F value."""
        if not self.conventions.f_scale:
            return test
        law, df = test.law, self.means.dimension
        if isinstance(law, ObservedLaw):
            return WaldTest(test.statistic / df, replace(law, distances=law.distances / df))
        return WaldTest(test.statistic / df, replace(cast(FLaw, law), scale=1.0))
