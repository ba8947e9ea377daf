"""What the targets on the command line ask for."""

import logging
import shlex
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, NoReturn

from waldboot.errors import UserError
from waldboot.pipeline import paths
from waldboot.presentation.wording import suggestion
from waldboot.study.catalogue import DEFAULT_TARGET, Catalogue
from waldboot.study.tables import Table

TABLE_TARGET = "table-"

_log = logging.getLogger(__name__)


class Targets:
    """The reports cover the collections that are asked for, or else the default one."""

    def __init__(self, catalogue: Catalogue, targets: Sequence[str]) -> None:
        self._catalogue = catalogue
        self._targets = targets
        self._asked = {name for name in catalogue.collections if name in targets}

    def ask_for(self, collection: str) -> None:
        """Add a collection that some rule needs, although no target names it."""
        self._asked.add(collection)
        if "_collections" in vars(self) and collection not in self._collections:
            _log.warning(f"The reports leave out {collection}. Name it as a target to add it.")

    @cached_property
    def reported(self) -> list[str]:
        return self._members(self._collections)

    def tables(self) -> list[Table]:
        """Those that the targets name, singly or by their collection."""
        wanted = {*map(self._table_named_by, self._targets), *self._members(self._asked)}
        return [table for table in self._catalogue.tables.values() if table.id in wanted]

    def title(self) -> str:
        """That of a user's study. Other reports take theirs from their tables."""
        study = self._catalogue.study
        if study and self._collections == [DEFAULT_TARGET]:
            return study.title or study.file.stem
        return ""

    def command(
        self, program: Sequence[str], config: Mapping[str, Any], rule_name: Callable[[str], str]
    ) -> str:
        """The command that was typed, less the options that cannot change the reports."""
        words = [*program, "--cores", "all"]
        if (targets := list(map(rule_name, self._collections))) != [DEFAULT_TARGET]:
            words += targets
        if keys := sorted(config.keys() - {"job_minutes"}):
            words += ["--config", *(f"{k}={'' if config[k] is None else config[k]}" for k in keys)]
        return shlex.join(words)

    @cached_property
    def _collections(self) -> list[str]:
        asked = [name for name in self._catalogue.collections if name in self._asked]
        return asked or [DEFAULT_TARGET]

    def _members(self, names: Iterable[str]) -> list[str]:
        members = (each for name in names for each in self._catalogue.collections[name])
        return list(dict.fromkeys(members))

    def _table_named_by(self, target: str) -> str | None:
        path = Path(target)
        if path.parent.parent.name == paths.TABLES.name:  # a file in the table's own folder
            path = path.parent.with_name(f"{path.parent.name}.csv")
        is_file = path.parent.name == paths.TABLES.name
        name = path.stem if is_file else target.removeprefix(TABLE_TARGET)
        return name if name != target and name in self._catalogue.tables else None


def refuse(target: str, catalogue: Catalogue) -> NoReturn:
    """Answer an unknown target with the one that was probably meant."""
    known = [*catalogue.collections, *(TABLE_TARGET + each for each in catalogue.tables)]
    hint = suggestion(target, known)
    if target.endswith((".yaml", ".yml")):
        hint = f"Did you mean --config study={target}?"
    elif target in catalogue.tables:
        hint = f"Did you mean '{TABLE_TARGET}{target}'?"
    raise UserError(f"'{target}' is not a target. {hint}")
