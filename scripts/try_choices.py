"""Simulates some printed values under our reading of the papers and under another one.

Usage: .venv/bin/python scripts/try_choices.py

Both readings see the same data and resamples. The report's table of choices quotes the result,
which this writes to reports/templates/article/trials.csv. It takes a few CPU minutes.
"""

import csv
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from waldboot.locations import TEMPLATES
from waldboot.methods import intervals
from waldboot.methods.arrays import Array
from waldboot.methods.dispersion import Matrix
from waldboot.methods.groups import wald
from waldboot.methods.groups.contrasts import Groups
from waldboot.methods.linear import regression, selection
from waldboot.methods.quantiles import corrected_level, whole_count
from waldboot.methods.regions import prediction_region
from waldboot.methods.resampler import Resampler
from waldboot.reporting.tables import z_values
from waldboot.simulation.designs import shorths
from waldboot.simulation.engine.measures import Estimate
from waldboot.study.catalogue import load_catalogue
from waldboot.study.published import printed_tables

RUNS, SEED = 5000, 2
SHARING = 10  # runs with one set of resamples


class Outcome(NamedTuple):
    """A value in each run, for the printed `column` in the cell's `line`, counted from 0."""

    choice: str
    line: int
    column: str
    ours: Any
    other: Any


Trial = Callable[[Any, Sequence[Array], Resampler], Iterator[Outcome]]


def manova(cell: Any, data: Sequence[Array], resampler: Resampler) -> Iterator[Outcome]:
    groups = Groups(data)
    sample = groups.bootstrap(cell.counts(resampler))
    plain, corrected = 1 - cell.alpha, corrected_level(cell.alpha, groups.dimension, cell.B)
    ours, other = (wald.region_tests(groups, sample, "identity", q) for q in (plain, corrected))
    for column, first, second in zip(("prcv", "brcv"), ours, other, strict=True):
        yield Outcome("identity_level", 0, column, ~first.rejects, ~second.rejects)
    cutoffs = (wald.bootstrap_cutoff_test(groups, sample, q) for q in (corrected, plain))
    yield Outcome("pooled_level", 0, "bootcov", *(~test.rejects for test in cutoffs))
    freedoms = min(cell.sizes), sum(cell.sizes) - len(cell.sizes)
    classical = (wald.classical_test(groups, cell.alpha, df) for df in freedoms)
    yield Outcome("classical_df", 0, "mancov", *(~test.rejects for test in classical))


def pooled_t(cell: Any, data: Sequence[Array], resampler: Resampler) -> Iterator[Outcome]:
    sample = Groups(data).bootstrap(cell.counts(resampler))
    levels = corrected_level(cell.alpha, 1, cell.B), 1 - cell.alpha
    methods = {"prcov": intervals.prediction_interval, "brcov": intervals.bickel_ren_interval}
    for column, interval in methods.items():
        covered = (interval(sample, level).contains(0.0)[:, 0] for level in levels)
        yield Outcome("interval_level", 0, column, *covered)


def wls(cell: Any, data: Sequence[Array], resampler: Resampler) -> Iterator[Outcome]:
    """Of the parametric bootstrap, whose lengths are a cell's last line."""
    fit = regression.least_squares(*data)
    variances = regression.sliced_variances(fit, cell.slices)
    sample = regression.parametric_bootstrap(fit, variances, cell.B, resampler.rng)
    for column, tested in (("pr0", slice(cell.k + 1, None)), ("pr1", slice(cell.k + 1))):
        part = sample.select(tested)
        dispersion = Matrix(part.covariance())
        own, whole = (corrected_level(cell.alpha, b, cell.B) for b in (part.dimension, cell.p))
        ours, other = (prediction_region(part, dispersion, q).radius for q in (own, whole))
        yield Outcome("dimension", 5, column, ours, other)
        ordered = np.sort(dispersion.squared_distance(part.centred))
        yield Outcome("quantile", 5, column, ours, ordered[:, whole_count(cell.B * own) - 1] ** 0.5)

    slice_of = fit.fitted.argsort().argsort() * cell.slices // cell.n
    sizes = np.bincount(slice_of[0])[slice_of]
    state, count = resampler.rng.bit_generator.state, intervals.shorth_count(cell.alpha, cell.B)
    lengths = []
    for each in (variances, variances * (sizes - 1) / sizes):
        resampler.rng.bit_generator.state = state
        sample = regression.parametric_bootstrap(fit, each, cell.B, resampler.rng)
        lengths.append(intervals.shorth_interval(sample, count).length.T)
    for column, *both in zip(("beta1", "beta2", "beta_pm1", "beta_p"), *lengths, strict=True):
        yield Outcome("slice_divisor", 5, column, *both)


