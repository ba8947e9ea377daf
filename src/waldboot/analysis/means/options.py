"""What the user chooses, and the defaults with which each command was released.

The commands differ in their default tests, their stand-ins and the order in which random numbers
are dealt to the rows. Their digits depend on those, so each keeps its own, as a `Command`. No rule
for a caution or a limit looks at the command.
"""

import numbers
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, cast, get_args

import numpy as np
from numpy.typing import ArrayLike

from waldboot.analysis.level_check import runs_asked
from waldboot.analysis.means.keywords import DEFAULTS, DegreesOfFreedom
from waldboot.analysis.settings import Settings, checked_choice, names_of_tests, read_dispersion
from waldboot.errors import InputError
from waldboot.methods.groups import catalogue
from waldboot.methods.groups.batch import Conventions
from waldboot.methods.groups.locations import LOCATIONS, Location, Mean, TrimmedMean, named_location
from waldboot.methods.groups.max_t import Alternative
from waldboot.methods.groups.wald import DISPERSIONS, DispersionChoice
from waldboot.presentation.wording import suggestion

_Denominators = tuple[float | None, float | None]


@dataclass(frozen=True)
class Command:
    """All that the six commands differ in, once their data are read. Digits depend on it.

    Attributes
    ----------
    usual
        The tests that it gives unasked, in their order.
    stand_ins
        If the recommended test cannot run, the first of these that can gives the answer.
    by_formula
        Whether it takes a formula. `tests` then chooses among the usual tests, where it otherwise
        adds to them, and random numbers are dealt to the cells in the order of their labels.
    intervals
        Whether it gives intervals for one sample's locations, or for a single difference.
    only_with_df
        The usual tests that are given only if `df` is chosen.
    dissertation_df
        From m and the sizes to that rule's denominators for the classical and large-sample tests.
    f_scale
        As in `Conventions`.
    adjusted_title
        Its title with covariates, if that is another.
    """

    title: str
    usual: tuple[str, ...]
    stand_ins: tuple[str, ...]
    by_formula: bool = False
    intervals: bool = False
    only_with_df: tuple[str, ...] = ()
    dissertation_df: Callable[[int, Sequence[int]], _Denominators] | None = None
    f_scale: bool = False
    adjusted_title: str | None = None


def _of_manova(m: int, sizes: Sequence[int]) -> _Denominators:
    return min(sizes), None


def _of_two_samples(m: int, sizes: Sequence[int]) -> _Denominators:
    return sum(sizes) - 2, min(sizes) - m


REGIONS = ("prediction_region", "bickel_ren")
_PAPERS = ("classical", "large_sample", "bootstrap_cutoff", *REGIONS)
# First those that allow for unequal spreads, and among them first those that are free of units.
_FOR_GROUPS = ("welch", "modified", "johansen", "normal_reference", "pillai", "bickel_ren")
_FOR_EFFECTS = ("wald_parametric", "johansen", "anova_type")

ONE_SAMPLE = Command(
    "One-sample tests", ("classical", *REGIONS), ("classical", "bickel_ren"), intervals=True
)
TWO_SAMPLE = Command(
    "Two-sample tests", _PAPERS, _FOR_GROUPS, intervals=True, dissertation_df=_of_two_samples
)
ANOVA = Command(
    "One-way ANOVA", catalogue.F_TESTS, _FOR_GROUPS, f_scale=True, adjusted_title="One-way ANCOVA"
)
MANOVA = Command(
    "One-way MANOVA",
    ("pillai", "wilks", "hotelling_lawley", "roy", *_PAPERS),
    _FOR_GROUPS,
    only_with_df=("classical",),
    dissertation_df=_of_manova,
    adjusted_title="One-way MANCOVA",
)
FACTORIAL = Command(
    "Factorial design",
    catalogue.RELEASED_GENERAL,
    _FOR_EFFECTS,
    by_formula=True,
    dissertation_df=_of_manova,
)
REPEATED = Command("Repeated measures", catalogue.RELEASED_GENERAL, _FOR_EFFECTS, by_formula=True)


@dataclass(frozen=True)
class ContrastOptions:
    """The contrasts that are asked for, in the keywords' own terms."""

    pairwise: bool
    compare: str | None
    against: object
    trend: bool | Mapping[Any, float]
    contrast: list[str]
    by: list[str]
    alternative: Alternative
    margin: ArrayLike | None

    @classmethod
    def read(cls, given: Mapping[str, Any]) -> "ContrastOptions":
        side = str(given["alternative"]).replace("_", "-")
        if side not in (sides := get_args(Alternative)):
            raise InputError(f"There is no alternative '{side}'. {suggestion(side, sides)}")
        if not isinstance(trend := given["trend"], Mapping | bool | np.bool_ | None):
            raise InputError("trend must be True, or a dict from each level to its value.")
        return cls(
            pairwise=bool(given["pairwise"]),
            compare=None if given["compare"] is None else str(given["compare"]),
            against=given["against"],
            trend=trend if isinstance(trend, Mapping) else bool(trend),
            contrast=_names(given["contrast"]),
            by=_names(given["by"]),
            alternative=cast(Alternative, side),
            margin=given["margin"],
        )

    @property
    def chosen(self) -> list[str]:
        """The keywords that were given."""
        given = {
            "pairwise": self.pairwise,
            "compare": self.compare is not None,
            "against": self.against is not None,
            "trend": self.trend is not False,
            "contrast": bool(self.contrast),
            "by": bool(self.by),
            "alternative": self.alternative != "two-sided",
            "margin": self.margin is not None,
        }
        return [name for name in given if given[name]]


