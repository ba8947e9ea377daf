"""Words what a simulation of power found, and what it rests on."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from scipy import special

from waldboot import __version__
from waldboot.analysis.means.descriptions import cited
from waldboot.analysis.means.layout import Layout
from waldboot.analysis.numerics import share_error
from waldboot.analysis.power.populations import Populations
from waldboot.analysis.power.search import PlannedStudy, Share
from waldboot.analysis.result.findings import Findings
from waldboot.analysis.result.rounding import rounded
from waldboot.methods import levels
from waldboot.methods.arrays import Array
from waldboot.methods.groups import catalogue
from waldboot.presentation.wording import capitalized, counted, listed

_SMALL_PILOT = 30  # rows in a group
_ROWS_FOR_A_RESPONSE = 5  # with fewer in a group, its correlations are little but noise
_MOST_IN_A_SENTENCE = 12  # means
_SHAPES = {
    "normal": "normal data",
    "lognormal": "skewed (lognormal) data",
    "t": "heavy-tailed data (t with 4 degrees of freedom)",
    "mixture": "heavy-tailed data (normal, with 40% of the rows five times as spread)",
}


@dataclass(frozen=True)
class Solution:
    """The power and level of the primary `test` at the `scale` that was given or was found."""

    study: PlannedStudy
    test: str
    scale: int
    runs: int
    wanted: float | None

    @property
    def sizes(self) -> list[int]:
        return self.study.sizes(self.scale)

    @property
    def power(self) -> Share:
        return self.study.rejecting(self.test, self.scale, self.runs)

    @property
    def level(self) -> Share:
        return self.study.rejecting(self.test, self.scale, self.runs, null=True)

    @property
    def are_the_fewest(self) -> bool:
        return self.scale == self.study.smallest_scale(self.test)

    @property
    def size_errors(self) -> list[float] | None:
        if self.wanted is None or self.are_the_fewest:
            return None
        error = self.study.relative_error(self.wanted, share_error(self.wanted, self.runs))
        return [size * error for size in self.sizes]


def lines(solution: Solution, findings: Findings) -> list[str]:
    populations, alpha = solution.study.populations, findings.alpha
    rows, test = _rows(populations, solution.sizes), _test(solution)
    power, level = (_with_error(each, solution.runs) for each in (solution.power, solution.level))
    if solution.wanted is None:
        question = f"What is the power at the level {alpha:g}, with {rows}?"
        answer = f"The power is {power}."
    else:
        question = f"How many rows give a power of {solution.wanted:g} at the level {alpha:g}?"
        answer = f"{rows}. {_how_sure(solution)} The power there is {power}."
    assumed = _assumed(populations)
    seed = "" if findings.seed is None else f" (seed {findings.seed})"
    return [
        f"Question: {question}",
        f"Answer: {answer} The test's actual level is {level}.",
        f"Assumed: {capitalized(assumed)}.",
        *(f"Caution: {each}" for each in findings.cautions),
        f"For a protocol: With {rows}, the power at the level {alpha:g} is {power}. The test is "
        f"{test}. We assumed {assumed}, and simulated {solution.runs:,} data sets{seed} in "
        f"waldboot {__version__}.",
    ]


def cautions(solution: Solution) -> Iterator[str]:
    if (pilot := solution.study.populations.pilot) is not None:
        yield from _of_the_pilot(pilot)
    level = levels.Level(solution.level.value, solution.study.conventions.alpha, solution.runs)
    if levels.verdict(level) == "liberal":
        yield (
            f"The test rejects {level.rate:.1%} of true null hypotheses here, so some of its power "
            "is not earned. Plan for a test that holds its level."
        )
    if failed := solution.power.failed:
        yield (
            f"The test could not be computed on {counted(failed, 'data set')} of "
            f"{solution.runs:,}, as when a response is constant in a group. They count as misses."
        )


def _of_the_pilot(pilot: Layout) -> Iterator[str]:
    rows, m = min(pilot.sizes), len(pilot.responses)
    if rows < _SMALL_PILOT:
        low, high = (rows - 1) / special.chdtri(rows - 1, [0.025, 0.975])
        yield (
            f"The pilot is small: its group '{pilot.cells[pilot.sizes.index(rows)]}' has {rows} "
            f"rows. Even for normal data that group's variance could be {rounded(low, 2)} to "
            f"{rounded(high, 2)} times the pilot's (a 95% interval), and the rows that are needed "
            "grow with the variances. So small a pilot also misses rare, large values."
        )
    if m > 1 and rows < _ROWS_FOR_A_RESPONSE * m:
        yield f"A pilot group of {rows} rows tells little of the correlations of {m} responses."


def _with_error(share: Share, runs: int) -> str:
    """A bound, by the rule of three, where all the data sets agree."""
    if share.value in (0, 1):
        bound = f"over {1 - 3 / runs:.7g}" if share.value else f"under {3 / runs:.2g}"
        return f"{bound} (a 95% Monte Carlo bound)"
    return f"{share.value:.3f} (Monte Carlo standard error {rounded(share.mcse, 1)})"


def _how_sure(solution: Solution) -> str:
    if (errors := solution.size_errors) is None:
        return "That is the fewest that the test takes."
    return f"The Monte Carlo standard error of the total is {rounded(sum(errors), 2)} rows."


def _rows(populations: Populations, sizes: Sequence[int]) -> str:
    if len(sizes) == 1:
        return f"{sizes[0]:,} rows"
    if len(set(sizes)) == 1:
        return f"{sizes[0]:,} rows in each of {len(sizes)} groups, {sum(sizes):,} in all"
    each = listed((f"{size:,}" for size in sizes), len(sizes))
    names = "" if populations.pilot is None else f" {listed(populations.labels, len(sizes))}"
    return f"{each} rows in the groups{names}, {sum(sizes):,} in all"


def _test(solution: Solution) -> str:
    test, sources = cited(catalogue.find(solution.test), solution.study.outline(solution.scale))
    return f"{test} ({sources})"


def _assumed(populations: Populations) -> str:
    means, sds = populations.means, populations.sds
    groups, m = means.shape
    if (pilot := populations.pilot) is not None:
        what = "shapes, spreads and correlations" if m > 1 else "shapes and spreads"
        effect = _difference(populations) if populations.pair else _values("means", means)
        return f"{effect}, with the {what} of a pilot of {pilot.rows:,} rows"
    if means.size > 1:
        parts = [_values("means", means), _values("standard deviations", sds)]
    else:
        parts = [_values("a mean", means), _values("a standard deviation", sds)]
    if isinstance(correlation := populations.correlation, float):
        parts.append(f"{m} responses with a correlation of {correlation:g}")
    elif correlation is not None:
        parts.append(f"{m} responses with the given correlations")
    *others, last = parts
    against = ", tested against zero" if groups == 1 else ""
    return f"{_SHAPES[populations.distribution]} with {', '.join(others)}, and {last}{against}"


def _difference(populations: Populations) -> str:
    labels, (first, second) = populations.labels, populations.pair
    each = zip(_numbers(populations.means[second]), populations.responses, strict=True)
    said = (
        f"a difference of {listed(f'{value} in {name}' for value, name in each)}, for "
        f"'{labels[second]}' less '{labels[first]}'"
    )
    if len(labels) > 2:
        said += " (the pair in which it is hardest to find, with the other means between theirs)"
    return said


def _values(what: str, values: Array) -> str:
    if values.size > _MOST_IN_A_SENTENCE:
        return f"the {what} of the table of groups"
    if values.shape[1] == 1:
        return f"{what} of {listed(_numbers(values[:, 0]), len(values))}"
    rows = [f"({', '.join(_numbers(row))})" for row in values]
    return f"{what} of {listed(rows, len(rows))}"


def _numbers(values: Iterable[float]) -> list[str]:
    return [f"{value:z.6g}" for value in values]
