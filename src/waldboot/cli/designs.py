"""The commands for factorial and repeated-measures designs."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

import waldboot
from waldboot.cli.options import level_options, option
from waldboot.cli.shared import Source, analysis

if TYPE_CHECKING:
    from waldboot.analysis.result.base import Result

app = typer.Typer()


def _formula(example: str) -> Any:
    return typer.Argument(metavar="FORMULA", help=f'The responses and effects, as in "{example}".')


def _choices(
    tests: Annotated[
        list[str] | None,
        option("The tests to give beside the recommended one.  [default: all]", "NAME ..."),
    ] = None,
) -> None: ...


@analysis(app, _choices, level_options)
def factorial(
    source: Source, formula: Annotated[str, _formula("y1 + y2 ~ a*b")], **keywords: Any
) -> "Result":
    """Test the main effects and interactions of crossed factors."""
    return waldboot.factorial(source.data, formula, **keywords)


@analysis(app, _choices, level_options)
def repeated(
    source: Source,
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
            factors |= dict.fromkeys(source.responses([each]) or ())
    return waldboot.repeated(
        source.data,
        formula,
        within=factors,
        subject=source.responses(subject),
        drop_incomplete=drop_incomplete,
        **keywords,
    )