@dataclass(frozen=True)
class Options:
    """`tests` is None if none were named. `level_runs` is zero unless the levels are checked."""

    command: Command
    settings: Settings
    tests: list[str] | None
    primary: str | None
    level_runs: int
    location: Location
    dispersion: DispersionChoice
    df: DegreesOfFreedom
    reference: object
    comparison: ContrastOptions
    covariates: list[str]
    cluster: str | None
    details: bool

    @classmethod
    def read(cls, command: Command, keywords: Mapping[str, Any]) -> "Options":
        given = DEFAULTS | dict(keywords)
        options = cls(
            command,
            Settings(given["alpha"], given["n_resamples"], given["rng"]),
            tests=None if given["tests"] is None else names_of_tests(given["tests"]),
            primary=None if given["primary"] is None else str(given["primary"]),
            level_runs=runs_asked(given["check_level"], given["level_runs"]),
            location=_location(given["location"], given["trim"]),
            dispersion=read_dispersion(given["dispersion"], DISPERSIONS),
            df=_degrees_of_freedom(given["df"]),
            reference=given["reference"],
            comparison=ContrastOptions.read(given),
            covariates=_names(given["covariates"]),
            cluster=None if given["cluster"] is None else str(given["cluster"]),
            details=bool(given["details"]),
        )
        if not options.of_means and (chosen := options.comparison.chosen):
            raise InputError(
                f"{chosen[0]} compares means, so the location cannot be {given['location']}."
            )
        return options

    @property
    def pairwise(self) -> bool:
        return self.comparison.pairwise

    @property
    def of_means(self) -> bool:
        return self.location == Mean()

    @property
    def for_one_factor(self) -> list[str]:
        """Those that were chosen, of the options that concern the groups of a single factor."""
        chosen = {
            "pairwise": self.pairwise,
            "reference": self.reference is not None,
            "location": not self.of_means,
            "dispersion": self.dispersion_name != "identity",
            "df": self.df != "standard",
        }
        return [name for name in chosen if chosen[name]]

    @property
    def location_name(self) -> str:
        if isinstance(self.location, TrimmedMean):
            return f"trimmed_mean({self.location.proportion:g})"
        return "mean" if self.of_means else "median"

    @property
    def dispersion_name(self) -> str:
        return self.dispersion if isinstance(self.dispersion, str) else "given"

    @property
    def fixed_dispersion(self) -> bool:
        """Whether the matrix of PR and BR is not estimated, so that they depend on the units."""
        return self.dispersion_name in ("identity", "given")

    def conventions(self, m: int, sizes: Sequence[int]) -> Conventions:
        classical = large_sample = None if isinstance(self.df, str) else self.df
        if self.df == "dissertation" and self.command.dissertation_df:
            classical, large_sample = self.command.dissertation_df(m, sizes)
        return Conventions(
            self.settings.alpha,
            self.settings.n_resamples,
            self.location,
            self.dispersion,
            classical,
            large_sample,
            whole_df=self.df == "dissertation",
            f_scale=self.command.f_scale,
        )


def _location(name: str, trim: float) -> Location:
    if not (isinstance(trim, numbers.Real) and 0 <= trim < 0.5):
        raise InputError(f"trim must be at least 0 and below 0.5, not {trim!r}.")
    location = named_location(checked_choice("location", name, LOCATIONS), trim)
    if trim != TrimmedMean().proportion and not isinstance(location, TrimmedMean):
        raise InputError("trim applies only to the location trimmed_mean.")
    return location


def _degrees_of_freedom(df: object) -> DegreesOfFreedom:
    if not isinstance(df, numbers.Real):
        checked_choice("rule for the degrees of freedom", df, ("standard", "dissertation"))
    elif not 0 < float(df) < np.inf:
        raise InputError(f"The degrees of freedom must be above zero and finite, not {df}.")
    return cast(DegreesOfFreedom, df)


def _names(given: object) -> list[str]:
    """From None, one name or a list of them."""
    if isinstance(given, Iterable) and not isinstance(given, str):
        return list(map(str, given))
    return [] if given is None else [str(given)]
