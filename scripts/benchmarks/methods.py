"""Two methods against their literal loops."""

import runpy
import sys
from functools import partial
from typing import Any

import numpy as np

from benchmarks.measuring import RNG, seconds
from waldboot.locations import ROOT
from waldboot.methods import resampling
from waldboot.methods.arrays import Array
from waldboot.methods.groups.locations import Median
from waldboot.methods.wild import bootstrap, multipliers
from waldboot.methods.wild.procedures import PROCEDURES
from waldboot.simulation.designs.regressors import Regressors


def wild() -> None:
    design, procedures = Regressors(k=3, q=2, seed=1, multiplier_seed=1), list(PROCEDURES.values())

    def thetas() -> Array:
        return bootstrap.size_diagnostic(
            design.problem(10), procedures, multipliers.enumerated(10)
        ).theta

    literal = runpy.run_path(str(ROOT / "tests/literal_wild.py"))["WildTest"]

    def literal_thetas() -> list[float]:
        system = design.predictors(10).T, np.eye(3)[1:], np.zeros(2)
        return [min(literal(*system, each.code).thetas()) for each in procedures[::97]]

    if not np.allclose(thetas()[::97], literal_thetas(), atol=1e-6):
        sys.exit("ϑ differs from the literal loop's.")
    ours, theirs = seconds(thetas), 96 * seconds(literal_thetas, 1)
    print(
        f"ϑ of 960 procedures, n = 10, k = 3: {ours:.2f} s, {theirs / ours:,.0f} times faster than "
        "the literal loop"
    )


def our_medians(samples: Array, counts: resampling.Weights) -> Array:
    centred = Median().centred(samples)
    return centred.estimate + Median().resampled(centred, counts)


def numpy_medians(samples: Array, indices: Any) -> list[Array]:
    return [np.median(sample[:, indices], axis=-1) for sample in samples]


def medians() -> None:
    for m, n in ((10, 100), (100, 200), (400, 100)):
        samples = RNG.standard_normal((10, m, n))
        counts = resampling.Weights(resampling.counts, n, 100, np.random.SeedSequence(1), keep=True)
        [(_, [block])] = counts.blocks()
        indices = np.array([np.repeat(np.arange(n), row) for row in block.astype(int)])
        ours = partial(our_medians, samples, counts)
        theirs = partial(numpy_medians, samples, RNG.permuted(indices, axis=1))
        if not np.allclose(ours(), theirs(), rtol=0, atol=1e-14):
            sys.exit("The bootstrap medians differ from numpy's.")
        ratio = seconds(theirs) / seconds(ours)
        print(f"Medians, {m = }, {n = }, B = 100: {ratio:.0f} times faster than np.median")
