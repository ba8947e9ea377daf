"""The commands that test means. Each is one call to the function of the same name."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import typer

import waldboot
from waldboot.cli.analysis import DataFile, Responses, analysis, number_or_name, numbers, option
from waldboot.errors import InputError

if TYPE_CHECKING:
    from waldboot.analysis.result.base import Result

app = typer.Typer()

Group = Annotated[str | None, option("The column of group labels.", "COL")]


def _trend(words: list[str]) -> bool | dict[str, float]:
    """A bare --trend, or one with the levels' values, such as low=1 high=5 or low=1,high=5."""
    values = {}
    for word in filter(None, words):
        for part in word.split(",") if word.count("=") > 1 and "," in word else [word]:
            level, _, value = part.rpartition("=")
            if not level or isinstance(number := number_or_name(value), str):
                raise InputError(f"--trend takes values such as low=1 high=5 and not '{part}'.")
            values[level] = number
    return values or True


def _read(source: DataFile, keywords: dict[str, Any]) -> dict[str, Any]:
    """The keywords, with those that a command line gives as text in the library's form."""
    readers: dict[str, Callable[[Any], object]] = {
        "trend": _trend,
        "by": source.names,
        "covariates": source.names,
        "margin": partial(numbers, "--margin"),
    }
    return {k: readers[k](value) if k in readers else value for k, value in keywords.items()}


def _wide(
    wide: Annotated[
        bool, option("Each column is a group, so there is no --group.", None, "--wide")
    ] = False,
) -> None: ...


def _further_tests(
    tests: Annotated[
        list[str] | None, option("Further tests, such as johansen mats-wild, or all.", "NAME ...")
    ] = None,
) -> None: ...


def _chosen_tests(
    tests: Annotated[
        list[str] | None,
        option("Those to give beside the recommended one.  [default: eight]", "NAME ..."),
    ] = None,
) -> None: ...


def _one_factor(
    reference: Annotated[
        str | None, option("The group to compare with.  [default: the last label]", "LABEL")
    ] = None,
    pairwise: Annotated[
        bool, option("Say which groups differ, and by how much.", None, "--pairwise")
    ] = False,
) -> None: ...


def _contrasts(
    compare: Annotated[
        str | None, option("Compare its levels: all pairs, or as the next three say.", "FACTOR")
    ] = None,
    against: Annotated[str | None, option("Each other level less this one.", "LEVEL")] = None,
    trend: Annotated[
        list[str] | None,
        option(
            "The slope on the levels' values. Give words theirs: low=1 high=5.", "[LEVEL=X ...]"
        ),
    ] = None,
    contrast: Annotated[
        list[str] | None, option('Such as "low + high - 2*control".', "TEXT ...")
    ] = None,
    by: Annotated[
        list[str] | None, option("Compare at each level of these separately.", "FACTOR ...")
    ] = None,
    covariates: Annotated[
        list[str] | None, option("Adjust the means for these columns.", "COL ...")
    ] = None,
) -> None: ...


def _of_any_test(
    alternative: Annotated[
        str | None, option("One-sided contrasts: greater or less.", "SIDE")
    ] = None,
    margin: Annotated[
        str | None, option("Equivalence within ±D, or with a side non-inferiority.", "D")
    ] = None,
    cluster: Annotated[
        str | None, option("Analyse the means of each cluster's rows.", "COL")
    ] = None,
    primary: Annotated[
        str | None, option("The test that answers.  [default: recommended]", "TEST")
    ] = None,
    details: Annotated[bool, option("Show every test and table.", None, "--details")] = False,
    check_level: Annotated[
        bool, option("Simulate each test's actual level on data like these.", None, "--check-level")
    ] = False,
    level_runs: Annotated[
        int | None, option("The runs of that simulation.  [default: 2000]", "N")
    ] = None,
) -> None: ...


