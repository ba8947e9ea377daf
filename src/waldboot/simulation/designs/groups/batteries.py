"""The sets of tests that several chapters apply, each to designs of its own."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Self

from pydantic import model_validator

from waldboot.methods.arrays import Array
from waldboot.methods.groups import wald
from waldboot.methods.groups.batch import Batch
from waldboot.methods.groups.locations import Mean, Median
from waldboot.methods.resampler import Resampler
from waldboot.simulation.designs.groups.region_choices import REGIONS, RegionCell, as_outcomes
from waldboot.simulation.engine.measures import Measure, Outcomes, Rate

TESTS_OF_MEANS = ("classical", "bootstrap_cutoff", "large_sample")


class FiveTests(RegionCell):
    """Three tests of means, and the PR and BR tests. Records which of them do not reject."""

    test_names = (*TESTS_OF_MEANS, *REGIONS)

    @abstractmethod
    def degrees_of_freedom(self) -> tuple[int, int]:
        """The denominator degrees of freedom of the classical and of the large-sample test."""

    @model_validator(mode="after")
    def _check_sizes(self) -> Self:
        wald.check_dispersion("per_group", Mean(), self.design.m, self.design.sizes, self.B)
        return self

    def analyse(self, data: Sequence[Array], resampler: Resampler) -> Outcomes:
        classical, large_sample = self.degrees_of_freedom()
        conventions = self.conventions(classical_df=classical, large_sample_df=large_sample)
        found = self.rejections(Batch(data, self.counts(resampler), conventions))
        return {f"{name}_coverage": ~flags for name, flags in found.items()}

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
        chosen = self.rejections(Batch(data, counts, self.conventions()))
        medians = self.rejections(Batch(data, counts, self.conventions(location=Median())))
        return as_outcomes(chosen) | as_outcomes(medians, "median_")

    def measures(self) -> Sequence[Measure]:
        return [
            *self.rejection_rates(null_holds=self.design.null_holds(self.location)),
            *self.rejection_rates("median_", null_holds=self.design.null_holds("median")),
        ]

    def batch_weight(self) -> float:
        return super().batch_weight() + 24 * self.design.m * sum(self.design.sizes)

    def seconds_per_run(self) -> float:
        return super().seconds_per_run() + 6e-11 * self.design.m * sum(self.design.sizes) * self.B
