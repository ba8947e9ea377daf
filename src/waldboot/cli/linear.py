"""The commands on linear models and correlations. Each calls the function of the same name."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

import waldboot
from waldboot.cli.options import Formula, Responses, Test, joined, option
from waldboot.cli.shared import Source, analysis

if TYPE_CHECKING:
    from waldboot.analysis.result.base import Result

app = typer.Typer()


@analysis(app)
def regress(
    source: Source,
    formula: Formula,
    test: Test = None,
    slices: Annotated[int | None, option("Of the sliced bootstrap.  [default: 7]", "N")] = None,
    **keywords: Any,
) -> "Result":
    """Fit least squares, allowing for unequal variances."""
    return waldboot.regress(source.data, formula, test=joined(test), slices=slices, **keywords)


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
    return waldboot.mlm(source.data, formula, test=joined(test), predict=new, **given)


@analysis(app)
def select(source: Source, formula: Formula, test: Test = None, **keywords: Any) -> "Result":
    """Choose terms by minimum Cp, and bootstrap the choice."""
    return waldboot.select(source.data, formula, test=joined(test), **keywords)


@analysis(app)
def correlation(source: Source, response: Responses = None, **keywords: Any) -> "Result":
    """Bootstrap a correlation matrix."""
    return waldboot.correlation(source.data, source.responses(response), **keywords)
