"""The level that each group test really has on data like the user's.

Each group is centred, so that the null holds, and serves as the population from which the
simulation engine draws data sets of the same sizes.
"""

from collections.abc import Collection, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from waldboot.analysis import simulated
from waldboot.analysis.numerics import share_error
from waldboot.analysis.settings import Settings, checked_count
from waldboot.analysis.simulated import Decide, SimulatedGroups
from waldboot.methods import levels
from waldboot.methods.arrays import Array, Flags
from waldboot.methods.distributions import empirical
from waldboot.methods.groups import catalogue, max_t
from waldboot.methods.groups.batch import Batch
from waldboot.methods.groups.locations import Location, Mean
from waldboot.methods.groups.studentized.refit import fit_of
from waldboot.presentation import progress

RUNS = 2000


def runs_asked(check_level: bool, level_runs: int) -> int:
    """Zero unless the levels are to be checked."""
    return checked_count("The number of runs", level_runs, 2) if check_level else 0


def actual_levels(
    batches: Mapping[str, Batch], together: Collection[str], settings: Settings, runs: int
) -> pd.DataFrame:
    """Of each test, with its batch as the population.

    A run in which a test cannot be computed is counted as failed, for that test alone. It makes
    the tests that are simulated with it draw other resamples. So a test that is not among
    `together` is simulated by itself, and changes no other test's digits.
    """
    sets: dict[tuple[Batch, Location, str], list[str]] = {}
    for name, batch in batches.items():
        location = batch.conventions.location if catalogue.find(name).follows_choices else Mean()
        alone_as = "" if name in together else name
        sets.setdefault((batch, location, alone_as), []).append(name)
    seed = settings.simulation_seed()
    rows: dict[str, dict[str, Any]] = {}
    for (batch, location, _), names in progress.steps(sets.items()):
        decide = simulated.ancova_tests if batch.covariates else simulated.catalogue_tests
        rows |= _rows(_centred(batch, location, names, decide), seed, runs)
    return pd.DataFrame([rows[name] for name in batches])


def of_contrasts(
    batch: Batch, weights: Array, alternatives: Collection[str], settings: Settings, runs: int
) -> pd.DataFrame:
    """How often max-t and the classical procedure find any of these contrasts, though all are 0."""
    names = [name for name, (_, side) in max_t.TESTS.items() if side in alternatives]
    cell = _centred(batch, Mean(), names, partial(simulated.contrast_tests, weights), len(weights))
    return pd.DataFrame(list(_rows(cell, settings.simulation_seed(), runs).values()))


def _centred(
    batch: Batch, location: Location, tests: list[str], decide: Decide, contrasts: int = 0
) -> SimulatedGroups:
    """With covariates, a group's population is what the fit leaves of it."""
    samples, sizes = batch.samples, batch.means.sizes
    if batch.covariates:
        samples = np.split(batch.shared(fit_of).errors, np.cumsum(sizes)[:-1], axis=-1)
    return SimulatedGroups(
        populations=[empirical(each - location.estimate(each)) for each in samples],
        m=len(samples[0]),
        sizes=sizes,
        conventions=batch.conventions,
        tests=tests,
        decide=decide,
        hypothesis=batch.hypothesis,
        covariates=batch.covariates,
        contrasts=contrasts,
    )


def _rows(cell: SimulatedGroups, seed: int, runs: int) -> dict[str, dict[str, Any]]:
    found = cell.rejections(seed, runs)
    return {name: _row(name, each, cell.conventions.alpha, runs) for name, each in found.items()}


def _row(test: str, rejections: Flags, alpha: float, runs: int) -> dict[str, Any]:
    level = se = None
    verdict = "never ran"
    if len(rejections):
        level = float(rejections.mean())
        se = share_error(level, len(rejections))
        verdict = levels.verdict(levels.Level(level, alpha, len(rejections)))
    return {
        "test": test,
        "actual_level": level,
        "mcse": se,
        "runs": len(rejections),
        "failed": runs - len(rejections),
        "verdict": verdict,
    }
