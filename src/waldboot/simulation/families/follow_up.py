"""Contrasts, and tests that adjust for covariates, in a factorial or repeated-measures design."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, ValidationInfo, field_validator, model_validator

from waldboot.methods import ties
from waldboot.methods.arrays import Array, Flags
from waldboot.methods.distributions import DISTRIBUTIONS
from waldboot.methods.groups import ancova, max_t
from waldboot.methods.groups.batch import Batch, Conventions
from waldboot.methods.groups.needs import Outline
from waldboot.methods.resampler import Resampler
from waldboot.presentation.wording import listed
from waldboot.simulation.designs.columns import numbered_columns
from waldboot.simulation.engine.cell import Columns, OneRun, digest_of
from waldboot.simulation.engine.parameters import Real, one_or_more
from waldboot.simulation.families.effects import Effects, checked_tests

_OF_AN_EFFECT = ("recommended", "mats_wild", "wald_chi2", "pillai")
_Law = Literal["normal", "lognormal", "binary"]


class FollowUp(Effects):
    """Records whether any contrast is found, and with covariates the tests of the effect too."""

    family = "follow_up"

    effect: str
    """The effect that the tests with covariates test, such as `A`, `A:B` or `A:T`."""
    tests: Annotated[tuple[str, ...], one_or_more(str)] = Field(
        (*max_t.TESTS, *_OF_AN_EFFECT), json_schema_extra={"defaultDescription": "ten of them"}
    )
    """Of the contrasts, `max_t` and the classical `pooled_t`, each also with `_greater` or `_less`.
    With covariates, also the [tests of an effect](../docs/designs.md#covariates)."""
    compare: str | None = Field(
        None, json_schema_extra={"defaultDescription": "the effect's first"}
    )
    """The factor whose levels the contrasts compare."""
    contrasts: Literal["pairs", "against", "trend", "rest"] = "pairs"
    """All `pairs`, each level `against` the first, the `trend`, or the `rest` against the first."""
    by: Annotated[tuple[str, ...], one_or_more(str)] = Field(
        (), json_schema_extra={"defaultDescription": "none"}
    )
    """The factors at each of whose levels the contrasts are made. They average over the others."""
    covariates: Annotated[tuple[_Law, ...], one_or_more(str), Field(max_length=20)] = Field(
        (), json_schema_extra={"defaultDescription": "none"}
    )
    """Each is made from a normal z: `normal` is z, `lognormal` exp(z), and `binary` whether z > 0.
    Every slope is 1."""
    imbalance: Annotated[Real, Field(ge=-4, le=4)] = 0.0
    """The mean of each z in the last group less that in the first. It rises in equal steps."""
    spread_slope: Annotated[Real, Field(ge=-2, le=2)] = 0.0
    """γ, where the errors are multiplied by exp(γz) of the first covariate."""

    @field_validator("tests")
    @classmethod
    def _named_tests(cls, tests: tuple[str, ...], info: ValidationInfo) -> tuple[str, ...]:
        return checked_tests(tests, [*max_t.TESTS, *ancova.ENTRIES], "not known")

    @model_validator(mode="after")
    def _check_question(self) -> Self:
        named = [self.compared, *self.by]
        if not set(named) <= set(self.factors) or len(set(named)) < len(named):
            raise ValueError(f"compare and by must name different ones of {listed(self.factors)}")
        if (self.imbalance or self.spread_slope) and not self.covariates:
            raise ValueError("imbalance and spread_slope need covariates")
        if sum(self.sizes) - len(self.sizes) - len(self.covariates) < 2:
            raise ValueError(f"{len(self.covariates)} covariates are too many for these sizes")
        return self

    @property
    def compared(self) -> str:
        return self.compare or self.effect.split(":")[0]

    @property
    def weights(self) -> Array:
        """Of the contrasts, (contrasts, groups, visits)."""
        levels = dict(zip(self.factors, (*self.between, *self.within), strict=True))
        rows = {name: np.full((1, count), 1 / count) for name, count in levels.items()}
        rows |= {name: np.eye(levels[name]) for name in self.by}
        rows[self.compared] = _rows(levels[self.compared])[self.contrasts]
        return reduce(np.kron, rows.values()).reshape(-1, len(self.sizes), math.prod(self.within))

    def obstacle(self, test: str) -> str | None:
        conventions = Conventions(self.alpha, self.B)
        outline = Outline(self.m, self.sizes, conventions, hypothesis=self.hypothesis)
        if test in max_t.TESTS:
            return max_t.obstacle(outline)
        if not self.covariates:
            return "without covariates, the family `effects` tests an effect"
        return ancova.ENTRIES[test].obstacle(outline)

    def draw(self, rng: np.random.Generator, runs: int) -> Sequence[Array]:
        """The groups' responses, and then any covariates of each."""
        errors = super().draw(rng, runs)
        if not self.covariates:
            return errors
        laws = np.array(self.covariates)[:, None]
        centres = self.imbalance * np.linspace(-0.5, 0.5, len(self.sizes))
        responses, covariates = [], []
        for error, n, centre in zip(errors, self.sizes, centres, strict=True):
            z = rng.standard_normal((runs, len(laws), n)) + centre
            x = np.select([laws == "lognormal", laws == "binary"], [np.exp(z), 1.0 * (z > 0)], z)
            responses.append(
                x.sum(axis=1, keepdims=True) + error * np.exp(self.spread_slope * z[:, :1])
            )
            covariates.append(x)
        return [*responses, *covariates]

    def stream(self) -> str:
        return digest_of([super().stream(), self.covariates, self.imbalance, self.spread_slope])

    def _batch(self, data: Sequence[Array], resampler: Resampler) -> Batch:
        k = len(self.sizes)
        return replace(super()._batch(data[:k], resampler), covariates=data[k:] or None)

    def _decide(self, test: str, batch: Batch) -> tuple[Array, Flags]:
        if test in max_t.TESTS:
            procedure, alternative = max_t.TESTS[test]
            found = batch.shared(_SharedProcedure(self, procedure)).test(alternative)
        else:
            found = ancova.ENTRIES[test].compute(batch)
        return found.p_value, ties.rejects(found, can_tie=self.can_tie)

    def data_set(self, run: OneRun) -> Columns:
        """With the covariates x1, x2, …"""
        found, covariates = super().data_set(run), run.data[len(self.sizes) :]
        if covariates:
            found |= numbered_columns("x", np.hstack(covariates)[:, found["subject"] - 1])
        return found

    def seconds_per_run(self) -> float:
        refitted = sum(self.sizes) if self.covariates else 0
        each = 5e-9 * self.B * self.m * (refitted + 4 * len(self.sizes) + len(self.weights))
        return 1e-4 + each * len(self.running) / 3 * (1 if self.share_resamples else 5)

    def code(self) -> Sequence[Any]:
        return [type(self), *(DISTRIBUTIONS[law] for law in self.distribution)]

    def code_label(self) -> str:
        return self.family


@dataclass(frozen=True)
class _SharedProcedure:
    """The work that a procedure's three alternatives share."""

    cell: FollowUp
    procedure: str

    def __call__(self, batch: Batch) -> max_t.MaxT:
        # The tests of an effect use the same names, and would leave their draws in the streams.
        apart = replace(batch, resampler=batch.stream("contrasts"))
        return max_t.PROCEDURES[self.procedure](apart, self.cell.weights)


def _rows(count: int) -> dict[str, Array]:
    """Each kind of contrast among so many levels."""
    level, values = np.eye(count), np.arange(count) - (count - 1) / 2
    return {
        "pairs": np.array([later - first for first, later in itertools.combinations(level, 2)]),
        "against": level[1:] - level[0],
        "trend": values[None] / (values @ values),
        "rest": (level[1:] - level[0]).mean(axis=0, keepdims=True),
    }
