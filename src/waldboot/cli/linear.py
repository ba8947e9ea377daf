"""The commands on linear models and correlations. Each calls the function of the same name."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

import waldboot
from waldboot.cli.analysis import DataFile, Responses, analysis, option

if TYPE_CHECKING:
    from waldboot.analysis.result.base import Result

app = typer.Typer()

Formula = Annotated[str, typer.Argument(metavar="FORMULA", help='Such as "log(y) ~ a + b + a:b".')]
Test = Annotated[
    list[str] | None, option('Such as "a = 0, b = 0".  [default: all slopes are 0]', "EQUATIONS")
]


def _joined(tests: list[str] | None) -> str | None:
    """A repeated --test is one joint hypothesis."""
    return ", ".join(tests) if tests else None


@analysis(app)
def regress(
    source: DataFile,
    formula: Formula,
    test: Test = None,
    slices: Annotated[int | None, option("Of the sliced bootstrap.  [default: 7]", "N")] = None,
    **keywords: Any,
) -> "Result":
    """Fit least squares, allowing for unequal variances."""
    return waldboot.regress(source.data, formula, test=_joined(test), slices=slices, **keywords)


@analysis(app)
def mlm(
    source: DataFile,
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
def select(source: DataFile, formula: Formula, test: Test = None, **keywords: Any) -> "Result":
    """Choose terms by minimum Cp, and bootstrap the choice."""
    return waldboot.select(source.data, formula, test=_joined(test), **keywords)


@analysis(app)
def correlation(source: DataFile, response: Responses = None, **keywords: Any) -> "Result":
    """Bootstrap a correlation matrix."""
    return waldboot.correlation(source.data, source.names(response), **keywords)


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
    worst_case: Annotated[
        bool,
        option(
            "Search for the variances that most often reject a true null.", None, "--worst-case"
        ),
    ] = False,
) -> None: ...


@analysis(app, _procedure)
def wild_test(source: DataFile, formula: Formula, test: Test = None, **keywords: Any) -> "Result":
    """A wild bootstrap test, and whether its size is one.

    With at most 12 rows it uses every multiplier vector, unless --resamples asks for fewer.
    """
    return waldboot.wild_test(source.data, formula, test=_joined(test), **keywords)
