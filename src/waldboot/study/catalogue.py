"""All that a command can build: the built-in tables, a user's study, and the targets over them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from waldboot.errors import UserError
from waldboot.locations import CONFIG, STUDIES
from waldboot.methods.groups.catalogue import entries
from waldboot.presentation.wording import suggestion
from waldboot.simulation import registry
from waldboot.simulation.families.comparison import is_built_in_test
from waldboot.study.expansion import Study, load_study
from waldboot.study.published import printed_tables
from waldboot.study.spec.models import Settings
from waldboot.study.spec.validation import show, validate
from waldboot.study.spec.yaml_files import read_yaml
from waldboot.study.tables import TWIN_SUFFIX, Table

DEFAULT_TARGET = "all"
EVERYTHING = "everything"
_DEFAULT_STUDIES = ("paper", "chapter-10", "chapter-12")


@dataclass(frozen=True)
class Catalogue:
    """`collections` maps each target that renders the reports to the ids of its tables."""

    settings: Settings
    tables: dict[str, Table]
    collections: dict[str, list[str]]
    study: Study | None

    @property
    def plugins(self) -> tuple[Path, ...]:
        return self.study.plugins if self.study else ()

    def table(self, table_id: str) -> Table:
        if table_id not in self.tables:
            hint = suggestion(table_id, self.tables) or "For a table of your own, add --study FILE."
            raise UserError(f"There is no table '{table_id}'. {hint}")
        return self.tables[table_id]


def load_catalogue(
    config: Mapping[str, Any], folders: Sequence[Path], outer: Mapping[str, Any] | None = None
) -> Catalogue:
    """Validate everything. `config` is the command line's; a study is looked for in `folders`.

    `outer` holds defaults from the config file of a workflow that uses ours.
    """
    if "table" in config or "tables" in config:
        raise UserError(
            "Config does not list tables. Name a target, such as table-12.10, "
            "or a study file with --config study=FILE."
        )
    defaults = _defaults()
    theirs = validate(Settings, dict(outer or {}), "configfile")
    defaults = defaults.model_copy(update=theirs.model_dump(exclude_unset=True))
    overrides = validate(Settings, dict(config), "--config")
    settings = defaults.model_copy(update=overrides.model_dump(exclude_unset=True))

    # These come first, so that a plugin's tests never join the built-in comparisons.
    files = sorted(STUDIES.glob("*.yaml"), key=_reading_order)
    built_in = [load_study(file, defaults, overrides) for file in files if _can_load(file)]
    study = None
    if settings.study is not None:
        study = load_study(_find(settings.study, folders), defaults, overrides)

    tables: dict[str, Table] = {}
    collections: dict[str, list[str]] = {}
    for file, kept in _making_way(built_in, study).items():
        for table in kept:
            if table.id in tables:
                raise UserError(f"{file}: id = {show(table.id)} is a duplicate of another file's.")
            printed = _printed_id(table) in printed_tables()
            tables[table.id] = replace(table, printed_id=_printed_id(table) if printed else None)
        collections[file.stem] = [table.id for table in kept]
    default = [each for name in _DEFAULT_STUDIES for each in collections[name]]

    if study:
        tables |= {table.id: _own(table, tables, study.file) for table in study.tables}
        default = [table.id for table in study.tables]
    collections |= {DEFAULT_TARGET: default, EVERYTHING: list(tables)}
    return Catalogue(settings, tables, collections, study)


def own_study(name: str, folders: Sequence[Path]) -> Study:
    """A user's study alone, without the time that the built-in ones take to load."""
    return load_study(_find(name, folders), _defaults(), Settings())


def _defaults() -> Settings:
    return validate(Settings, read_yaml(CONFIG) or {}, str(CONFIG))


def _can_load(file: Path) -> bool:
    """Not if the plugin of a study that this process read earlier has taken one of its families."""
    taken = [name for name in registry.LATER if not registry.is_built_in(name)]
    return not (taken and any(entry["family"] in taken for entry in read_yaml(file)["tables"]))


def _making_way(built_in: Sequence[Study], study: Study | None) -> dict[Path, list[Table]]:
    """Each file's tables, but for those newer than version 0.1 whose id or family a user has taken.

    A study that was written before them then keeps working, and keeps its files. A table also makes
    way if a plugin has taken the name of one of its tests.
    """
    older = [t for each in built_in for t in each.tables if t.family not in registry.LATER]
    taken = {table.id.lower() for table in (*older, *(study.tables if study else ()))}
    taken_tests = {name for name in entries() if not is_built_in_test(name)}

    def stays(table: Table) -> bool:
        return table.family not in registry.LATER or (
            table.id.lower() not in taken
            and registry.is_built_in(table.family)
            and taken_tests.isdisjoint(getattr(table.demands[0].cell, "tests", ()))
        )

    return {each.file: kept for each in built_in if (kept := list(filter(stays, each.tables)))}


def _own(table: Table, built_in: Mapping[str, Table], file: Path) -> Table:
    """A user's table. It may have a printed table's id only if it has that table's cells too."""
    twin = built_in.get(table.id)
    if twin and [each.cell for each in twin.demands] == [each.cell for each in table.demands]:
        return replace(twin, demands=table.demands, title=table.title)
    if twin or _printed_id(table) in printed_tables():
        raise UserError(
            f"{file}: id = {show(table.id)} is a duplicate of a published table's id, and would "
            f"overwrite its files. Choose another, such as 'my-{table.id}'."
        )
    return table


def _printed_id(table: Table) -> str:
    return table.id.removesuffix(TWIN_SUFFIX)


def _reading_order(file: Path) -> tuple[bool, bool, int, str]:
    """The paper, then the chapters by number, then the rest."""
    return file.stem != "paper", not file.stem.startswith("chapter"), len(file.stem), file.stem


def _find(name: str, folders: Sequence[Path]) -> Path:
    candidates = list(dict.fromkeys(folder / Path(name).expanduser() for folder in folders))
    for candidate in candidates:
        if candidate.is_file():
            return candidate
    nearby = [file.name for each in candidates for file in sorted(each.parent.glob("*.y*ml"))]
    looked = " or ".join(map(str, candidates))
    hint = suggestion(Path(name).name, nearby) if nearby else ""
    raise UserError(f"study = {show(name)} is not a file: there is no {looked}. {hint}".rstrip())
