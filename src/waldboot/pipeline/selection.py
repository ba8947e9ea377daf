"""What the targets on the command line ask for."""

import shlex
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NoReturn

from waldboot.errors import UserError
from waldboot.pipeline import paths
from waldboot.presentation.wording import suggestion
from waldboot.study.catalogue import DEFAULT_TARGET, Catalogue
from waldboot.study.tables import Table

_TITLE = "Wald Type Tests with the Wrong Dispersion Matrix: a replication"
_TABLE_TARGET = "table-"


class Selection:
    """The reports cover the collections that are named, or else the default one."""

    def __init__(self, catalogue: Catalogue, targets: Sequence[str]) -> None:
        self._catalogue = catalogue
        self._targets = targets
        named = [name for name in catalogue.collections if name in targets]
        self._collections = named or [DEFAULT_TARGET]
        members = (each for name in self._collections for each in catalogue.collections[name])
        self.reported = list(dict.fromkeys(members))

    def tables(self) -> list[Table]:
        """All that the targets need: the reports' too, unless each target names a single table."""
        wanted = {self._table_named_by(target) for target in self._targets}
        if None in wanted or not wanted:
            wanted.update(self.reported)
        return [table for table in self._catalogue.tables.values() if table.id in wanted]

    def title(self) -> str:
        study = self._catalogue.study
        if study and self._collections == [DEFAULT_TARGET]:
            return study.title or study.file.stem
        return _TITLE

    def command(self, config: Mapping[str, Any]) -> str:
        """The shortest command that gives the same reports."""
        words = ["snakemake", "--cores", "all"]
        if self._collections != [DEFAULT_TARGET]:
            words += self._collections
        if keys := sorted(config.keys() - {"job_minutes"}):
            words += ["--config", *(f"{k}={'' if config[k] is None else config[k]}" for k in keys)]
        return shlex.join(words)

    def _table_named_by(self, target: str) -> str | None:
        path = Path(target)
        is_file = path.parent.name == paths.TABLES.name
        name = path.stem if is_file else target.removeprefix(_TABLE_TARGET)
        return name if name != target and name in self._catalogue.tables else None


def refuse(target: str, catalogue: Catalogue) -> NoReturn:
    """Answer an unknown target with the one that was probably meant."""
    known = [*catalogue.collections, *(_TABLE_TARGET + each for each in catalogue.tables)]
    hint = suggestion(target, known)
    if target.endswith((".yaml", ".yml")):
        hint = f"Did you mean --config study={target}?"
    elif target in catalogue.tables:
        hint = f"Did you mean '{_TABLE_TARGET}{target}'?"
    raise UserError(f"'{target}' is not a target. {hint}")
