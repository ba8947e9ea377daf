"""The commands for the simulations. Each imports what it needs when it runs."""

import os
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from waldboot.errors import UserError
from waldboot.files import check_folder, write_bytes
from waldboot.locations import EXAMPLES, PROGRAM_VARIABLE, ROOT, SNAKEFILE
from waldboot.presentation.wording import counted, duration

if TYPE_CHECKING:
    from waldboot.study.catalogue import Catalogue

app = typer.Typer()

_CONFIG_OPTIONS = {"--config", "-C"}
_PROFILE_OPTIONS = {"--profile", "--workflow-profile"}

StudyOption = Annotated[Path | None, typer.Option(metavar="FILE", help="A study file of your own.")]
Directory = Annotated[
    Path, typer.Option(exists=True, file_okay=False, help="The workflow's folder.")
]


@app.command(
    context_settings={
        "allow_extra_args": True,
        "ignore_unknown_options": True,
        "allow_interspersed_args": False,
    }
)
def run(context: typer.Context) -> None:
    """Run the workflow in the current folder. Every argument goes to Snakemake.

    For example: waldboot run --cores 2 table-12.10 --config runs=500
    """
    arguments = list(_for_snakemake(context.args))
    program = ["waldboot"] if Path(sys.argv[0]).name == "waldboot" else ["python", "-m", "waldboot"]
    os.environ.setdefault(PROGRAM_VARIABLE, "\n".join([*program, "run"]))
    command = [sys.executable, "-P", "-m", "snakemake", "--snakefile", str(SNAKEFILE), *arguments]
    os.execv(sys.executable, command)


@app.command()
def tables(
    study: StudyOption = None,
    runs: Annotated[int | None, typer.Option(help="Estimate the cost for this many runs.")] = None,
) -> None:
    """List the tables, with captions and a rough cost."""
    from waldboot.pipeline.jobs.packing import Job, distinct
    from waldboot.study.trial import timed

    catalogue = _catalogue(study, runs)
    listed = catalogue.study.tables if catalogue.study else tuple(catalogue.tables.values())
    cells = timed(distinct(each for table in listed for each in table.demands))
    slowness = {each.series: each.slowness for each in cells}
    width = max(len(table.id) for table in listed) + 2
    print(f"{'id':<{width}}{'cells':>6}{'CPU time':>10}  caption")
    for table in listed:
        own = (replace(each, slowness=slowness[each.series]) for each in distinct(table.demands))
        cost = duration(Job(tuple(own)).seconds)
        print(f"{table.id:<{width}}{len(table.demands):>6}{cost:>10}  {table.title}")
    total = duration(Job(tuple(cells)).seconds)
    print(f"\nIn all: {len(cells):,} distinct cells, about {total} on one core.")


@app.command()
def clean(
    table: Annotated[
        list[str] | None,
        typer.Option(metavar="ID", help="Remove this table's runs instead, to simulate it again."),
    ] = None,
    study: StudyOption = None,
    directory: Directory = Path(),
    dry_run: Annotated[bool, typer.Option("--dry-run", "-n", help="Only list the files.")] = False,
) -> None:
    """Remove stale chunks.

    Those are the chunks that today's code has replaced, those whose runs are all in others, and
    damaged or half-written ones.
    """
    from waldboot.pipeline import cleaning

    catalogue = _catalogue(study, None, directory)
    named = [catalogue.table(table_id) for table_id in table or ()]
    os.chdir(directory)
    files = cleaning.clean(named, dry_run=dry_run)
    for file in files:
        print(file)
    verb = "Would remove" if dry_run else "Removed"
    print(f"{verb} {counted(len(files), 'file')}, {sum(files.values()) / 1e6:,.1f} MB.")


@app.command()
def examples() -> None:
    """Copy the manual's data sets and studies into ./examples. No file is overwritten."""
    check_folder(folder := Path(EXAMPLES.name))
    copied = 0
    for file in sorted(EXAMPLES.rglob("*.*")):
        copy = folder / file.relative_to(EXAMPLES)
        if "__pycache__" in copy.parts:
            continue
        if not os.path.lexists(copy):
            write_bytes(copy, file.read_bytes())
            copied += 1
        elif not copy.is_file() or copy.read_bytes() != file.read_bytes():
            print(f"Kept your {copy}, which differs from ours.")
    print(f"Copied {counted(copied, 'file')} into {folder}.")


def _for_snakemake(arguments: Sequence[str]) -> Iterator[str]:
    """Checks what Snakemake would explain badly, and finds the profiles that we ship."""
    option = ""  # the one whose values come next
    for argument in arguments:
        if not argument.startswith("-"):
            yield _checked_value(option, argument)
            if option not in _CONFIG_OPTIONS:  # the others that matter here take one value
                option = ""
        elif "=" in argument:
            name, _, value = argument.partition("=")
            yield f"{name}={_checked_value(name, value)}"
            option = ""
        else:
            yield (option := argument)


def _checked_value(option: str, value: str) -> str:
    if option in _CONFIG_OPTIONS and "=" not in value:
        raise UserError(f"--config takes KEY=VALUE, not '{value}'. Name targets before it.")
    if option in _PROFILE_OPTIONS and not Path(value).exists() and (ROOT / value).exists():
        return str(ROOT / value)
    if option in ("--directory", "-d") and not Path(value).is_dir():
        check_folder(Path(value))  # Snakemake makes it before it reads the Snakefile
    return value


def _catalogue(study: Path | None, runs: int | None, directory: Path = Path()) -> "Catalogue":
    from waldboot.study.catalogue import load_catalogue

    config = {"study": study and str(study), "runs": runs}
    given = {key: value for key, value in config.items() if value is not None}
    return load_catalogue(given, [Path.cwd(), directory.resolve()])
