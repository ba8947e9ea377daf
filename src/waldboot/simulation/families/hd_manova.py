"""High-dimensional one-way MANOVA type tests: Chapter 11 of Rajapaksha (2021)."""

from collections.abc import Sequence

from waldboot.methods.arrays import Array
from waldboot.methods.groups import decisions
from waldboot.methods.groups.batch import Batch
from waldboot.methods.resampler import Resampler
from waldboot.simulation.designs.groups.one_way import OneWayDesign
from waldboot.simulation.designs.groups.region_choices import RegionCell, as_outcomes
from waldboot.simulation.engine.measures import Measure, Outcomes


class HdManova(RegionCell, OneWayDesign):
    """The PR and BR tests on raw and on standardized groups. Records which reject."""

    family = "hd_manova"

    def analyse(self, data: Sequence[Array], resampler: Resampler) -> Outcomes:
        # Each group is divided by its own standard deviations once, before it is resampled.
        batch = Batch(data, self.counts(resampler), self.conventions())
        raw, standardized = decisions.raw_and_standardized(batch, self.rule)
        return as_outcomes(raw) | as_outcomes(standardized, "standardized_")

    def measures(self) -> Sequence[Measure]:
        design = self.design
        # Standardizing takes the scales out of the groups, and divides their shifts by them.
        shifts = {tuple(group.delta / group.scales(self.m)) for group in design.groups}
        return [
            *self.rejection_rates(null_holds=design.null_holds(self.location)),
            *self.rejection_rates("standardized_", null_holds=len(shifts) == 1),
        ]

    def batch_weight(self) -> float:
        return 1.5 * super().batch_weight()

    def seconds_per_run(self) -> float:
        return 0.7 * super().seconds_per_run()  # its batch weight counts more than it touches
