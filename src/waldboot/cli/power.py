"""The command `power`, which may go without a file."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

import waldboot
from waldboot.cli.analysis import DataFile, Responses, analysis, numbers, option

if TYPE_CHECKING:
    from waldboot.analysis.result.base import Result

app = typer.Typer()


def _pilot(
    file: Annotated[
        str,
        typer.Argument(
            metavar="[PILOT]",
            help="Earlier data, for their shapes, spreads and correlations.",
            show_default=False,
        ),
    ] = "",
) -> None: ...


def _study(
    difference: Annotated[
        list[str] | None, option("With a pilot: the one that matters, for each response.", "D ...")
    ] = None,
    means: Annotated[
        list[str] | None,
        option("One for each group. Join a group's responses by commas: 10,5 12,5.", "MEAN ..."),
    ] = None,
    sds: Annotated[
        list[str] | None, option("Standard deviations, like the means, or one for all.", "SD ...")
    ] = None,
    distribution: Annotated[
        str | None, option("normal, lognormal, t or mixture.  [default: normal]", "NAME")
    ] = None,
    correlation: Annotated[
        float | None, option("Of every pair of responses.  [default: 0]", "R")
    ] = None,
    power: Annotated[float | None, option("Find the sizes that give this power.", "P")] = None,
    sizes: Annotated[
        list[str] | None, option("Find the power with these rows in the groups.", "N ...")
    ] = None,
    allocation: Annotated[
        list[str] | None, option("With --power: relative sizes, such as 2 1 1.", "SHARE ...")
    ] = None,
    primary: Annotated[
        str | None, option("The test that the study will use.  [default: recommended]", "TEST")
    ] = None,
    tests: Annotated[
        list[str] | None, option("Further tests to show at the same sizes, or all.", "NAME ...")
    ] = None,
    runs: Annotated[int | None, option("Simulated data sets.  [default: 2000]", "N")] = None,
) -> None: ...


@analysis(app, _study, file_argument=_pilot)
def power(
    source: DataFile,
    group: Annotated[str | None, option("The pilot's column of group labels.", "COL")] = None,
    response: Responses = None,
    **keywords: Any,
) -> "Result":
    """Find a study's power, or the sizes that give a power, by simulation.

    Give --means and --sds, or a PILOT with --group and --difference. Then give --power or --sizes.
    """
    for name, words in keywords.items():
        if name in ("means", "sds"):  # a word for each group
            keywords[name] = [numbers(f"--{name}", each) for each in words]
        elif name in ("difference", "sizes", "allocation"):
            keywords[name] = numbers(f"--{name}", " ".join(words))
    if not source.file:
        return waldboot.power(None, group, response, **keywords)
    return waldboot.power(source.data, group, source.names(response), **keywords)
