"""The options that several commands have. Each function stands only for its signature."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer


def option(text: str, metavar: str | None = None, *names: str) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, show_default=False)


def file_argument(
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE",
            help="Text, a workbook, Parquet, SPSS, Stata, SAS or R; - for standard input.",
        ),
    ],
) -> None: ...


def level_options(
    check_level: Annotated[
        bool, option("Simulate each test's actual level on data like these.", None, "--check-level")
    ] = False,
    level_runs: Annotated[
        int | None, option("The runs of that simulation.  [default: 2000]", "N")
    ] = None,
) -> None: ...


def shared_options(
    alpha: Annotated[float | None, option("The nominal level.  [default: 0.05]", "A")] = None,
    resamples: Annotated[
        int | None, option("The number of resamples.  [default: 2000]", "B")
    ] = None,
    seed: Annotated[int | None, option("Without it, one is drawn and shown.", "N")] = None,
    format: Annotated[
        Literal["text", "json", "csv", "latex"], typer.Option(help="Of the output.")
    ] = "text",
    plot: Annotated[
        Path | None, option("Draw the plots into a .png, .pdf or .svg file.", "FILE")
    ] = None,
    header: Annotated[
        str | None, option("The line that names the columns, or none.  [default: found]", "LINE")
    ] = None,
    skip: Annotated[
        list[str] | None, option("Lines to leave out, such as 2,31-33.", "LINES")
    ] = None,
    keep_na: Annotated[
        bool, option("Take NA as a label in a column of labels.", None, "--keep-na")
    ] = False,
    decimal: Annotated[Literal[".", ","] | None, option("The file's decimal mark.", "MARK")] = None,
    missing: Annotated[
        list[str] | None, option("Another spelling of a missing value.", "TEXT")
    ] = None,
    encoding: Annotated[str | None, option("If not UTF-8, UTF-16 or Windows-1252.", "NAME")] = None,
    sheet: Annotated[
        str | None, option("The sheet of a workbook, or table of an R or zip file.", "NAME")
    ] = None,
    exact_labels: Annotated[
        bool,
        option(
            "Take labels such as Aa and AA, or 1.1 and 1.10, as different.", None, "--exact-labels"
        ),
    ] = False,
) -> None: ...


Responses = Annotated[
    list[str] | None,
    option("Columns, or expressions such as log(x).  [default: the numeric columns]", "COL ..."),
]
Formula = Annotated[str, typer.Argument(metavar="FORMULA", help='Such as "log(y) ~ a + b + a:b".')]
Test = Annotated[
    list[str] | None, option('Such as "a = 0, b = 0".  [default: all slopes are 0]', "EQUATIONS")
]


def joined(tests: list[str] | None) -> str | None:
    """A repeated --test is one joint hypothesis."""
    return ", ".join(tests) if tests else None
