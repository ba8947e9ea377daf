"""Simulates the levels of the one-sample tests, and how often the max-t intervals miss.

Usage: .venv/bin/python scripts/check_one_sample.py
"""

import itertools
from collections import defaultdict

import numpy as np
import pandas as pd

from waldboot.methods.groups import catalogue, pairwise
from waldboot.methods.groups.batch import Batch, Conventions
from waldboot.methods.groups.needs import Outline
from waldboot.methods.resampler import Resampler
from waldboot.simulation.families.comparison import Comparison

CONVENTIONS = Conventions(0.05, 499)
BATCHES, BATCH = 40, 50  # the runs of a batch share resamples
TESTS = ("recommended", "classical", "prediction_region", "bickel_ren")
CASES = list(itertools.product(["normal", "t", "lognormal"], [1, 3, 8, 30], [10, 20, 50]))


def levels(law: str, m: int, n: int, seed: np.random.SeedSequence) -> dict[str, float]:
    """On the first group of a comparison, with neighbouring responses correlated by 0.5."""
    given = {"m": m, "sizes": [n, 2], "distribution": law, "correlation": 0.5}
    scenario, rates = Comparison.model_validate(given), defaultdict(list)
    entries = [catalogue.find(name) for name in TESTS]
    for each in seed.spawn(BATCHES):
        sample = scenario.draw(np.random.default_rng(each), BATCH)[0]
        resampler = Resampler.started(each)
        counts = resampler.counts(n, CONVENTIONS.n_resamples, np.float64)
        batch = Batch([sample], [counts], CONVENTIONS, resampler)
        for entry in entries:
            if not entry.obstacle(Outline(m, [n], CONVENTIONS)):
                rates[entry.name].append(entry.compute(batch).rejects.mean())
        interval = pairwise.Pairs.of(batch).interval(pairwise.max_t_cutoff(batch)[0])
        rates["max_t"].append(1 - interval.contains(0.0).all(axis=(-2, -1)).mean())
    return {name: float(np.mean(each)) for name, each in rates.items()}


if __name__ == "__main__":
    seeds = np.random.SeedSequence(1).spawn(len(CASES))
    index = pd.MultiIndex.from_tuples(CASES, names=["law", "m", "n"])
    table = pd.DataFrame(
        [levels(*case, seed) for case, seed in zip(CASES, seeds, strict=True)], index
    )
    print(f"{BATCHES * BATCH} runs a scenario")
    print(table.round(3).to_string(na_rep=""))
    print(table.groupby("law").agg(["min", "max"]).round(3).to_string())
