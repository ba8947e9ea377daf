"""Simulates the joint coverage of the pairwise intervals, under each way to resample.

Usage: .venv/bin/python scripts/check_pairwise.py [tuning|fresh|tiny-tuning|tiny-fresh ...]

`tuning` and `fresh` are the scenarios of the comparison study with at most 10 responses. The first
chose the resampling, and the second judges it. The `tiny` sets do the same for a smallest group of
2 to 7 rows. A width is the median cutoff over the one that would give a coverage of exactly 0.95.

On `fresh`, the 220 scenarios gave these least and median coverages, numbers of scenarios with a
coverage of at least 0.925, and median and greatest widths.

    Own rows           0.880  0.963  210  1.06  2.23
    Pooled residuals   0.818  0.954  181  1.01  1.39
    Parametric         0.706  0.950  160  1.00  1.13
    Wild               0.642  0.946  147  0.99  1.06

With one response, own rows covered at least 0.930 and Games–Howell 0.890. On `tiny-fresh` the least
coverage was 0.867.
"""

import itertools
import sys
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, cast

import numpy as np
import pandas as pd
from numpy.typing import DTypeLike

from waldboot.methods.arrays import Array, Flags
from waldboot.methods.distributions import VARIANCES
from waldboot.methods.groups import pairwise
from waldboot.methods.groups.batch import Batch, Conventions
from waldboot.methods.groups.pairwise import Pairs
from waldboot.methods.groups.studentized import parametric, rows, wild
from waldboot.methods.groups.studentized.tiling import LEAST_VARIANCE, Scheme, times
from waldboot.methods.resampler import Resampler
from waldboot.methods.studentized_range import StudentizedRange
from waldboot.simulation.designs.groups.scenario import Scenario
from waldboot.simulation.families.comparison import Comparison
from waldboot.study.catalogue import load_catalogue

ALPHA, RESAMPLES, BATCHES, BATCH = 0.05, 499, 40, 50  # the runs of a batch share resamples
SEEDS = {"tuning": 1, "fresh": 2, "tiny-tuning": 3, "tiny-fresh": 4}


def pooled(pairs: Pairs) -> Scheme:
    """Draws each group from all groups' standardized residuals, and gives it its own spread."""
    sizes, pool = pairs.sizes, np.concatenate(pairs.scores, axis=-1)
    chances = np.full(sum(sizes), 1 / sum(sizes))

    def draw(count: int, dtype: DTypeLike, rng: np.random.Generator) -> list[Array]:
        return [(rng.multinomial(n, chances, count).T / n).astype(dtype) for n in sizes]

    def evaluate(weights: Sequence[Array], data: Sequence[Array]) -> Array:
        means, variances = [], []
        for drawn, n, own in zip(weights, sizes, data[1:], strict=True):
            mean, squares = np.split(times(data[0], drawn), 2, axis=-2)
            means.append(mean * np.sqrt((n - 1) * own))
            variances.append(np.maximum(squares - mean**2, LEAST_VARIANCE) * own)
        return pairs.mats_terms(means, variances)[..., 0, :]

    data = [np.concatenate([pool, pool**2], axis=-2), *pairs.variances]
    return Scheme(draw, data, evaluate, len(sizes) * sum(sizes), pairs.mats_values)


SCHEMES: dict[str, Callable[[Pairs], Scheme]] = {
    "parametric": parametric.mats,
    "wild": wild.mats,
    "pooled": pooled,
    "own rows": rows.mats,
}


def scenarios(name: str) -> list[Scenario]:
    if name.startswith("tiny"):
        rng = np.random.default_rng(SEEDS[name])
        return [tiny(smallest, rng) for smallest in range(2, 8) for _ in range(10)]
    demands = load_catalogue({}, []).tables[f"comparison-{name}"].demands
    return [cell for each in demands if (cell := cast(Scenario, each.cell)).m <= 10]


def tiny(smallest: int, rng: np.random.Generator) -> Scenario:
    steps = np.linspace(0, 1, rng.integers(2, 6))
    return Comparison.model_validate(
        {
            "m": int(rng.choice([1, 2, 5])),
            "sizes": [round(smallest * each) for each in rng.choice([1, 1, 2, 4]) ** steps],
            "sigmas": (rng.choice([1, 2, 3]) ** steps[:: rng.choice([1, -1])]).tolist(),
            "distribution": str(rng.choice(["normal", "t", "lognormal"])),
        }
    )


