"""A comparison as arrays of scenarios by tests, with NaN where a test has no result."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from waldboot.methods.arrays import Array, Flags
from waldboot.methods.distributions import SYMMETRIC
from waldboot.methods.levels import WIDE, Level, multiple
from waldboot.presentation.wording import counted, number
from waldboot.reporting.tables.results import Compared, Performance, TableResult
from waldboot.study.forms.form import Form

Parameters = dict[str, Any]
LAWS = {"normal": "Normal", "symmetric": "Symmetric, not normal", "skewed": "Skewed"}
SHIFTS = {
    "all": "all responses",
    "one": "one response",
    "some": "some responses",
    "directed": "a given direction",
}


@dataclass(frozen=True, eq=False)
class Evidence:
    """Some scenarios of a table, which `places` gives by their positions in it.

    `power` and `adjusted` are means over a scenario's shifts. Scenarios that differ only in their
    shifts have one null between them, and its `level` stands in the first alone.
    """

    table: TableResult
    compared: Compared
    places: NDArray[np.int_]
    level: Array
    power: Array
    adjusted: Array

    @classmethod
    def of(cls, table: TableResult) -> Self:
        if (compared := table.compared) is None:
            raise ValueError(f"table '{table.id}' is not a comparison")

        def matrix(value: Callable[[Performance], float]) -> Array:
            lines = (each.performances for each in compared.scenarios)
            return np.array(
                [[value(own[t]) if t in own else np.nan for t in compared.tests] for own in lines]
            )

        level, seen = matrix(lambda each: each.level), dict[Any, Flags]()
        for line, scenario, cell in zip(level, compared.scenarios, table.cells, strict=True):
            null = scenario.data, *map(cell.parameters.get, ("B", "alpha", "share_resamples"))
            given = seen.setdefault(null, np.zeros(len(line), dtype=bool))
            line[given] = np.nan
            given |= ~np.isnan(line)
        powers = matrix(lambda each: _mean(each.power)), matrix(lambda each: _mean(each.adjusted))
        return cls(table, compared, np.arange(len(level)), level, *powers)

    def where(self, holds: Callable[[Parameters], bool]) -> Self:
        return self._only(np.array([holds(each) for each in self.parameters], dtype=bool))

    def _only(self, kept: Flags) -> Self:
        arrays = ("places", "level", "power", "adjusted")
        return replace(self, **{name: getattr(self, name)[kept] for name in arrays})

    def by_shift(self) -> dict[str, Self]:
        """The scenarios with a power, for each of `SHIFTS` that some have."""
        shifts = np.array([shift_of(each) for each in self.parameters])
        parts = {shift: self._only(shifts == shift) for shift in SHIFTS}
        return {shift: part for shift, part in parts.items() if part.has_power}

    def gaps(self, reference: str) -> Array:
        """Size-adjusted powers, less those of one test."""
        return self.adjusted - self.adjusted[:, [self.tests.index(reference)]]

    @property
    def tests(self) -> list[str]:
        return self.compared.tests

    @cached_property
    def parameters(self) -> list[Parameters]:
        return [self.table.cells[place].parameters for place in self.places]

    @cached_property
    def alpha(self) -> Array:
        return np.array([each["alpha"] for each in self.parameters])

    @property
    def nulls(self) -> int:
        """The distinct null scenarios in which some test has a result."""
        return int((~np.isnan(self.level)).any(axis=1).sum())

    @property
    def has_power(self) -> bool:
        return not np.isnan(self.power).all()

    def failed(self, test: str) -> int:
        """The runs in which a test gave no p-value."""
        return sum(self.compared.scenarios[place].failed.get(test, 0) for place in self.places)

    @property
    def nominal(self) -> float | None:
        """The nominal level, if all scenarios have the same."""
        return float(self.alpha[0]) if len(set(self.alpha)) == 1 else None

    @property
    def bounds(self) -> tuple[str, str]:
        """The least and the greatest level that a ranking accepts, for a reader."""
        return multiple(WIDE.lower, self.nominal), multiple(WIDE.upper, self.nominal)

    def levels(self, test: str) -> dict[int, Level]:
        """A test's levels, by the place of each null scenario in which it has one."""
        found = zip(self.places, self.level[:, self.tests.index(test)], self.alpha, strict=True)
        return {
            int(place): Level(float(level), float(alpha), self.runs(place, test))
            for place, level, alpha in found
            if not np.isnan(level)
        }

    def runs(self, place: int, test: str) -> int:
        """Those of a scenario in which a test gave a p-value."""
        return self.table.cells[place].runs - self.compared.scenarios[place].failed.get(test, 0)

    def title(self, test: str) -> str:
        return self.table.form.method_names.get(test, test.replace("_", " "))


def laws_of(scenario: Parameters) -> list[str]:
    """The names of its groups' laws. An older record may lack `population` and `cuts`."""
    if scenario.get("population"):
        return ["empirical"]
    return ["cut normal"] if scenario.get("cuts") else scenario["distribution"]


def law_of(scenario: Parameters) -> str:
    """The last of `LAWS` that some group has. A law that is not known to be symmetric is skewed."""
    laws = set(laws_of(scenario))
    if laws == {"normal"}:
        return "normal"
    return "symmetric" if laws <= SYMMETRIC else "skewed"


def is_wide(scenario: Parameters) -> bool:
    """Whether some group has too few rows for a covariance matrix with an inverse."""
    return scenario["m"] >= min(scenario["sizes"])


def shift_of(scenario: Parameters) -> str:
    """Which of `SHIFTS` it has. A sole response counts as all."""
    if scenario.get("direction"):
        return "directed"
    return {None: "all", 1: "one"}.get(scenario["shifted"], "some")


def moved(scenario: Parameters) -> str:
    """What its shift moves, in words."""
    if shift_of(scenario) == "directed":
        return "shifted in a given direction"
    return f"{scenario['shifted'] or 'all'}\xa0shifted"


def law_in_words(law: str, form: Form) -> str:
    return form.values.get("distribution", {}).get(law, law)


def data_in_words(scenario: Parameters, form: Form) -> str:
    """The data of a scenario. A value that differs between the groups is given for each."""

    def each(name: str) -> str:
        return "/".join(number(value, "g") for value in scenario[name])

    laws = "/".join(law_in_words(law, form) for law in laws_of(scenario))
    source = population["name"] if (population := scenario.get("population")) else laws
    parts = [source, f"m\xa0=\xa0{scenario['m']}", f"sizes\xa0{each('sizes')}"]
    parts.append(f"σ\xa0{each('sigmas')}")
    if any(scenario["correlation"]):
        pairs = " for every pair" if scenario.get("structure") == "exchangeable" else ""
        parts.append(f"ρ\xa0{each('correlation')}{pairs}")
    parts += [f"{name}\xa0{each(name)}" for name in ("scales", "cuts") if scenario.get(name)]
    if covariates := scenario.get("covariates"):
        parts.append(counted(len(covariates), "covariate"))
    return ", ".join(parts)


def in_running_text(title: str) -> str:
    """A test's title for a sentence, where "MATS, wild" would read as two tests."""
    first, comma, rest = title.partition(", ")
    return f"{first} ({rest})" if comma else first


def mean_or_none(values: Array) -> float | None:
    """Of those that are not NaN."""
    known = values[~np.isnan(values)]
    return float(known.mean()) if known.size else None


def _mean(values: list[float]) -> float:
    return sum(values) / len(values) if values else np.nan
