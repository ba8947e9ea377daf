"""The sets of tests that several chapters apply, each to designs of its own."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Self

from pydantic import model_validator

from waldboot.methods import group_tests
from waldboot.methods.arrays import Array
from waldboot.methods.groups import Groups
from waldboot.methods.locations import Mean, Median
from waldboot.simulation.measures import Measure, Outcomes, Rate
from waldboot.simulation.region_choices import REGIONS, RegionCell
from waldboot.simulation.resampler import Resampler

TESTS_OF_MEANS = ("classical", "bootstrap_cutoff", "large_sample")


class FiveTests(RegionCell):
    """Three tests of means, and the PR and BR tests. Records which of them do not reject."""

    @abstractmethod
    def degrees_of_freedom(self) -> tuple[int, int]:
        """The denominator degrees of freedom of the classical and of the large-sample test."""

    @model_validator(mode="after")
    def _check_sizes(self) -> Self:
        group_tests.check_dispersion("per_group", Mean(), self.design.m, self.design.sizes, self.B)
        return self

    def analyse(self, data: Sequence[Array], resampler: Resampler) -> Outcomes:
        groups, counts = Groups(data), self.counts(resampler)
        sample = groups.bootstrap(counts)
        classical_df, large_sample_df = self.degrees_of_freedom()
        level = group_tests.usual_level("pooled", self.alpha, groups.dimension, self.B)
        tests = {
            "classical": group_tests.classical_test(groups, self.alpha, classical_df),
            "bootstrap_cutoff": group_tests.bootstrap_cutoff_test(groups, sample, level),
            "large_sample": group_tests.large_sample_test(groups, self.alpha, large_sample_df),
        }
        if self.location != "mean":
            groups = Groups(data, self.estimator)
            sample = groups.bootstrap(counts)
        tests |= self.region_tests(groups, sample)
        return {f"{name}_coverage": ~test.rejects for name, test in tests.items()}

    def measures(self) -> Sequence[Measure]:
        design, nominal = self.design, 1 - self.alpha
        holds = dict.fromkeys(TESTS_OF_MEANS, design.null_holds())
        holds |= dict.fromkeys(REGIONS, design.null_holds(self.location))
        level = design.classical_level(self.alpha)
        limits = {} if level is None else {"classical": 1 - level}
        return [
            Rate(f"{name}_coverage", "coverage", nominal, holds[name], limits.get(name))
            for name in holds
        ]

    def forms_matrices(self) -> bool:
        return True


class MeansAndMedians(RegionCell):
    """The PR and BR tests, of means and of medians, for any dimension. Records which reject."""

    def analyse(self, data: Sequence[Array], resampler: Resampler) -> Outcomes:
        counts = self.counts(resampler)
        return self.rejections(data, counts) | self.rejections(data, counts, Median(), "median_")

    def measures(self) -> Sequence[Measure]:
        return [
            *self.rejection_rates(null_holds=self.design.null_holds(self.location)),
            *self.rejection_rates("median_", null_holds=self.design.null_holds("median")),
        ]

    def bytes_per_run(self) -> float:
        return super().bytes_per_run() + 24 * self.design.m * sum(self.design.sizes)

    def seconds_per_run(self) -> float:
        return super().seconds_per_run() + 2e-10 * self.design.m * sum(self.design.sizes) * self.B
