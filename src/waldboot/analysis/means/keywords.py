"""The keywords that the tests of means share, each with its type, its default and its description.

A function takes `**keywords: Unpack[SomeKeywords]`, which type checkers understand, and
`@taking(SomeKeywords)` writes them out in its signature and its docstring for everyone else.
"""

from __future__ import annotations

import functools
import inspect
import textwrap
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, ParamSpec, TypedDict, TypeVar

from numpy.typing import ArrayLike

from waldboot.analysis.level_check import RUNS
from waldboot.analysis.settings import RESAMPLES, Rng

DegreesOfFreedom = Literal["standard", "dissertation"] | float
Names = str | Sequence[str] | None
Given = ParamSpec("Given")
Returned = TypeVar("Returned")


class _OfAnyTest(TypedDict, total=False):
    tests: Names
    primary: str | None
    alternative: str
    margin: ArrayLike | None
    cluster: str | None
    check_level: bool
    level_runs: int
    details: bool
    alpha: float
    n_resamples: int
    rng: Rng


class OneSampleKeywords(_OfAnyTest, total=False):
    location: str
    trim: float
    dispersion: str | ArrayLike
    df: DegreesOfFreedom


class RepeatedKeywords(_OfAnyTest, total=False):
    compare: str | None
    against: object
    trend: bool | Mapping[Any, float]
    contrast: Names
    by: Names
    covariates: Names


class GroupKeywords(OneSampleKeywords, RepeatedKeywords, total=False):
    pairwise: bool
    reference: object


_KEYWORDS: dict[str, tuple[object, str]] = {
    "tests": (
        None,
        'Tests by name, such as ["johansen", "mats_wild"], or "all". With a formula they take the '
        "place of the usual eight, and otherwise they are added to the usual ones.",
    ),
    "primary": (
        None,
        "The test that gives the answer, in place of the recommended one. Choose it before you "
        "see any p-value.",
    ),
    "compare": (
        None,
        "The factor whose levels are compared, averaged with equal weights over the other "
        "factors. Without `against`, `trend` or `contrast`, each level less each earlier one. All "
        "the contrasts share one max-t adjustment.",
    ),
    "against": (None, "Compare each other level with this one."),
    "trend": (
        False,
        "Whether to estimate the slope of the means on the levels' values. Where the levels are "
        "words, give a dict from each level to its value.",
    ),
    "contrast": (
        None,
        'Weighted sums of the levels, such as "low + high - 2*control". A level may be quoted.',
    ),
    "by": (None, "The factors at each of whose levels the contrasts are made separately."),
    "alternative": (
        "two-sided",
        'With "greater" or "less" the contrasts are one-sided. The overall tests never are.',
    ),
    "margin": (
        None,
        "Test that each contrast lies within this distance of zero (equivalence), or with an "
        "`alternative` that it is not worse by this much (non-inferiority). One number, or one "
        "for each response.",
    ),
    "covariates": (
        None,
        "Columns of numbers or categories to adjust for, with slopes that all groups share. The "
        "means are adjusted to the covariates' overall means.",
    ),
    "cluster": (None, "A column that tells clusters of rows apart. Their means are analysed."),
    "pairwise": (
        False,
        "Whether to give simultaneous intervals for every pair of groups of a single factor.",
    ),
    "reference": (
        None,
        "The group of a single factor that is taken from the others in the papers' tests and in "
        "`pairwise`. The default is the last label in sorted order.",
    ),
    "location": (
        "mean",
        'What the PR and BR tests compare: "mean", "median" or "trimmed_mean". For the last two '
        "the answer comes from BR.",
    ),
    "trim": (0.2, "The share that a trimmed mean leaves out at each end."),
    "dispersion": (
        "identity",
        'The matrix of the PR and BR tests: "identity", "diagonal", "pooled", "per_group", '
        '"bootstrap" or an array.',
    ),
    "df": (
        "standard",
        'The denominator degrees of freedom of the papers\' F laws: "standard", "dissertation" or '
        "a number.",
    ),
    "check_level": (
        False,
        "Whether to simulate the actual level of each test, and of the contrasts together, on "
        "data like these.",
    ),
    "level_runs": (RUNS, "The number of data sets in that simulation."),
    "details": (False, "Whether the printed result has every table, and not just the answer."),
    "alpha": (0.05, "The nominal level of the tests, and one less the coverage of the intervals."),
    "n_resamples": (RESAMPLES, "The number of resamples of each bootstrap."),
    "rng": (
        None,
        "A seed or a numpy generator. Without one a seed is drawn, and the result gives it.",
    ),
}
DEFAULTS: dict[str, Any] = {name: default for name, (default, _) in _KEYWORDS.items()}


def taking(keywords: type) -> Callable[[Callable[Given, Returned]], Callable[Given, Returned]]:
    """Write out a function's `**keywords`, and refuse any others."""
    types = {name: each.__forward_arg__ for name, each in keywords.__annotations__.items()}
    shared = [
        inspect.Parameter(
            name, inspect.Parameter.KEYWORD_ONLY, default=DEFAULTS[name], annotation=types[name]
        )
        for name in _KEYWORDS
        if name in types
    ]
    described = "".join(_described(each.name) for each in shared)

    def decorate(function: Callable[Given, Returned]) -> Callable[Given, Returned]:
        written = inspect.signature(function)
        *own, _ = written.parameters.values()
        signature = written.replace(parameters=[*own, *shared])

        @functools.wraps(function)
        def checked(*args: Given.args, **given: Given.kwargs) -> Returned:
            if unknown := [name for name in given if name not in signature.parameters]:
                raise TypeError(
                    f"{function.__name__}() got an unexpected keyword argument '{unknown[0]}'"
                )
            return function(*args, **given)

        checked.__dict__["__signature__"] = signature
        text = inspect.getdoc(function) or ""
        checked.__doc__ = text.replace("\nReturns\n", f"{described}\nReturns\n", 1)
        return checked

    return decorate


def _described(name: str) -> str:
    _, description = _KEYWORDS[name]
    return f"{name}\n{textwrap.indent(textwrap.fill(description, 92), '    ')}\n"
