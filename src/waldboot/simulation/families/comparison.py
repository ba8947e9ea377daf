"""Any group tests, built in or a plugin's, on the same simulated data. Each is stored as a part."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, ValidationInfo, field_validator, model_validator

from waldboot.methods import ties
from waldboot.methods.arrays import Array, Flags
from waldboot.methods.distributions import DISTRIBUTIONS
from waldboot.methods.groups import catalogue
from waldboot.methods.groups.batch import Batch, Conventions
from waldboot.methods.groups.needs import Outline
from waldboot.methods.resampler import Resampler, for_lone_run, named_stream
from waldboot.presentation.wording import suggestion
from waldboot.simulation.designs.columns import group_columns
from waldboot.simulation.designs.groups import plugin_tests
from waldboot.simulation.designs.groups.cell import Shift
from waldboot.simulation.designs.groups.scenario import Scenario
from waldboot.simulation.engine.cell import Cell, Columns, OneRun
from waldboot.simulation.engine.measures import Estimate, Measure, Outcomes, Rate
from waldboot.simulation.engine.parameters import Count, Probability, one_or_more
from waldboot.simulation.engine.runner import NUMERICAL_ERRORS, batch_size

_MOST_BATCH_BYTES = 2e9


def outcome(test: str, kind: str, shift: float) -> str:
    """The name of a test's `p_value` or `reject` under one shift."""
    return f"{test}/{kind}@{shift!r}"


@dataclass(frozen=True)
class _RateOfTest(Rate):
    """Among the runs in which its own test could be computed."""

    def estimate(self, outcomes: Outcomes) -> Estimate:
        done = ~outcomes[f"{self.name.partition('/')[0]}/failed"]
        if done.sum() < 2:
            return Estimate(0.5, None, int(done.sum()))
        return super().estimate({self.name: outcomes[self.name][done]})


