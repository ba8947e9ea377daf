"""What all commands on a data file do: read the file, call the library, and show the result.

A command leaves out of its call any option that was not given, so the library holds the defaults.
"""

import functools
import inspect
import io
import re
import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer
from typer.core import TyperCommand

from waldboot.errors import InputError
from waldboot.presentation import progress

if TYPE_CHECKING:
    from waldboot.analysis.result.base import Result
    from waldboot.data.columns import Columns
    from waldboot.data.options import ReadOptions

_MOST_SKIPPED = 10_000_000
# Each of these takes all the words that follow it. Those of `_SIGNED` may begin with a minus.
_NUMERIC = ("--means", "--sds", "--difference", "--sizes", "--allocation")
_SIGNED = ("--contrast", "--trend", *_NUMERIC)
_SPREADING = ("--response", "--tests", "--within", "--by", "--covariates", *_SIGNED)


def option(text: str, metavar: str | None = None, *names: str) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, show_default=False)


def number_or_name(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def numbers(flag: str, text: str) -> Any:
    """One number, or a list of several."""
    values = [number_or_name(each) for each in re.split(r"\s*[,;]\s*|\s+", text.strip())]
    if any(isinstance(each, str) for each in values):
        raise InputError(f"{flag} takes numbers such as 1,2.5,0 and not '{text}'.")
    return values[0] if len(values) == 1 else values


Responses = Annotated[
    list[str] | None,
    option("Columns, or expressions such as log(x).  [default: the numeric columns]", "COL ..."),
]


# A function without a body stands for its signature: a set of options that commands share.
def _file_argument(
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE",
            help="Text, a workbook, Parquet, SPSS, Stata, SAS or R; - for standard input.",
        ),
    ],
) -> None: ...


def _shared_options(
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


@dataclass(frozen=True)
class DataFile:
    """A command's file, and how it and any other file of the command are to be read."""

    file: str
    options: "ReadOptions"

    @functools.cached_property
    def data(self) -> "Columns":
        return self.read(self.file)

    def read(self, file: str) -> "Columns":
        from waldboot.data.readers.files import read_file

        options = self.options
        if file != self.file:
            header: Any = "none" if options.header == "none" else None
            options = replace(options, sheet=None, skip=(), header=header)
        with progress.stage("Reading"):
            return read_file(file, options)

    def names(self, given: list[str] | None) -> list[str] | None:
        """Of columns, which may also be joined by commas."""
        names = [
            name
            for each in given or ()
            for name in ([each] if each in self.data else each.split(","))
        ]
        return names or None


class _Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> Any:
        spread = _spread(args)
        if spread.count("--group") > 1:
            raise InputError("--group is given twice, but the groups come from one column.")
        rest = super().parse_args(ctx, spread)
        if "wide" in ctx.params and not ctx.params["wide"] and ctx.params["group"] is None:
            ctx.fail("Missing option '--group'. Pass --wide instead if each column is a group.")
        return rest


def _spread(args: list[str]) -> list[str]:
    """Let `--response a b` stand for `--response a --response b`. FILE may still come last."""
    spread: list[str] = []
    file_first = not args or args[0] == "-" or not args[0].startswith("-")
    for position, argument in enumerate(args, start=1):
        flag = spread[-2] if len(spread) > 1 else ""  # whose value the last word was, if any
        is_number = flag in _NUMERIC and re.fullmatch(r"[-+.,;eE0-9 ]+", argument)
        may_be_file = not file_first and not is_number
        is_file = may_be_file and (position == len(args) or Path(argument).is_file())
        is_formula = "~" in argument and flag != "--response"
        is_option = argument.startswith("--" if flag in _SIGNED else "-") or argument == "-"
        if flag in _SPREADING and not (is_option or is_file or is_formula):
            spread.append(flag)
        spread.append(argument)
        if argument == "--trend":
            spread.append("")  # its values are optional
    return spread


def analysis(
    app: typer.Typer,
    *more_options: Callable[..., None],
    file_argument: Callable[..., None] = _file_argument,
) -> Callable[[Callable[..., "Result"]], None]:
    """Make a command of `function(source, its own options, **keywords for the library)`."""

    def register(function: Callable[..., "Result"]) -> None:
        @functools.wraps(function)
        def command(**arguments: Any) -> None:
            _run(function, **arguments)

        parts: list[Callable[..., Any]] = [file_argument, function, *more_options, _shared_options]
        parameters = [
            parameter.replace(kind=parameter.KEYWORD_ONLY)
            for each in parts
            for parameter in inspect.signature(each).parameters.values()
            if parameter.name not in ("source", "keywords")
        ]
        command.__dict__["__signature__"] = inspect.Signature(parameters)
        command.__annotations__ = {each.name: each.annotation for each in parameters}
        app.command(cls=_Command)(command)

    return register


def _run(
    function: Callable[..., "Result"], file: str, format: str, plot: Path | None, **given: Any
) -> None:
    from waldboot.analysis.result.base import shown_warnings
    from waldboot.data.options import ReadOptions

    if plot:
        from waldboot.analysis.result.plots import check_file

        check_file(plot)
    given["n_resamples"], given["rng"] = given.pop("resamples"), given.pop("seed")
    given = {name: value for name, value in given.items() if value is not None}
    reading = {name: given.pop(name) for name in ReadOptions.__annotations__ if name in given}
    options = ReadOptions.checked(**reading | {"skip": _lines(reading.get("skip", []))})
    try:
        with (
            warnings.catch_warnings(action="ignore", category=UserWarning),
            progress.stage(),
        ):
            result = function(DataFile(file, options), **given)
    except InputError as error:
        raise InputError(" ".join(str(error).splitlines())) from None
    shown = replace(result, warnings=[]) if format == "text" else result
    if format != "text" and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # a file for programs is the same in any locale
    print(shown.summary(format), end="", flush=True)
    for warning in shown_warnings(result, format):
        print(f"Warning: {warning}", file=sys.stderr)
    if plot:
        with warnings.catch_warnings(record=True) as caught:
            result.plot(plot)
        for each in caught:
            print(f"Warning: {each.message}", file=sys.stderr)


def _lines(given: list[str]) -> list[int]:
    lines: list[int] = []
    for part in ",".join(given).split(",") if given else ():
        span = re.fullmatch(r"\s*([0-9]{1,9})(?:-([0-9]{1,9}))?\s*", part)
        if not span or not 0 <= int(span[2] or span[1]) - int(span[1]) < _MOST_SKIPPED:
            raise InputError(f"--skip takes lines such as 2,31-33 and not '{part}'.")
        lines += range(int(span[1]), int(span[2] or span[1]) + 1)
    return lines
