"""Tries a plugin's code on a few runs, so that its mistakes are refused before any job starts."""

import traceback
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from waldboot.errors import UserError
from waldboot.simulation.designs.distributions import DISTRIBUTIONS
from waldboot.simulation.designs.error_laws import ERROR_LAWS
from waldboot.simulation.engine.cell import Cell
from waldboot.simulation.engine.runner import Runner, batch_size
from waldboot.study.tables import Table

_MAX_SECONDS = 5  # a dearer batch is left to its job
_LAW_SHAPES = ((DISTRIBUTIONS, (100, 2, 200)), (ERROR_LAWS, (100, 200)))


def try_plugins(file: Path, plugins: Sequence[Path], tables: Iterable[Table]) -> None:
    """Tries the cheapest cell for each plugin family and each plugin law that the tables use."""
    uses = [(table, demand.cell) for table in tables for demand in table.demands] if plugins else []
    tried: set[object] = set()
    for table, cell in sorted(uses, key=lambda use: use[1].seconds_per_run()):
        own = {code for code in cell.code() if not code.__module__.startswith("waldboot.")}
        if own <= tried:
            continue
        tried |= own
        try:
            _check_means(own)
            if batch_size(cell) * cell.seconds_per_run() <= _MAX_SECONDS:
                _check_batch(cell)
        except Exception as error:
            raise UserError(f"{file}: table '{table.id}': {_describe(error, plugins)}") from None


def _check_means(code: set[object]) -> None:
    for laws, shape in _LAW_SHAPES:
        for name, law in laws.items():
            if law in code:
                means = law(np.random.default_rng(0), shape).reshape(shape[0], -1).mean(axis=1)
                if abs(means.mean()) > 7 * means.std() / np.sqrt(len(means)):
                    raise UserError(
                        f"the law '{name}' has a mean of about {means.mean():.2g}, and must have "
                        "mean zero. Subtract its mean."
                    )


def _check_batch(cell: Cell) -> None:
    runs = Runner(cell, seed=0).compute(range(batch_size(cell)))
    outcomes = runs.successful()
    for measure in cell.measures():
        if (~runs.failed).sum() >= 2:
            if measure.name not in outcomes:
                raise UserError(
                    f"the family '{cell.family}' measures '{measure.name}', but records only "
                    f"{', '.join(outcomes)}."
                )
            measure.estimate(outcomes)


def _describe(error: Exception, plugins: Sequence[Path]) -> str:
    if isinstance(error, UserError):
        return str(error)
    frames = [f for f in traceback.extract_tb(error.__traceback__) if Path(f.filename) in plugins]
    place = f"{frames[-1].filename}, line {frames[-1].lineno}: " if frames else ""
    return f"{place}{type(error).__name__}: {error}"
