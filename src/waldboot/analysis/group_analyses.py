"""The public functions that compare the locations of groups. docs/own-data.md has their options."""

from numpy.typing import ArrayLike

from waldboot.analysis import level_check, samples
from waldboot.analysis.battery import Choices, DegreesOfFreedom
from waldboot.analysis.comparison import GroupResult, compare
from waldboot.analysis.inputs.sources import Data
from waldboot.analysis.samples import Responses, Samples
from waldboot.analysis.settings import RESAMPLES, Rng, Settings, checked_count, checked_point
from waldboot.errors import InputError
from waldboot.presentation.wording import counted, listed


def manova(
    data: Data,
    group: str | ArrayLike | None = None,
    responses: Responses = None,
    *,
    reference: object = None,
    location: str = "mean",
    trim: float = 0.2,
    dispersion: str | ArrayLike = "identity",
    df: DegreesOfFreedom = "standard",
    check_level: bool = False,
    level_runs: int = level_check.RUNS,
    alpha: float = 0.05,
    n_resamples: int = RESAMPLES,
    rng: Rng = None,
) -> GroupResult:
    """Test that two or more groups have one mean vector, whether or not their covariances agree.

    `group` names a column of `data` or gives a label for each row. Without it, `data` is a list or
    dict with one array for each group. `responses` are by default all other numeric columns.

    The PR and BR tests compare a `location` ("mean", "median", or "trimmed_mean" without `trim` at
    each end) with that of the `reference` group, under a `dispersion` matrix: "identity",
    "diagonal", "pooled", "per_group", "bootstrap" or an array. `df` sets denominator degrees of
    freedom: "standard", "dissertation" or a number. `check_level` simulates each test's actual
    level on `level_runs` data sets like these.
    """
    settings = Settings(alpha, n_resamples, rng)
    choices = Choices.read("manova", settings.alpha, location, trim, dispersion, df)
    found = _several(samples.grouped(data, group, responses))
    return compare(
        found, choices, settings, reference=reference, level_runs=_runs(check_level, level_runs)
    )


def two_sample(
    data: Data,
    group: str | ArrayLike | None = None,
    responses: Responses = None,
    *,
    reference: object = None,
    location: str = "mean",
    trim: float = 0.2,
    dispersion: str | ArrayLike = "identity",
    df: DegreesOfFreedom = "standard",
    check_level: bool = False,
    level_runs: int = level_check.RUNS,
    alpha: float = 0.05,
    n_resamples: int = RESAMPLES,
    rng: Rng = None,
) -> GroupResult:
    """Hotelling type tests for two groups, with the arguments of `manova`.

    With one response the result also has seven intervals, for the other group less the reference.
    """
    settings = Settings(alpha, n_resamples, rng)
    choices = Choices.read("two_sample", settings.alpha, location, trim, dispersion, df)
    found = _several(samples.grouped(data, group, responses))
    if len(found.labels) > 2:
        raise InputError(f"There are {_groups(found)}, not two. manova and anova compare more.")
    return compare(
        found, choices, settings, reference=reference, level_runs=_runs(check_level, level_runs)
    )


def anova(
    data: Data,
    group: str | ArrayLike | None = None,
    response: str | None = None,
    *,
    reference: object = None,
    location: str = "mean",
    trim: float = 0.2,
    dispersion: str | ArrayLike = "identity",
    df: DegreesOfFreedom = "standard",
    check_level: bool = False,
    level_runs: int = level_check.RUNS,
    alpha: float = 0.05,
    n_resamples: int = RESAMPLES,
    rng: Rng = None,
) -> GroupResult:
    """Seven F tests that the groups have one mean, with the arguments of `manova`.

    A `location` or `dispersion` other than the default adds the PR and BR tests.
    """
    settings = Settings(alpha, n_resamples, rng)
    choices = Choices.read("anova", settings.alpha, location, trim, dispersion, df)
    found = _several(samples.grouped(data, group, response))
    if len(found.responses) > 1:
        raise InputError(
            f"anova takes one response. Name one of {listed(found.responses)}, or use manova."
        )
    return compare(
        found, choices, settings, reference=reference, level_runs=_runs(check_level, level_runs)
    )


def one_sample(
    data: Data,
    responses: Responses = None,
    *,
    null: ArrayLike = 0.0,
    location: str = "mean",
    trim: float = 0.2,
    dispersion: str | ArrayLike = "identity",
    df: DegreesOfFreedom = "standard",
    check_level: bool = False,
    level_runs: int = level_check.RUNS,
    alpha: float = 0.05,
    n_resamples: int = RESAMPLES,
    rng: Rng = None,
) -> GroupResult:
    """Test that the location is `null`: one number, or one for each response.

    The other arguments are those of `manova`. There may be more responses than rows.
    """
    settings = Settings(alpha, n_resamples, rng)
    choices = Choices.read("one_sample", settings.alpha, location, trim, dispersion, df)
    found = samples.one_sample(data, responses)
    values = checked_point("null value", null, found.responses)
    return compare(found, choices, settings, null=values, level_runs=_runs(check_level, level_runs))


def _several(found: Samples) -> Samples:
    if len(found.labels) < 2:
        raise InputError(f"There is only {_groups(found)}, and so nothing to compare.")
    return found


def _groups(found: Samples) -> str:
    return f"{counted(len(found.labels), 'group')} ({listed(found.labels)})"


def _runs(check_level: bool, level_runs: int) -> int:
    return checked_count("The number of runs", level_runs, 2) if check_level else 0
