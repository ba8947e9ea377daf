"""The commands for a study's stored runs. Each imports what it needs when it runs."""

import random
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from waldboot.audit.verdict import Clock, Verdict
from waldboot.cli.workflow import Directory, StudyOption
from waldboot.errors import UserError
from waldboot.files import check_folder
from waldboot.presentation.wording import counted, duration

if TYPE_CHECKING:
    from waldboot.study.catalogue import Catalogue
    from waldboot.study.tables import Table

app = typer.Typer()

_MOST_FAULTS = 20

Targets = Annotated[
    list[str] | None,
    typer.Argument(metavar="[TARGET]...", help="As for `waldboot run`: paper, table-12.10, ..."),
]
Config = Annotated[
    list[str] | None,
    typer.Option(metavar="KEY=VALUE", help="As for `waldboot run`: runs=500 seed=3, ..."),
]
Zip = Annotated[Path, typer.Argument(metavar="FILE.zip", help="The archive.")]


@app.command()
def status(
    targets: Targets = None,
    study: StudyOption = None,
    config: Config = None,
    directory: Directory = Path(),
    format: Annotated[Literal["text", "json"], typer.Option(help="Of the output.")] = "text",
) -> None:
    """Show each table's runs stored and wanted, and the time left.

    It changes nothing, and is safe beside a running workflow.
    """
    from waldboot.audit.holdings import looking_in, named_tables
    from waldboot.audit.status import Status

    asked = _Asked(targets, study, config, directory)
    with looking_in(directory):
        found = Status.of(tables := named_tables(asked.catalogue, asked.targets))
        found.notes.extend(asked.passed_over(tables, "Not counted"))
    print(found.json() if format == "json" else found.text())


@app.command()
def verify(
    targets: Targets = None,
    study: StudyOption = None,
    minutes: Annotated[float, typer.Option(help="How long to go on.")] = 2,
    release: Annotated[
        bool, typer.Option("--release", help="Check against the published values instead.")
    ] = False,
    config: Config = None,
    directory: Directory = Path(),
) -> None:
    """Compute a random share of the stored runs again, and check the tables against the runs.

    With --release no stored runs are needed: it checks that this code on this machine gives the
    published numbers.
    """
    if not 0 < minutes < float("inf"):
        raise UserError(f"--minutes must be a positive number, not {minutes:g}.")
    clock, rng = Clock(60 * minutes), random.Random()
    if release and (study or config or any("=" in word for word in targets or ())):
        raise UserError("--release is for the published tables, and takes no --study or --config.")
    asked = _Asked(targets, study, config, directory)
    if release:
        from waldboot.audit.holdings import named_tables
        from waldboot.audit.release import reference, verify_release
        from waldboot.study.catalogue import EVERYTHING

        tables = named_tables(asked.catalogue, asked.targets or [EVERYTHING])
        _announce(clock, tables)
        _conclude(verify_release(reference(), tables, clock, rng), clock)
        return

    from waldboot.audit.verification import Verification

    with asked.stored_tables() as tables:
        _announce(clock, tables)
        verdict = Verification(tables, clock, rng).run()
        verdict.lines += asked.passed_over(tables, "Not checked")
        _conclude(verdict, clock)


@app.command()
def export(
    file: Zip,
    targets: Targets = None,
    study: StudyOption = None,
    config: Config = None,
    directory: Directory = Path(),
) -> None:
    """Write the runs, the study, the tables and the report as one archive."""
    from waldboot.audit.archive import exporting

    if file.suffix.lower() != ".zip":
        raise UserError(f"The archive's name comes first, and must end in .zip, unlike '{file}'.")
    if file.exists():
        raise UserError(f"{file} exists. Remove it, or choose another name.")
    check_folder(file.parent, file)
    asked, file = _Asked(targets, study, config, directory), file.absolute()
    with asked.stored_tables() as tables:
        lines = exporting.export(file, tables, asked.catalogue, configured=asked.sets_effort)
        lines += asked.passed_over(tables, "Not exported")
    print("\n".join(lines))


@app.command("import")
def import_(
    file: Zip,
    directory: Annotated[
        Path, typer.Option(file_okay=False, help="The workflow's folder.")
    ] = Path(),
) -> None:
    """Add an archive's runs to a folder, so that they are not simulated again.

    It checks the whole archive first, overwrites nothing, and runs no code of the archive.
    """
    from waldboot.audit.archive.importing import import_runs

    print("\n".join(import_runs(file, directory)))


class _Asked:
    """The targets and the config of a command line.

    typer gives --config one word, so its further KEY=VALUE words arrive among the targets.
    """

    def __init__(
        self, words: list[str] | None, study: Path | None, config: list[str] | None, folder: Path
    ) -> None:
        from waldboot.study.catalogue import load_catalogue
        from waldboot.study.expansion import EFFORT

        words, config = words or [], config or []
        if wrong := [each for each in config if "=" not in each]:
            raise UserError(f"--config takes KEY=VALUE, not '{wrong[0]}'.")
        pairs = [each.split("=", 1) for each in config + words if "=" in each]
        keys = {key: value or None for key, value in pairs}
        if study:
            keys["study"] = str(study)
        self.targets = [each for each in words if "=" not in each]
        self.catalogue: Catalogue = load_catalogue(keys, [Path.cwd(), folder.resolve()])
        self._folder, self.sets_effort = folder, bool(EFFORT & keys.keys())

    def passed_over(self, tables: list["Table"], fate: str) -> list[str]:
        """Whoever names no target may mean the whole folder, and is told of its other runs."""
        from waldboot.audit.holdings import other_chunks

        return [] if self.targets else other_chunks(tables, fate)

    @contextmanager
    def stored_tables(self) -> Iterator[list["Table"]]:
        """Within their folder. Unless --config says otherwise, they are as they were last built."""
        from waldboot.audit import holdings
        from waldboot.study.catalogue import EVERYTHING

        catalogue = self.catalogue
        default = [] if catalogue.study else [EVERYTHING]
        named = holdings.named_tables(catalogue, self.targets or default)
        with holdings.looking_in(self._folder):
            tables = named if self.sets_effort else list(map(holdings.as_built, named))
            if not (present := holdings.present_tables(tables)):
                reason = holdings.why_none(tables)
                raise UserError(f"These tables have no stored runs in {Path.cwd()}. {reason}")
            yield tables if self.targets or catalogue.study else present


def _announce(clock: Clock, tables: list["Table"]) -> None:
    print(
        f"Checking {counted(len(tables), 'table')}, for up to {duration(clock.seconds)}.",
        flush=True,
    )


def _conclude(verdict: Verdict, clock: Clock) -> None:
    print("\n".join(verdict.lines), flush=True)
    if faults := list(dict.fromkeys(verdict.faults)):
        if len(faults) > _MOST_FAULTS:
            faults[_MOST_FAULTS:] = [f"There are {len(faults) - _MOST_FAULTS:,} more."]
        raise UserError("\n  ".join(["The check failed.", *faults]))
    print(f"No real difference was found, in {duration(clock.seconds - clock.left)}.")
