"""The command `wild-test`, and the options that name its procedure."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

import waldboot
from waldboot.cli.options import Formula, Test, joined, option
from waldboot.cli.shared import Source, analysis

if TYPE_CHECKING:
    from waldboot.analysis.result.base import Result

app = typer.Typer()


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
def wild_test(source: Source, formula: Formula, test: Test = None, **keywords: Any) -> "Result":
    """A wild bootstrap test, and whether its size is one.

    With at most 12 rows it uses every multiplier vector, unless --resamples asks for fewer.
    """
    return waldboot.wild_test(source.data, formula, test=joined(test), **keywords)
