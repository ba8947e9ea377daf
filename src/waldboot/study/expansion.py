"""Expands a study file into tables of validated cells."""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

from waldboot.errors import InputError, UserError
from waldboot.presentation.wording import suggestion
from waldboot.simulation import registry
from waldboot.simulation.demand import Demand
from waldboot.simulation.designs.groups.population import Population
from waldboot.simulation.engine.cell import Cell
from waldboot.study.forms import form_of
from waldboot.study.forms.form import Form, as_text
from waldboot.study.spec import grids
from waldboot.study.spec.models import (
    Erratum,
    Parameters,
    PopulationSpec,
    Settings,
    StudySpec,
    TableSpec,
)
from waldboot.study.spec.validation import show, validate
from waldboot.study.spec.yaml_files import read_yaml
from waldboot.study.tables import TWIN_SUFFIX, Reading, Table
from waldboot.study.trial import try_plugins

MAX_CELLS = 100_000
MAX_BYTES_PER_RUN = 450e6  # with resamples and the interpreter, a job then stays under 1 GB

EFFORT = {"runs", "seed", "target_mcse"}
_SAFE_ID = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,79}")


@dataclass(frozen=True)
class Study:
    file: Path
    title: str
    plugins: tuple[Path, ...]
    tables: tuple[Table, ...]
    data_files: tuple[Path, ...] = ()


class _Populations:
    """The data files that one study names. Each choice from one is read once."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._read: dict[str, Population] = {}
        self.files: list[Path] = []

    def filled(self, family: str, cell: Parameters, place: str) -> Parameters:
        """With the file's values in place of its name, and its m and sizes as the defaults."""
        if cell.get("population") is None or not registry.takes_population(family):
            return cell
        spec = validate(PopulationSpec, cell["population"], f"{place}: population")
        if (key := spec.model_dump_json()) not in self._read:
            self._read[key] = self._population(spec, f"{place}: population {show(spec.file)}")
        found = self._read[key]
        return {"m": len(found.responses), "sizes": found.sizes} | cell | {"population": found}

    def _population(self, spec: PopulationSpec, place: str) -> Population:
        from waldboot.study.populations import read_population  # pandas is slow to import

        if not (file := (self._folder / spec.file).resolve()).is_file():
            raise UserError(f"{place} is not a file in {self._folder}.")
        if file not in self.files:
            self.files.append(file)
        try:
            return read_population(file, spec)
        except InputError as error:
            raise UserError(f"{place}: {error}") from None


def load_study(file: Path, defaults: Settings, overrides: Settings) -> Study:
    """The expanded study, once its plugins have passed their trial."""
    study = expand_study(file, defaults, overrides)
    try_plugins(file, study.plugins, study.tables)
    return study


def expand_study(file: Path, defaults: Settings, overrides: Settings) -> Study:
    """The keys set in `overrides` beat the study's own, which beat `defaults`."""
    spec = validate(StudySpec, read_yaml(file), str(file))
    _check_size(file, spec)
    plugins = tuple((file.parent / name).resolve() for name in spec.plugins)
    headers: dict[str, str] = {}
    for name, plugin in zip(spec.plugins, plugins, strict=True):
        if not plugin.is_file():
            raise UserError(f"{file}: plugins = {show(name)} is not a file in {file.parent}.")
        headers |= _headers(registry.load_plugin(plugin))

    tables: dict[str, Table] = {}
    populations = _Populations(file.parent)
    numbers: dict[str, Iterator[int]] = defaultdict(lambda: itertools.count(1))
    for entry in spec.tables:
        effort = defaults.model_dump(include=EFFORT)
        for source in (spec, entry):
            effort |= source.model_dump(include=EFFORT, exclude_none=True)
        effort |= overrides.model_dump(include=EFFORT, exclude_unset=True)
        if entry.most_runs:
            effort |= {"runs": min(effort["runs"], entry.most_runs), "target_mcse": None}
        place = _place(file, entry)
        for table in _tables(entry, effort, numbers[entry.id], place, headers, populations):
            if not _SAFE_ID.fullmatch(table.id):
                raise UserError(
                    f"{file}: id = {show(table.id)} is not a safe file name. Use up to 80 letters, "
                    "digits, '.', '_' and '-', starting with a letter or a digit."
                )
            # Ids that differ in case alone would share their files on macOS and Windows.
            if tables.setdefault(table.id.lower(), table) is not table:
                hint = " Put {number} in the id of a series." if entry.each else ""
                raise UserError(f"{file}: id = {show(table.id)} is a duplicate.{hint}")
    return Study(file, spec.title, plugins, tuple(tables.values()), tuple(populations.files))


def _headers(plugin: ModuleType) -> dict[str, str]:
    found = getattr(plugin, "TABLE_HEADERS", {})
    if not isinstance(found, dict) or not all(
        isinstance(x, str) for x in (*found, *found.values())
    ):
        raise UserError(f"{plugin.__file__}: TABLE_HEADERS must be a dict from names to texts")
    return found


