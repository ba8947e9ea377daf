"""The commands on a data file. Each is one call to the library function of the same name."""

import re
from typing import TYPE_CHECKING, Annotated, Any

import typer

import waldboot
from waldboot.cli.shared import Source, analysis, option
from waldboot.errors import InputError

if TYPE_CHECKING:
    from waldboot.analysis.results import Result

app = typer.Typer()

Group = Annotated[str, option("The column of group labels.", "COL")]
Responses = Annotated[
    list[str] | None,
    option("Columns, or expressions such as log(x).  [default: the numeric columns]", "COL ..."),
]
Formula = Annotated[str, typer.Argument(metavar="FORMULA", help='Such as "log(y) ~ a + b + a:b".')]
Test = Annotated[
    str | None, option('Such as "a = 0, b = 0".  [default: all slopes are 0]', "EQUATIONS")
]


def _reference(
    reference: Annotated[
        str | None, option("The group to compare with.  [default: the last label]", "LABEL")
    ] = None,
) -> None: ...


def _test_choices(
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
            parser=lambda text: _number(text) or text,
            metavar="RULE",
            help="Denominator degrees of freedom: standard, dissertation or a number.",
        ),
    ] = None,
    check_level: Annotated[
        bool, option("Simulate each test's actual level on data like these.", None, "--check-level")
    ] = False,
    level_runs: Annotated[
        int | None, option("The runs of that simulation.  [default: 2000]", "N")
    ] = None,
) -> None: ...


def _number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None


@analysis(app, _reference, _test_choices)
def manova(source: Source, group: Group, response: Responses = None, **keywords: Any) -> "Result":
    """Compare groups on several responses."""
    return waldboot.manova(source.data, group, source.responses(response), **keywords)


@analysis(app, _reference, _test_choices)
def two_sample(
    source: Source, group: Group, response: Responses = None, **keywords: Any
) -> "Result":
    """Compare two groups on one or more responses."""
    return waldboot.two_sample(source.data, group, source.responses(response), **keywords)


@analysis(app, _reference, _test_choices)
def anova(source: Source, group: Group, response: Responses = None, **keywords: Any) -> "Result":
    """Compare groups on one response, by seven F tests."""
    names: Any = source.responses(response)
    return waldboot.anova(source.data, group, names, **keywords)


@analysis(app, _test_choices)
def one_sample(
    source: Source,
    response: Responses = None,
    null: Annotated[
        str, option("One number, or one for each response: 1,2.5,0.  [default: 0]", "VALUES")
    ] = "0",
    **keywords: Any,
) -> "Result":
    """Test the location of one sample."""
    values: list[Any] = [_number(each) for each in re.split(r"\s*[,;]\s*|\s+", null.strip())]
    if None in values:
        raise InputError(f"--null takes numbers such as 1,2.5,0 and not '{null}'.")
    return waldboot.one_sample(source.data, source.responses(response), null=values, **keywords)


@analysis(app)
def regress(
    source: Source,
    formula: Formula,
    test: Test = None,
    slices: Annotated[int | None, option("Of the sliced bootstrap.  [default: 7]", "N")] = None,
    **keywords: Any,
) -> "Result":
    """Fit least squares, allowing for unequal variances."""
    return waldboot.regress(source.data, formula, test=test, slices=slices, **keywords)