def _papers_choices(
    location: Annotated[
        str | None, option("Of PR and BR: mean, median or trimmed-mean.", "NAME")
    ] = None,
    trim: Annotated[
        float | None, option("The share trimmed at each end.  [default: 0.2]", "SHARE")
    ] = None,
    dispersion: Annotated[
        str | None,
        option("Of PR and BR: identity, diagonal, pooled, per-group or bootstrap.", "NAME"),
    ] = None,
    df: Annotated[
        Any,
        typer.Option(
            parser=number_or_name,
            metavar="RULE",
            help="Denominator degrees of freedom: standard, dissertation or a number.",
        ),
    ] = None,
) -> None: ...


_OF_GROUPS = (_wide, _further_tests, _contrasts, _of_any_test, _one_factor, _papers_choices)


@analysis(app, *_OF_GROUPS)
def manova(
    source: DataFile, group: Group = None, response: Responses = None, **keywords: Any
) -> "Result":
    """Compare groups on several responses."""
    return waldboot.manova(source.data, group, source.names(response), **_read(source, keywords))


@analysis(app, *_OF_GROUPS)
def two_sample(
    source: DataFile, group: Group = None, response: Responses = None, **keywords: Any
) -> "Result":
    """Compare two groups on one or more responses."""
    return waldboot.two_sample(
        source.data, group, source.names(response), **_read(source, keywords)
    )


@analysis(app, *_OF_GROUPS)
def anova(
    source: DataFile, group: Group = None, response: Responses = None, **keywords: Any
) -> "Result":
    """Compare groups on one response."""
    names: Any = source.names(response)
    return waldboot.anova(source.data, group, names, **_read(source, keywords))


@analysis(app, _further_tests, _of_any_test, _papers_choices)
def one_sample(
    source: DataFile,
    response: Responses = None,
    null: Annotated[
        str, option("One number, or one for each response: 1,2.5,0.  [default: 0]", "VALUES")
    ] = "0",
    **keywords: Any,
) -> "Result":
    """Test the location of one sample."""
    point = numbers("--null", null)
    return waldboot.one_sample(
        source.data, source.names(response), null=point, **_read(source, keywords)
    )


def _formula(example: str) -> Any:
    return typer.Argument(metavar="FORMULA", help=f'The responses and effects, as in "{example}".')


@analysis(app, _chosen_tests, _contrasts, _of_any_test, _one_factor, _papers_choices)
def factorial(
    source: DataFile, formula: Annotated[str, _formula("y1 + y2 ~ a*b")], **keywords: Any
) -> "Result":
    """Test the main effects and interactions of crossed factors.

    The options from --reference to --df are for a formula with a single factor.
    """
    return waldboot.factorial(source.data, formula, **_read(source, keywords))


@analysis(app, _chosen_tests, _contrasts, _of_any_test)
def repeated(
    source: DataFile,
    formula: Annotated[str, _formula("y ~ group*time")],
    within: Annotated[
        list[str],
        option("Within-subject factors. In wide form, time=0,6,12 gives levels.", "NAME ..."),
    ],
    subject: Annotated[
        list[str] | None, option("The column that tells the subjects apart.", "COL")
    ] = None,
    drop_incomplete: Annotated[
        bool, option("Leave out the subjects that lack a visit.", None, "--drop-incomplete")
    ] = False,
    **keywords: Any,
) -> "Result":
    """Test the effects of between- and within-subject factors.

    In long form a row is one visit of a subject, and the within-subject factors are columns. In
    wide form a row is a subject, and the formula lists a column for each visit, as in
    "before + after ~ group*time", or gives the stem y of columns such as y_1 and y_2.
    """
    factors: dict[str, list[str] | None] = {}
    for each in within:
        name, equals, levels = each.partition("=")
        if equals and each not in source.data:
            factors[name] = levels.split(",")
        else:
            factors |= dict.fromkeys(source.names([each]) or ())
    return waldboot.repeated(
        source.data,
        formula,
        within=factors,
        subject=source.names(subject),
        drop_incomplete=drop_incomplete,
        **_read(source, keywords),
    )
