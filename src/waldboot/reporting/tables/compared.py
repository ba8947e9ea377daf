"""What a computed table of the family `comparison` holds beyond its rows."""

from pydantic import BaseModel


class Performance(BaseModel):
    """One test in one scenario. Each list of powers follows the scenario's `shifts`."""

    level: float
    power: list[float]
    adjusted: list[float]
    null_shares: list[float]
    """The share of null p-values up to each of the comparison's `points`."""


class ScenarioRecord(BaseModel):
    """A test has a performance unless it did not run, or gave fewer than two p-values."""

    data: str
    """Scenarios that agree in this were given the same data sets."""
    shifts: list[float]
    """All but zero."""
    performances: dict[str, Performance]
    failed: dict[str, int]
    not_run: dict[str, str]


class Compared(BaseModel):
    """`gap_errors` has the standard error of each test's gap in power to the reference test."""

    tests: list[str]
    points: list[float]
    scenarios: list[ScenarioRecord]
    gap_errors: dict[str, float] = {}