def _place(file: Path, entry: TableSpec) -> str:
    return f"{file}: table {show(entry.id)}"


def _check_size(file: Path, spec: StudySpec) -> None:
    total = 0
    for entry in spec.tables:
        place = _place(file, entry)
        series = 1 if entry.each is None else grids.size(entry.each, f"{place}: each")
        total += series * grids.size(entry.grid, f"{place}: grid")
        if total > MAX_CELLS:
            raise UserError(
                f"{place}: grid brings the study to {total:,} cells, and the limit is "
                f"{MAX_CELLS:,}. Shorten its lists, or split the study."
            )


def _tables(
    entry: TableSpec,
    effort: dict[str, Any],
    numbers: Iterator[int],
    place: str,
    headers: dict[str, str],
    populations: _Populations,
) -> Iterator[Table]:
    if entry.family not in registry.family_names():
        hint = suggestion(entry.family, registry.family_names())
        raise UserError(f"{place}: family = {show(entry.family)} is not known. {hint}")
    if entry.family == "comparison":
        registry.check_tests(place)
    rows = list(grids.combinations(entry.grid, f"{place}: grid"))
    series = _series(entry, place)
    stated = [[grids.merged(place, values, row) for row in rows] for values in series]
    for erratum in entry.errata:
        if not any(_matches(erratum.where, cell) for cells in stated for cell in cells):
            raise UserError(f"{place}: errata, where = {show(erratum.where)} matches no cell.")

    def table(name: str, cells: list[Parameters], reading: Reading, note: str) -> Table:
        cells = [populations.filled(entry.family, cell, place) for cell in cells]
        demands = tuple(Demand.of(_cell(entry.family, cell, place), **effort) for cell in cells)
        title = entry.title
        if entry.each:
            title = _filled(title, _in_words(form_of(entry.family, headers), cells))
        return Table(name, title, demands, reading, note, headers=headers)

    for values, cells in zip(series, stated, strict=True):
        name = entry.id
        if entry.each:
            filling = {**values, "number": next(numbers)}
            name = _filled(name, {k: as_text(v).replace(" ", "-") for k, v in filling.items()})
        errata = [e for e in entry.errata if any(_matches(e.where, cell) for cell in cells)]
        note = " ".join(erratum.note for erratum in errata)
        if any(erratum.as_run for erratum in errata):
            yield table(name, [_as_run(cell, errata) for cell in cells], "corrected", note)
            yield table(name + TWIN_SUFFIX, cells, "as-stated", note)
        else:
            yield table(name, cells, "unexplained" if errata else "plain", note)


def _series(entry: TableSpec, place: str) -> list[Parameters]:
    """The parameters that are constant within each table of the entry."""
    each = grids.combinations(entry.each or [{}], f"{place}: each")
    tests = {} if entry.tests is None else {"tests": entry.tests}
    series = [grids.merged(place, tests, entry.fixed, values) for values in each]
    for omitted in entry.omit:
        if not any(_matches(omitted, values) for values in series):
            raise UserError(f"{place}: omit = {show(omitted)} matches no table of `each`.")
    kept = [values for values in series if not any(_matches(o, values) for o in entry.omit)]
    if not kept:
        raise UserError(f"{place}: omit = {show(entry.omit)} leaves no table.")
    return kept


def _as_run(cell: Parameters, errata: Iterable[Erratum]) -> Parameters:
    changes = (erratum.as_run for erratum in errata if _matches(erratum.where, cell))
    return cell | {key: value for change in changes for key, value in change.items()}


def _matches(condition: Parameters, values: Parameters) -> bool:
    return all(key in values and values[key] == value for key, value in condition.items())


def _in_words(form: Form, cells: list[Parameters]) -> dict[str, str]:
    """What the cells simulate, which after an erratum is not what the study states."""
    texts = {key: dict.fromkeys(as_text(cell.get(key)) for cell in cells) for key in cells[0]}
    return {key: " or ".join(form.words(key, each) for each in own) for key, own in texts.items()}


def _filled(text: str, words: dict[str, str]) -> str:
    """Replace each {parameter}, and leave all other braces as they are."""
    return re.sub(r"\{(\w+)\}", lambda match: words.get(match[1], match[0]), text)


def _cell(family: str, parameters: Parameters, place: str) -> Cell:
    if misplaced := (parameters.keys() & EFFORT) - registry.family(family).model_fields.keys():
        key = min(misplaced)
        raise UserError(
            f"{place}: {key} = {show(parameters[key])} is not a parameter of a cell. "
            "Set it for the whole study, beside `tables`."
        )
    cell = validate(registry.family(family), parameters, place)
    if cell.bytes_per_run() > MAX_BYTES_PER_RUN:
        given = ", ".join(f"{key} = {show(value)}" for key, value in parameters.items())
        raise UserError(
            f"{place}: one run with {given} needs about {cell.bytes_per_run() / 1e6:,.0f} MB, "
            f"and the limit is {MAX_BYTES_PER_RUN / 1e6:.0f} MB."
        )
    return cell