def covers_standardized(scenario: Scenario, pairs: Pairs, cutoff: Array) -> Flags:
    """When the first group is moved by one of its standard deviations."""
    laws = itertools.cycle(scenario.distribution)
    spreads = [VARIANCES[law] * sigma**2 for law, sigma in zip(laws, scenario.sigmas, strict=False)]
    variances = np.outer(np.arange(1, scenario.m + 1), spreads)
    shift, (earlier, later) = np.sqrt(variances[:, :1]), pairs.order
    truth = shift * (earlier == 0) / np.sqrt((variances[:, earlier] + variances[:, later]) / 2)
    moved = replace(pairs, means=[pairs.means[0] + shift, *pairs.means[1:]])
    return np.asarray(moved.standardized(cutoff)[1].contains(truth).all(axis=(-2, -1)))


def simulate(scenario: Scenario, seed: np.random.SeedSequence) -> dict[str, dict[str, float]]:
    covered: dict[str, list[Any]] = defaultdict(list)
    cutoffs, largest = defaultdict(list), []
    law = StudentizedRange(len(scenario.sizes))
    for each in seed.spawn(BATCHES):
        samples = scenario.draw(np.random.default_rng(each), BATCH)
        conventions, resampler = Conventions(ALPHA, RESAMPLES), Resampler.started(each)
        batch = Batch(samples, [], conventions, resampler, precision=np.float32)
        pairs = Pairs.of(batch)
        t = np.abs(pairs.estimate / pairs.se)
        largest.append(t.max(axis=(-2, -1)))
        found = {name: pairwise.max_t_cutoff(batch, how)[0] for name, how in SCHEMES.items()}
        for first, second in (("parametric", "pooled"), ("own rows", "pooled")):
            found[f"larger of {first} and {second}"] = np.maximum(found[first], found[second])
        normal = parametric.draws_normal_rows(scenario.m, scenario.sizes)
        found["chosen"] = found["parametric" if normal else "own rows"]
        for name, cutoff in found.items():
            covered[name].append((t <= cutoff).all(axis=(-2, -1)))
            cutoffs[name].append(cutoff)
        covered["standardized"].append(covers_standardized(scenario, pairs, found["chosen"]))
        if scenario.m == 1:
            p_values = law.tail(np.sqrt(2) * t.ravel(), pairs.welch_df.ravel())
            covered["Games–Howell, one response"].append(p_values.reshape(BATCH, -1).min(1) > ALPHA)
            covered["chosen, one response"].append(covered["chosen"][-1])
    exact = np.quantile(largest, 1 - ALPHA)
    return {
        "coverage": {name: float(np.mean(each)) for name, each in covered.items()},
        "width": {name: float(np.median(each) / exact) for name, each in cutoffs.items()},
    }


def report(name: str) -> None:
    chosen = scenarios(name)
    found = list(map(simulate, chosen, np.random.SeedSequence(SEEDS[name]).spawn(len(chosen))))
    coverage, width = (pd.DataFrame([each[key] for each in found]) for key in ("coverage", "width"))
    summary = {
        "scenarios": coverage.count(),
        "least": coverage.min(),
        "median": coverage.median(),
        "at least 0.925": (coverage >= 0.925).sum(),
        "above 0.98": (coverage > 0.98).sum(),
        "median width": width.median(),
        "greatest width": width.max(),
    }
    print(f"{name}: {BATCHES * BATCH} runs a scenario")
    print(pd.DataFrame(summary, coverage.columns).round(3).to_string(na_rep=""))
    for place in coverage["chosen"].nsmallest(3).index:
        worst = chosen[place]
        about = worst.m, worst.sizes, worst.sigmas, worst.distribution
        print(f"  the chosen one covers {coverage['chosen'][place]:.3f} for {about}", flush=True)


if __name__ == "__main__":
    for each in sys.argv[1:] or SEEDS:
        report(each)
