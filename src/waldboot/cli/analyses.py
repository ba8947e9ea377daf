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
    list[str] | None, option('Such as "a = 0, b = 0".  [default: all slopes are 0]', "EQUATIONS")
]


def _joined(tests: list[str] | None) -> str | None:
    """A repeated --test is one joint hypothesis."""
    return ", ".join(tests) if tests else None


def _number_or_name(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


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
            parser=_number_or_name,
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
    values: list[Any] = [
        _number_or_name(each) for each in re.split(r"\s*[,;]\s*|\s+", null.strip())
    ]
    if any(isinstance(each, str) for each in values):
        raise InputError(f"--null takes numbers such as 1,2.5,0 and not '{null}'.")
    point = values[0] if len(values) == 1 else values
    return waldboot.one_sample(source.data, source.responses(response), null=point, **keywords)


@analysis(app)
def regress(
    source: Source,
    formula: Formula,
    test: Test = None,
    slices: Annotated[int | None, option("Of the sliced bootstrap.  [default: 7]", "N")] = None,
    **keywords: Any,
) -> "Result":
    """Fit least squares, allowing for unequal variances."""
    return waldboot.regress(source.data, formula, test=_joined(test), slices=slices, **keywords)


@analysis(app)
def mlm(
    source: Source,
    formula: Annotated[
        str, typer.Argument(metavar="FORMULA", help='Such as "log(y) + z ~ a + b".')
    ],
    test: Annotated[
        list[str] | None, option('A partial test, such as "a = 0, b = 0".', "EQUATIONS")
    ] = None,
    predict: Annotated[str | None, option("New cases to predict.", "FILE")] = None,
    coverage: Annotated[
        float | None, option("Of the prediction regions.  [default: 0.9]", "SHARE")
    ] = None,
    correction: Annotated[str | None, option("Of their size: theorem or full.", "NAME")] = None,
    approximation: Annotated[
        str | None, option("Of the F laws: olive or textbook.", "NAME")
    ] = None,
    **keywords: Any,
) -> "Result":
    """Fit several responses, with prediction regions.

    It does not resample, so --resamples and --seed change nothing.
    """
    options = {
        "coverage": coverage,
        "correction": correction,
        "approximation": approximation,
        "alpha": keywords.get("alpha"),
    }
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    new = None if predict is None else source.read(predict)
    return waldboot.mlm(source.data, formula, test=_joined(test), predict=new, **given)


@analysis(app)
def select(source: Source, formula: Formula, test: Test = None, **keywords: Any) -> "Result":
    """Choose terms by minimum Cp, and bootstrap the choice."""
    return waldboot.select(source.data, formula, test=_joined(test), **keywords)


@analysis(app)
def correlation(source: Source, response: Responses = None, **keywords: Any) -> "Result":
    """Bootstrap a correlation matrix."""
    return waldboot.correlation(source.data, source.responses(response), **keywords)


def _procedure(
    procedure: Annotated[
        str | None, option("The paper's code.  [default: 3:T:m:2:T:T:T]", "CODE")
    ] = None,
    covariance: Annotated[
        str | None, option("UC or HC0 to HC4; add R for restricted.", "NAME")
    ] = None,
    multipliers: Annotated[str | None, option("rademacher or mammen.", "NAME")] = None,
    weights: Annotated[str | None, option("HC0 to HC4; add R for restricted.", "NAME")] = None,
    residuals: Annotated[str | None, option("restricted or unrestricted.", "FIT")] = None,
    centre: Annotated[str | None, option("restricted or unrestricted.", "FIT")] = None,
    screen: Annotated[
        bool, option("Rank all 960 procedures for this design.", None, "--screen")
    ] = False,
) -> None: ...


@analysis(app, _procedure)
def wild_test(source: Source, formula: Formula, test: Test = None, **keywords: Any) -> "Result":
    """A wild bootstrap test, and whether its size is one.

    With at most 12 rows it uses every multiplier vector, unless --resamples asks for fewer.
    """
    return waldboot.wild_test(source.data, formula, test=_joined(test), **keywords)
