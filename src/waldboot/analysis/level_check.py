"""The level that each group test really has on data like the user's.

Each group is centred, so that the null holds, and serves as the population from which the
simulation engine draws data sets of the same sizes.
"""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from waldboot.analysis.settings import Settings, checked_count
from waldboot.analysis.simulated import Trial, rate_of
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
        sets.setdefault((batch, location, "" if name in together else name), []).append(name)
    seed, rows = _seed(settings), dict[str, dict[str, Any]]()
    for (batch, location, _), names in progress.steps(sets.items()):
        rows |= _rows(_trial(batch, location, names), seed, runs)
    return pd.DataFrame([rows[name] for name in batches])


def of_contrasts(
    batch: Batch, weights: Array, alternatives: Collection[str], settings: Settings, runs: int
) -> pd.DataFrame:
    """How often max-t and the classical procedure find any of these contrasts, though all are 0."""
    names = [name for name, (_, side) in max_t.TESTS.items() if side in alternatives]
    trial = _trial(batch, Mean(), names, weights)
    return pd.DataFrame(list(_rows(trial, _seed(settings), runs).values()))


def _seed(settings: Settings) -> int:
    return int(settings.generator().integers(1 << 62))


def _trial(
    batch: Batch, location: Location, tests: list[str], weights: Array | None = None
) -> Trial:
    """With covariates, a group's population is what the fit leaves of it."""
    samples, sizes = batch.samples, batch.means.sizes
    if batch.covariates:
        samples = np.split(batch.shared(fit_of).errors, np.cumsum(sizes)[:-1], axis=-1)
    return Trial(
        populations=[empirical(each - location.estimate(each)) for each in samples],
        m=len(samples[0]),
        sizes=sizes,
        conventions=batch.conventions,
        hypothesis=batch.hypothesis,
        covariates=batch.covariates,
        weights=weights,
        tests=tests,
    )


def _rows(trial: Trial, seed: int, runs: int) -> dict[str, dict[str, Any]]:
    found = trial.rejections(seed, runs)
    return {name: _row(name, each, trial.conventions.alpha, runs) for name, each in found.items()}


def _row(test: str, rejections: Flags, alpha: float, runs: int) -> dict[str, Any]:
    level = se = None
    verdict = "never ran"
    if len(rejections):
        estimate = rate_of(rejections, alpha)
        level, se = estimate.value, estimate.mcse
        verdict = levels.verdict(levels.Level(rejections.mean(), alpha, len(rejections)))
    return {
        "test": test,
        "actual_level": level,
        "mcse": se,
        "runs": len(rejections),
        "failed": runs - len(rejections),
        "verdict": verdict,
    }