class Comparison(Scenario):
    """Records each test's p-value and decision on the same data, under each shift and none."""

    family = "comparison"

    shifts: Annotated[tuple[Shift, ...], one_or_more(float), Field(min_length=1)] = (0.0,)
    """Each is added in turn to the first group, and gives a row. At 0 the null holds."""
    shifted: Count | None = Field(None, json_schema_extra={"defaultDescription": "all"})
    """How many of the responses, from the first, are shifted."""
    direction: tuple[Shift, ...] | Literal["observed"] = Field(
        (), json_schema_extra={"defaultDescription": "none"}
    )
    """In place of `shifted`, a multiple of the shift for each response, or `observed`."""
    B: Annotated[Count, Field(ge=2)] = 1000
    """The number of resamples of the built-in tests."""
    alpha: Probability = 0.05
    """The nominal level."""
    tests: Annotated[tuple[str, ...], one_or_more(str)] = Field(
        (),
        validate_default=True,
        json_schema_extra={"defaultDescription": "all that can run, but `decorrelated`"},
    )
    """The names of the tests. It may also stand beside `family`."""

    @field_validator("shifts")
    @classmethod
    def _distinct(cls, shifts: tuple[float, ...]) -> tuple[float, ...]:
        if len(set(shifts)) < len(shifts):
            raise ValueError("has a shift twice")
        return shifts

    @field_validator("shifted")
    @classmethod
    def _within_m(cls, shifted: int | None, info: ValidationInfo) -> int | None:
        if shifted and shifted > (m := info.data.get("m", shifted)):
            raise ValueError(f"is more than the {m = } responses")
        return None if shifted == info.data.get("m") else shifted

    @field_validator("direction", mode="before")
    @classmethod
    def _listed_or_observed(cls, direction: object) -> object:
        if not isinstance(direction, list | tuple) and direction != "observed":
            raise ValueError("must be a list with a number for each response, or 'observed'")
        return direction

    @field_validator("tests")
    @classmethod
    def _named_tests(cls, tests: tuple[str, ...], info: ValidationInfo) -> tuple[str, ...]:
        known = known_tests()
        for name in tests:
            if name not in known:
                raise ValueError(f"has '{name}', which is not known. {suggestion(name, known)}")
        if len(set(tests)) < len(tests):
            raise ValueError("names a test twice")
        if tests or not {"m", "sizes", "alpha", "B"} <= info.data.keys() or not info.data["sizes"]:
            return tests
        obstacles = _obstacles(*(info.data[key] for key in ("m", "sizes", "alpha", "B")))
        released = (name for name in catalogue.RELEASED if not obstacles[name])
        return tuple(dict.fromkeys([*released, *plugin_tests.TESTS]))

    @model_validator(mode="after")
    def _check_direction(self) -> Self:
        if self.direction and self.shifted:
            raise ValueError("give direction or shifted, and not both")
        if self.direction == "observed" and not self.population:
            raise ValueError("direction = 'observed' needs a population")
        if len(self._moved) != self.m or not self._moved.any():
            raise ValueError(f"direction needs m = {self.m} values, which are not all 0")
        return self

    @property
    def _moved(self) -> Array:
        """What a shift of 1 adds to each response."""
        if self.population and self.direction == "observed":
            return self.population.difference
        return np.array(self.direction or np.arange(self.m) < (self.shifted or self.m), dtype=float)

    @model_validator(mode="after")
    def _check_work(self) -> Self:
        if (needed := batch_size(self) * self.bytes_per_run()) > _MOST_BATCH_BYTES:
            raise ValueError(
                f"B = {self.B} and {len(self.shifts)} shifts need about {needed / 1e9:.1f} GB at "
                f"once, and the limit is {_MOST_BATCH_BYTES / 1e9:.0f} GB"
            )
        return self

    def obstacle(self, test: str) -> str | None:
        """Why a test cannot run on this scenario. A plugin's test is always tried."""
        obstacles = _obstacles(self.m, self.sizes, self.alpha, self.B)
        return obstacles.get(test) if self._is_built_in(test) else None

    def _is_built_in(self, test: str) -> bool:
        return is_built_in_test(test)

    @property
    def running(self) -> list[str]:
        return [name for name in self.tests if not self.obstacle(name)]

    @property
    def all_shifts(self) -> list[float]:
        """The null is always simulated, since a size-adjusted power needs it."""
        return list(dict.fromkeys((0.0, *self.shifts)))

    def parts(self) -> dict[str, Cell]:
        return {name: self.only([name]) for name in self.running}

    def only(self, parts: Sequence[str]) -> Cell:
        return self.model_copy(update={"tests": tuple(parts)})

    def analyse(self, data: Sequence[Array], resampler: Resampler) -> Outcomes:
        whole = self._batch(data, resampler)
        outcomes: dict[str, Any] = {}

        @cache
        def alone(run: int) -> Batch:
            return self._batch([each[run : run + 1] for each in data], for_lone_run(resampler, run))

        for name in self.running:
            # One test's trouble with one data set must leave the other tests as they are.
            try:
                p_values, rejects = self._decide(name, whole)
            except NUMERICAL_ERRORS:
                lone = (self._decide_or_fail(name, alone(run)) for run in range(len(data[0])))
                p_values, rejects = map(np.hstack, zip(*lone, strict=True))
            outcomes[f"{name}/failed"] = np.isnan(p_values).any(axis=0)
            for shift, p, flags in zip(self.all_shifts, p_values, rejects, strict=True):
                outcomes[outcome(name, "p_value", shift)] = np.where(np.isnan(p), 1.0, p)
                outcomes[outcome(name, "reject", shift)] = flags
        return outcomes

    def _decide(self, test: str, batch: Batch) -> tuple[Array, Flags]:
        """Its p-values and decisions, each of shape (shifts, runs)."""
        if self._is_built_in(test):
            found = catalogue.find(test).compute(batch)
            return found.p_value, ties.rejects(found, can_tie=self.can_tie)
        shifted = zip(*batch.means.samples, strict=True)
        run = plugin_tests.TESTS[test]
        p_values = np.array(
            [run([x.copy() for x in groups], batch.stream(test)) for groups in shifted]
        )
        return p_values, p_values <= batch.alpha

    def _decide_or_fail(self, test: str, batch: Batch) -> tuple[Array, Flags]:
        try:
            return self._decide(test, batch)
        except NUMERICAL_ERRORS:
            shape = batch.means.contrasts.shape[:-1]
            return np.full(shape, np.nan), np.zeros(shape, dtype=bool)

    def _batch(self, data: Sequence[Array], resampler: Resampler) -> Batch:
        shifts = np.multiply.outer(self.all_shifts, self._moved[:, None])[:, None]
        stream = named_stream(resampler, "Rajapaksha and Olive")
        counts = [stream.counts(n, self.B) for n in self.sizes]
        conventions = Conventions(self.alpha, self.B)
        return Batch(data, counts, conventions, resampler, shifts, precision=np.float32)

    def data_set(self, run: OneRun) -> Columns:
        """With the shift of the row."""
        alone = self._batch(
            [x[None] for x in run.data], Resampler.started(np.random.SeedSequence(0))
        )
        place = self.all_shifts.index(float(run.scenario["shift"]))
        return group_columns([sample[place, 0] for sample in alone.means.samples])

    def measures(self) -> Sequence[Measure]:
        return [
            _RateOfTest(outcome(name, "reject", shift), "rejection", self.alpha, shift == 0)
            for name in self.running
            for shift in self.shifts
        ]

    def sharing_limit(self) -> float:
        """A parametric bootstrap's error is alike in all data sets, so B/10 holds for any sizes."""
        return self.B / 10

    def bytes_per_run(self) -> float:
        values = self.m * sum(self.sizes) * (4 + len(self.all_shifts))
        return 8 * values + self.B * (20 * self.m * (len(self.sizes) - 1) + len(self.all_shifts))

    def seconds_per_run(self) -> float:
        each = self.B * self.m * (5e-9 * len(self.sizes) + 2e-11 * sum(self.sizes))
        return 2e-5 + each * len(self.running) / 2 * (1 if self.share_resamples else 20)

    def code(self) -> Sequence[Any]:
        tests = (
            catalogue.find(name).compute if self._is_built_in(name) else plugin_tests.TESTS[name]
            for name in self.running
        )
        return [type(self), *(DISTRIBUTIONS[law] for law in self.distribution), *tests]

    def code_label(self) -> str:
        return "/".join([self.family, *filter(self._is_built_in, self.running)])


def is_built_in_test(name: str) -> bool:
    """A plugin keeps the name of its test if the catalogue gains that name later."""
    return name in catalogue.RELEASED or name not in plugin_tests.TESTS


def known_tests() -> list[str]:
    return list({**catalogue.entries(), **plugin_tests.TESTS})


@cache
def _obstacles(m: int, sizes: tuple[int, ...], alpha: float, resamples: int) -> dict[str, Any]:
    outline = Outline(m, sizes, Conventions(alpha, resamples))
    return {name: entry.obstacle(outline) for name, entry in catalogue.entries().items()}
