"""The group tests by name, on one data set or, to check their levels, on a batch of them."""

import numbers
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, cast

import numpy as np
from numpy.typing import ArrayLike

from waldboot.analysis.settings import checked_choice
from waldboot.errors import InputError
from waldboot.methods import anova, group_tests, multivariate
from waldboot.methods.arrays import Array
from waldboot.methods.group_tests import DISPERSIONS, DispersionChoice, DispersionName, RegionTests
from waldboot.methods.groups import Groups
from waldboot.methods.locations import LOCATIONS, Location, Mean, TrimmedMean, named_location
from waldboot.methods.reference_laws import FLaw, ObservedLaw
from waldboot.methods.regions import WaldTest
from waldboot.methods.resampling import BootstrapSample, Weights

REGION_TESTS = RegionTests._fields
Layout = Literal["one_sample", "two_sample", "manova", "anova"]
DegreesOfFreedom = Literal["standard", "dissertation"] | float


@dataclass(frozen=True)
class Choices:
    layout: Layout
    alpha: float
    location: Location
    dispersion: DispersionChoice
    df: DegreesOfFreedom

    @classmethod
    def read(
        cls,
        layout: Layout,
        alpha: float,
        location: str,
        trim: float,
        dispersion: str | ArrayLike,
        df: object,
    ) -> "Choices":
        if not (isinstance(trim, numbers.Real) and 0 <= trim < 0.5):
            raise InputError(f"trim must be at least 0 and below 0.5, not {trim!r}.")
        estimator = named_location(checked_choice("location", location, LOCATIONS), trim)
        if trim != TrimmedMean().proportion and not isinstance(estimator, TrimmedMean):
            raise InputError("trim applies only to the location trimmed_mean.")
        if isinstance(df, numbers.Real):
            if not 0 < float(df) < np.inf:
                raise InputError(f"The degrees of freedom must be above zero and finite, not {df}.")
        else:
            checked_choice("rule for the degrees of freedom", df, ("standard", "dissertation"))
        return cls(
            layout,
            alpha,
            estimator,
            read_dispersion(dispersion, DISPERSIONS),
            cast(DegreesOfFreedom, df),
        )

    @property
    def tests(self) -> tuple[str, ...]:
        bootstrap = ("large_sample", "bootstrap_cutoff", *REGION_TESTS)
        if self.layout == "manova":
            wald = () if self.df == "standard" else ("classical",)
            return ("pillai", "wilks", "hotelling_lawley", "roy", *wald, *bootstrap)
        if self.layout == "anova":
            chosen = self.location != Mean() or self.dispersion_name != "identity"
            return anova.TESTS + REGION_TESTS * chosen
        return ("classical", *(bootstrap if self.layout == "two_sample" else REGION_TESTS))

    @property
    def location_name(self) -> str:
        if isinstance(self.location, TrimmedMean):
            return f"trimmed_mean({self.location.proportion:g})"
        return "mean" if self.location == Mean() else "median"

    @property
    def dispersion_name(self) -> str:
        return self.dispersion if isinstance(self.dispersion, str) else "given"


def read_dispersion(dispersion: str | ArrayLike, names: Sequence[str]) -> DispersionChoice:
    if isinstance(dispersion, str):
        return cast(DispersionName, checked_choice("dispersion", dispersion, names))
    try:
        return np.atleast_2d(np.array(dispersion, dtype=np.float64))
    except (TypeError, ValueError):
        raise InputError("dispersion must be a name or a square matrix of numbers.") from None


def check_matrix(dispersion: DispersionChoice, dimension: int) -> None:
    try:
        if not isinstance(dispersion, str):
            group_tests.check_given(dispersion, dimension)
    except (ValueError, np.linalg.LinAlgError) as error:
        raise InputError(f"Cannot use the dispersion matrix: {error}.") from None


class Battery:
    """The last of `samples` is the reference group."""

    def __init__(
        self, samples: Sequence[Array], counts: Sequence[Weights], choices: Choices
    ) -> None:
        self._counts, self._choices = counts, choices
        self.means = Groups(samples)
        self.located = (
            self.means if choices.location == Mean() else Groups(samples, choices.location)
        )

    def test(self, name: str) -> WaldTest:
        groups, alpha, whole_df = (
            self.means,
            self._choices.alpha,
            self._choices.df == "dissertation",
        )
        match name:
            case "prediction_region" | "bickel_ren":
                return getattr(self._region_tests, name)
            case "pillai" | "wilks" | "hotelling_lawley" | "roy":
                return multivariate.textbook_test(name, self._roots, alpha)
            case "modified":
                return anova.modified_test(groups, alpha, whole_df=whole_df)
            case "welch":
                return anova.welch_test(groups, alpha, whole_df=whole_df)
            case "modified_welch":
                return anova.modified_welch_test(groups, alpha, whole_df=whole_df)
            case "rank":
                return anova.rank_test(groups, alpha)
        test = self._wald_test(name)
        return _as_f(test, groups.dimension) if self._choices.layout == "anova" else test

    @cached_property
    def resampled_means(self) -> BootstrapSample:
        return self.means.bootstrap(self._counts)

    @cached_property
    def resampled(self) -> BootstrapSample:
        """The contrasts of the chosen location."""
        return (
            self.resampled_means
            if self.located is self.means
            else self.located.bootstrap(self._counts)
        )

    def level(self, dispersion: DispersionChoice) -> float:
        resamples = self._counts[0].n_resamples
        return group_tests.usual_level(
            dispersion, self._choices.alpha, self.means.dimension, resamples
        )

    def _wald_test(self, name: str) -> WaldTest:
        groups, alpha, layout, df = (
            self.means,
            self._choices.alpha,
            self._choices.layout,
            self._choices.df,
        )
        if name == "bootstrap_cutoff":
            return group_tests.bootstrap_cutoff_test(
                groups, self.resampled_means, self.level("pooled")
            )
        smallest, pooled_df = min(groups.sizes), sum(groups.sizes) - len(groups.sizes)
        if name == "large_sample":
            chapter_8 = df == "dissertation" and layout == "two_sample"
            usual = smallest - groups.variables * chapter_8
            return group_tests.large_sample_test(
                groups, alpha, usual if isinstance(df, str) else df
            )
        if (layout == "one_sample" and isinstance(df, str)) or (
            df == "standard" and layout == "two_sample"
        ):
            return multivariate.hotelling_test(groups, alpha)
        usual = smallest if layout == "manova" else pooled_df
        return group_tests.classical_test(groups, alpha, usual if isinstance(df, str) else df)

    @cached_property
    def _roots(self) -> multivariate.Roots:
        return multivariate.one_way_roots(self.means)

    @cached_property
    def _region_tests(self) -> RegionTests:
        dispersion = self._choices.dispersion
        return group_tests.region_tests(
            self.located, self.resampled, dispersion, self.level(dispersion)
        )


def _as_f(test: WaldTest, df: int) -> WaldTest:
    """A Wald statistic is its degrees of freedom times the F value."""
    law = test.law
    if isinstance(law, ObservedLaw):
        return WaldTest(test.statistic / df, replace(law, distances=law.distances / df))
    return WaldTest(test.statistic / df, replace(cast(FLaw, law), scale=1.0))
