"""`power`, and the result that it gives."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from waldboot.analysis.level_check import RUNS
from waldboot.analysis.means import groups
from waldboot.analysis.means.groups import Responses
from waldboot.analysis.means.layout import Layout
from waldboot.analysis.power import answer, populations
from waldboot.analysis.power.answer import Solution
from waldboot.analysis.power.search import MOST_VALUES, PlannedStudy
from waldboot.analysis.result.base import Result
from waldboot.analysis.result.findings import Findings
from waldboot.analysis.result.panels import Panel
from waldboot.analysis.result.view import Brief, View
from waldboot.analysis.settings import (
    RESAMPLES,
    Rng,
    Settings,
    checked_choice,
    checked_count,
    checked_share,
    finite_numbers,
    names_of_tests,
)
from waldboot.data import limits
from waldboot.data.account import Reading
from waldboot.data.sources import Data
from waldboot.errors import InputError
from waldboot.methods.arrays import Array
from waldboot.methods.groups import catalogue
from waldboot.methods.groups.batch import Conventions
from waldboot.presentation import progress

_FEWEST_RUNS = 100
_FEWEST_MISSES = 10  # that the runs must expect, to tell a power from 1
_CURVE = (0.25, 0.5, 0.75, 1, 1.5, 2)  # the multiples of the sizes
_FEWER_ON_THE_CURVE = 4  # the curve's other sizes get the runs divided by this


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class PowerResult(Result):
    """What `power` returns. It tests no data, so `tests` is empty, and `n` counts a pilot's rows.

    Attributes
    ----------
    sizes, sizes_mcse
        The rows of each group, and their Monte Carlo standard errors if they were searched for.
    power, mcse, actual_level
        At those sizes, for the primary test: its power, the standard error of that, and the share
        of true null hypotheses that it rejects.
    curve
        The same for each test, at those sizes and at some from a quarter to twice as large.
    groups
        The size, means and standard deviations that each group was given.

    Examples
    --------
    >>> import waldboot
    >>> result = waldboot.power(means=[0, 1], sds=1, sizes=17, primary="classical", rng=1)
    >>> result.sizes, round(result.power, 1)
    ([17, 17], 0.8)
    """

    _MAIN_TABLE: ClassVar[str] = "curve"

    sizes: list[int]
    sizes_mcse: list[float] | None
    power: float
    mcse: float
    actual_level: float
    curve: pd.DataFrame
    groups: pd.DataFrame


def power(
    pilot: Data | None = None,
    group: str | ArrayLike | None = None,
    responses: Responses = None,
    *,
    difference: ArrayLike | None = None,
    means: ArrayLike | None = None,
    sds: ArrayLike | None = None,
    distribution: str | None = None,
    correlation: ArrayLike | None = None,
    power: float | None = None,
    sizes: int | Sequence[int] | None = None,
    allocation: Sequence[float] | None = None,
    primary: str = "recommended",
    tests: str | Sequence[str] | None = None,
    runs: int = RUNS,
    alpha: float = 0.05,
    n_resamples: int = RESAMPLES,
    rng: Rng = None,
) -> PowerResult:
    """Simulate the power of a test that groups have equal means, or find the sizes for a power.

    Give `means` and `sds`, or a `pilot` and the `difference` that matters. Then give either `power`
    or `sizes`.

    Parameters
    ----------
    pilot, group, responses
        Earlier data, as for `manova`. Each group is centred, and gives the shapes, spreads and
        correlations of its population. Its mean plays no part.
    difference
        With a pilot: by how much two groups differ, as one number or one for each response. Among
        more groups it is put where it is hardest to find.
    means
        One for each group, or for each group a list with one for each response. A single group is
        tested against zero. With a pilot they take the place of `difference`.
    sds
        The standard deviations, in the shape of `means`, or one for all.
    distribution
        Without a pilot: "normal" (the default), "lognormal", "t" or "mixture".
    correlation
        Without a pilot: that of every pair of responses, or their matrix. The default is zero.
    power
        The power to reach.
    sizes
        The rows of each group, or one number for all.
    allocation
        With `power`: the groups' relative sizes, such as [2, 1, 1]. By default they are equal.
    primary
        The test that the study will use. It decides the sizes.
    tests
        Further tests, or "all", whose power is given at the same sizes.
    runs
        The number of simulated data sets. The other sizes of the curve get a quarter as many.
    alpha, n_resamples
        The nominal level and the resamples of each bootstrap, as the study will choose them.
    rng
        A seed or a numpy generator. Without one a seed is drawn, and the result gives it.

    Returns
    -------
    PowerResult

    Raises
    ------
    InputError
        If the means do not differ, or the power cannot be reached with 20,000 values (rows times
        responses), or an option cannot be used. The message names the cause.

    Examples
    --------
    >>> import waldboot
    >>> result = waldboot.power(means=[10, 12], sds=[1, 2], power=0.9, primary="welch", rng=1)
    >>> result.sizes
    [15, 15]
    """
    settings = Settings(alpha, n_resamples, rng)
    limits.check("runs", checked_count("The number of runs", runs, _FEWEST_RUNS), limits.RESAMPLES)
    wanted = _wanted(power, sizes, allocation, settings.alpha, runs)
    names = _tests(primary, tests)
    if pilot is None:
        _refuse("needs a pilot", group=group, responses=responses, difference=difference)
        if means is None or sds is None:
            raise InputError("Give the means and the sds, or a pilot and a difference.")
        expected = populations.assumed(means, sds, distribution or "normal", correlation)
        shares = _shares(sizes, allocation, len(expected.labels))
    else:
        _refuse("comes from the pilot", sds=sds, distribution=distribution, correlation=correlation)
        if (difference is None) == (means is None):
            raise InputError(
                "Give either the difference that matters or the means. The pilot's own difference "
                "is too uncertain to plan with."
            )
        layout = groups.several(pilot, group, responses)
        shares = _shares(sizes, allocation, len(layout.cells))
        expected = populations.of_pilot(layout, difference, means, shares)

    limits.check_replicates(expected.means.size, settings.n_resamples)
    conventions = Conventions(settings.alpha, settings.n_resamples)
    study = PlannedStudy(expected, shares, conventions, settings.simulation_seed())
    with progress.stage():
        if wanted is None:
            scale = study.given_scale(names[0], runs)
        else:
            scale = study.scale_for(names[0], wanted, runs)
        return _result(Solution(study, names[0], scale, runs, wanted), names, settings)


def _wanted(
    power: object, sizes: object, allocation: object, alpha: float, runs: int
) -> float | None:
    """The power to reach, or None if the sizes are given."""
    if (power is None) == (sizes is None):
        raise InputError("Give either the power to reach or the sizes of the groups.")
    if power is None:
        _refuse("is for a search: the sizes have their own", allocation=allocation)
        return None
    wanted = checked_share("The power", power)
    if wanted <= alpha:
        raise InputError(
            f"A test of level {alpha:g} has a power of {wanted:g} with no data at all."
        )
    if round((1 - wanted) * runs, 6) < _FEWEST_MISSES:
        least = np.ceil(round(_FEWEST_MISSES / (1 - wanted), 6))
        raise InputError(f"It takes at least {least:,.0f} runs to tell a power of {wanted} from 1.")
    return wanted


def _refuse(reason: str, **given: object) -> None:
    for name, value in given.items():
        if value is not None:
            raise InputError(f"The option {name} {reason}.")


def _tests(primary: str, tests: object) -> list[str]:
    """Their names, with the primary one first."""
    known = sorted(catalogue.entries())
    first = checked_choice("test", primary, known, list_all=True)
    others = [
        checked_choice("test", n, ["all", *known], list_all=True) for n in names_of_tests(tests)
    ]
    return list(dict.fromkeys([first, *(catalogue.entries() if "all" in others else others)]))


def _shares(sizes: Any, allocation: Any, count: int) -> Array:
    """The sizes, or else the allocation, with a number for each group."""
    what, given = ("allocation", allocation) if sizes is None else ("sizes", sizes)
    values = finite_numbers(1 if given is None else given)
    if values is None or values.ndim > 1 or values.size not in (1, count) or values.min() <= 0:
        raise InputError(f"The {what} must have a number above zero for each of {count} groups.")
    if sizes is not None and ((values % 1).any() or values.min() < 2):
        raise InputError("The sizes must be whole numbers, and at least 2.")
    if sizes is None:
        limits.check("times the smallest share", values.max() / values.min(), MOST_VALUES)
    return np.broadcast_to(values, count)


def _findings(settings: Settings, pilot: Layout | None) -> Findings:
    if pilot is None:
        return Findings(settings, 0, 0, Reading())
    return Findings(settings, pilot.rows, pilot.dropped, pilot.reading)


def _result(solution: Solution, tests: list[str], settings: Settings) -> PowerResult:
    study, expected = solution.study, solution.study.populations
    findings = _findings(settings, expected.pilot)
    for test in tests:
        if reason := study.obstacle(test, solution.scale):
            findings.not_run[test] = reason
        elif study.rejecting(test, solution.scale, solution.runs).failed == solution.runs:
            findings.not_run[test] = "it could not be computed on any simulated data set"
    running = [test for test in tests if test not in findings.not_run]
    curve = pd.DataFrame([row for test in running for row in _curve(solution, test)])
    for caution in answer.cautions(solution):
        findings.caution(caution)
    each_group = zip(expected.labels, solution.sizes, expected.means, expected.sds, strict=True)
    table = [
        {"group": label, "response": response, "size": size, "mean": mean, "sd": sd}
        for label, size, means, sds in each_group
        for response, mean, sd in zip(expected.responses, means, sds, strict=True)
    ]
    left_out = ["recommended", "sizes", "sizes_mcse", "power", "mcse", "actual_level"]
    if expected.pilot is None:
        left_out += ["n", "dropped"]
    drawn = curve, sum(solution.sizes), solution.wanted, findings.alpha
    return PowerResult(
        title="Power" if solution.wanted is None else "Sample size",
        answer=answer.lines(solution, findings),
        recommended=solution.test,
        sizes=solution.sizes,
        sizes_mcse=solution.size_errors,
        power=solution.power.value,
        mcse=solution.power.mcse,
        actual_level=solution.level.value,
        curve=curve,
        groups=pd.DataFrame(table),
        _view=View(Brief(left_out, tests)),
        _panels=[[Panel("power", drawn)]],
        **findings.fields(),
    )


def _curve(solution: Solution, test: str) -> Iterator[dict[str, Any]]:
    study = solution.study
    possible = range(study.smallest_scale(test), study.largest_scale + 1)
    around = (round(solution.scale * multiple) for multiple in _CURVE)
    for scale in sorted({solution.scale, *(each for each in around if each in possible)}):
        runs = solution.runs // (1 if scale == solution.scale else _FEWER_ON_THE_CURVE)
        power = study.rejecting(test, scale, runs)
        yield {
            "test": test,
            "sizes": study.sizes(scale),
            "power": power.value,
            "mcse": power.mcse,
            "actual_level": study.rejecting(test, scale, runs, null=True).value,
            "runs": runs,
        }