def subsets(cell: Any, data: Sequence[Array], resampler: Resampler) -> Iterator[Outcome]:
    """Of the model of minimum Cp, whose coverages and lengths are a cell's last two lines."""
    fit = regression.least_squares(*data)
    refits = selection.residual_bootstrap(fit, resampler.positions(cell.n, cell.B))
    terms, columns = [[j] for j in range(1, cell.p)], ("beta1", "beta2", "beta3", "beta4", "test")
    samples = (selection.select(refits, terms, allow_none=each).sample for each in (False, True))
    tested = slice(cell.k + 1, None)
    both = [shorths.outcomes(columns, each, cell.beta, tested, cell.alpha) for each in samples]
    for line, measure in ((2, "coverage"), (3, "length")):
        for column in columns:
            yield Outcome("empty_model", line, column, *(o[f"{column}_{measure}"] for o in both))


# Each table, its trial, and the places of the cells that are tried: the cheapest ones.
TRIALS: list[tuple[str, Trial, Sequence[int]]] = [
    ("10.1", manova, (0, 2, 4, 6)),
    ("5.1", pooled_t, range(8)),
    ("12.16", wls, range(3)),
    ("prm-3.7", subsets, range(1)),
]


def simulate(cell: Any, trial: Trial, place: int) -> dict[tuple[str, int, str], Array]:
    """For each choice, line and column, the outcomes under both readings, (2, RUNS)."""
    found = defaultdict(list)
    for seed in np.random.SeedSequence([SEED, place]).spawn(RUNS // SHARING):
        resampler = Resampler.started(seed)
        for each in trial(cell, cell.draw(resampler.rng, SHARING), resampler):
            found[each.choice, each.line, each.column].append([each.ours, each.other])
    return {key: np.concatenate(parts, axis=1) for key, parts in found.items()}


def z_of(outcomes: Array, printed: str, printed_runs: int, rate_step: float) -> float:
    ours = Estimate(float(outcomes.mean()), float(outcomes.var(ddof=1)), RUNS)
    if outcomes.dtype == bool:
        return z_values.rate_z(ours, float(printed), printed_runs, rate_step)
    return z_values.mean_z(ours, float(printed), printed_runs, z_values.step([printed]))


def summaries(table_id: str, trial: Trial, places: Sequence[int]) -> Iterator[dict[str, object]]:
    demands, printed = load_catalogue({}, []).tables[table_id].demands, printed_tables()[table_id]
    lines = printed.rows()
    z, changes = defaultdict(list), defaultdict(list)
    for place in places:
        for (choice, line, column), both in simulate(demands[place].cell, trial, place).items():
            text = lines[place * len(lines) // len(demands) + line][column]
            step = z_values.step(each[column] for each in lines)
            z[choice].append([z_of(each, text, printed.runs, step) for each in both])
            changes[choice].append(abs(both[1].mean() - both[0].mean()))
    for choice, pairs in z.items():
        ours, other = np.sqrt(np.mean(np.square(pairs), axis=0)).round(2)
        figures = {"change": round(float(max(changes[choice])), 4), "ours": ours, "other": other}
        yield {"choice": choice, "table": table_id, "values": len(pairs), "runs": RUNS, **figures}


if __name__ == "__main__":
    rows = [row for each in TRIALS for row in summaries(*each)]
    with (TEMPLATES / "article" / "trials.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
