"""The tests of one effect in a factorial or repeated-measures design."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache
from typing import Annotated, Self

import numpy as np
from pydantic import Field, ValidationInfo, field_validator, model_validator

from waldboot.methods.arrays import Array
from waldboot.methods.groups import catalogue
from waldboot.methods.groups.batch import Batch, Conventions
from waldboot.methods.groups.hypotheses import Hypothesis, effect
from waldboot.methods.groups.needs import Outline
from waldboot.methods.resampler import Resampler
from waldboot.presentation.wording import listed, suggestion
from waldboot.simulation.designs.columns import numbered_columns
from waldboot.simulation.designs.groups.cell import Size
from waldboot.simulation.engine.cell import Columns, OneRun
from waldboot.simulation.engine.parameters import Count, one_or_more
from waldboot.simulation.families.comparison import Comparison

_BETWEEN, _WITHIN = "ABCDEF", "TUVWXY"  # the names of the factors
_MOST_MEANS = 400  # cells times columns
_Levels = Annotated[tuple[Size, ...], one_or_more(int), Field(max_length=len(_BETWEEN))]

_effect = lru_cache(maxsize=256)(effect)  # planning a study asks for it many times for each cell


class Effects(Comparison):
    """Records each test's p-value and decision for one effect, under each shift and none."""

    family = "effects"

    effect: str
    """The effect to test, such as `A`, `A:B` or `A:T`."""
    between: _Levels = Field((), json_schema_extra={"defaultDescription": "none"})
    """The number of levels of each between-subject factor. They are named A, B, C and so on."""
    within: _Levels = Field((), json_schema_extra={"defaultDescription": "none"})
    """The same for the within-subject factors, which are named T, U, V and so on."""
    m: Count
    """The responses times the visits. All visits of one response come before those of the next."""
    sizes: Annotated[tuple[Size, ...], one_or_more(int)]
    """The size of each group, with the last between-subject factor changing fastest."""
    shifted: Count | None = Field(None, json_schema_extra={"defaultDescription": "all"})
    """How many of the m columns, from the first, are shifted."""
    tests: Annotated[tuple[str, ...], one_or_more(str)] = Field(
        catalogue.RELEASED_GENERAL, json_schema_extra={"defaultDescription": "all nine"}
    )
    """The names of some [tests of an effect](../docs/designs.md#the-tests)."""

    @field_validator("effect")
    @classmethod
    def _in_order(cls, effect: str) -> str:
        """So that A:B and B:A name one cell."""
        return ":".join(sorted({factor.strip() for factor in effect.split(":")}))

    @field_validator("tests")
    @classmethod
    def _named_tests(cls, tests: tuple[str, ...], info: ValidationInfo) -> tuple[str, ...]:
        return checked_tests(tests, catalogue.general_tests(), "no test of an effect")

    @model_validator(mode="after")
    def _check_groups(self) -> Self:
        groups, visits = math.prod(self.between), math.prod(self.within)
        for name in ("sizes", "sigmas", "distribution", "correlation"):
            values = list(getattr(self, name))
            if len(values) != groups and (name in ("sizes", "sigmas") or len(values) != 1):
                raise ValueError(
                    f"{name} = {values} needs one value for each of the {groups} groups that "
                    f"between = {list(self.between)} makes"
                )
        if self.m % visits:
            raise ValueError(f"m = {self.m} must be a multiple of the {visits} visits")
        if groups * self.m > _MOST_MEANS:
            raise ValueError(f"{groups} groups times m = {self.m} is past {_MOST_MEANS} means")
        if not set(self.effect.split(":")) <= set(self.factors):
            known = listed(self.factors or ["none"])
            raise ValueError(f"effect = '{self.effect}' must be made of the factors, here {known}")
        return self

    @property
    def factors(self) -> list[str]:
        return [*_BETWEEN[: len(self.between)], *_WITHIN[: len(self.within)]]

    @property
    def hypothesis(self) -> Hypothesis:
        involved = tuple(map(self.factors.index, self.effect.split(":")))
        return _effect(self.between, self.within, self.m // math.prod(self.within), involved)

    def obstacle(self, test: str) -> str | None:
        return _obstacles(self)[test]

    def _is_built_in(self, test: str) -> bool:
        """A plugin's test knows of no effect, whatever its name."""
        return True

    def _batch(self, data: Sequence[Array], resampler: Resampler) -> Batch:
        return replace(super()._batch(data, resampler), hypothesis=self.hypothesis)

    def data_set(self, run: OneRun) -> Columns:
        """In long form, with a row for each visit of each subject. A's levels are A1, A2, …"""
        wide, visits = super().data_set(run), math.prod(self.within)
        responses = np.array([wide[f"y{j + 1}"] for j in range(self.m)])
        subject, visit = np.divmod(np.arange(sum(self.sizes) * visits), visits)
        group = np.repeat(np.arange(len(self.sizes)), self.sizes)[subject]
        levels = np.unravel_index(group * visits + visit, (*self.between, *self.within))
        factors = {
            name: np.char.add(name, (level + 1).astype(str))
            for name, level in zip(self.factors, levels, strict=True)
        }
        long = responses.reshape(self.m // visits, visits, -1)[:, visit, subject]
        return {"subject": subject + 1} | factors | numbered_columns("y", long)

    def bytes_per_run(self) -> float:
        return super().bytes_per_run() + 16 * self.B + 24 * self.hypothesis.rank**2

    def seconds_per_run(self) -> float:
        solving = 2e-10 * self.B * self.hypothesis.rank**3 * len(self.running)
        return 3 * super().seconds_per_run() + solving


def checked_tests(tests: tuple[str, ...], known: Sequence[str], otherwise: str) -> tuple[str, ...]:
    """`otherwise` says what a name is that is not among the `known` ones."""
    for name in tests:
        if name not in known:
            raise ValueError(f"has '{name}', which is {otherwise}. {suggestion(name, known)}")
    if not tests or len(set(tests)) < len(tests):
        raise ValueError("must name one or more tests, each of them once")
    return tests


@cache
def _obstacles(cell: Effects) -> dict[str, str | None]:
    conventions = Conventions(cell.alpha, cell.B)
    outline = Outline(cell.m, cell.sizes, conventions, hypothesis=cell.hypothesis)
    return {name: catalogue.find(name).obstacle(outline) for name in catalogue.general_tests()}
