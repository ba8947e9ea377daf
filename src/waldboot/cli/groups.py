"""The commands that compare groups. Each is one call to the function of the same name."""

import re
from typing import TYPE_CHECKING, Annotated, Any

import typer

import waldboot
from waldboot.cli.options import Responses, level_options, option
from waldboot.cli.shared import Source, analysis
from waldboot.errors import InputError

if TYPE_CHECKING:
    from waldboot.analysis.result.base import Result

app = typer.Typer()

Group = Annotated[str | None, option("The column of group labels.", "COL")]


def _number_or_name(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _layout(
    reference: Annotated[
        str | None, option("The group to compare with.  [default: the last label]", "LABEL")
    ] = None,
    wide: Annotated[
        bool, option("Each column is a group, so there is no --group.", None, "--wide")
    ] = False,
    tests: Annotated[
        list[str] | None, option("Further tests, such as johansen mats-wild, or all.", "NAME ...")
    ] = None,
    pairwise: Annotated[
        bool, option("Say which groups differ, and by how much.", None, "--pairwise")
    ] = False,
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
) -> None: ...


@analysis(app, _layout, _test_choices, level_options)
def manova(
    source: Source, group: Group = None, response: Responses = None, **keywords: Any
) -> "Result":
    """Compare groups on several responses."""
    return waldboot.manova(source.data, group, source.responses(response), **keywords)


@analysis(app, _layout, _test_choices, level_options)
def two_sample(
    source: Source, group: Group = None, response: Responses = None, **keywords: Any
) -> "Result":
    """Compare two groups on one or more responses."""
    return waldboot.two_sample(source.data, group, source.responses(response), **keywords)


@analysis(app, _layout, _test_choices, level_options)
def anova(
    source: Source, group: Group = None, response: Responses = None, **keywords: Any
) -> "Result":
    """Compare groups on one response."""
    names: Any = source.responses(response)
    return waldboot.anova(source.data, group, names, **keywords)


@analysis(app, _test_choices, level_options)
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
