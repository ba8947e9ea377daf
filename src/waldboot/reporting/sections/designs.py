"""The level and the power of the tests of an effect, in factorial and repeated-measures designs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean

from matplotlib.figure import Figure

from waldboot.methods.levels import verdict_rule
from waldboot.presentation import canvas
from waldboot.presentation.wording import counted, listed, signed, span
from waldboot.reporting.figures.bands import nominal_band
from waldboot.reporting.sections.blocks import Block, Listing, Paragraph
from waldboot.reporting.tables.rates import ENOUGH_RUNS, Rate, grouped, rates_of
from waldboot.reporting.tables.results import TableResult
from waldboot.simulation.registry import is_built_in

_OURS = "recommended"


@dataclass(frozen=True)
class _Trial:
    """One test in one scenario. Its `power` is the mean over the shifts, if there are any."""

    level: Rate
    power: float | None

    @property
    def scenario(self) -> str:
        return self.level.cell.identity

    @property
    def test(self) -> str:
        return self.level.entry.statistic

    @property
    def kind(self) -> str:
        return "Repeated measures" if self.level.cell.parameters["within"] else "Factorial"

    @property
    def place(self) -> str:
        row = self.level.row.scenario
        return (
            f"effect {row['effect']} of table {self.level.table.id}, with {row['distribution']} "
            f"data, sizes {row['sizes']} and σ {row['sigmas']}"
        )


def blocks(tables: Sequence[TableResult]) -> Iterator[Block]:
    if not (trials := _trials(tables)):
        return
    ours = {each.scenario: each for each in trials if each.test == _OURS}
    scenarios = counted(len({each.scenario for each in trials}), "scenario")
    yield Paragraph(
        f"These are the tests of the commands factorial and repeated, in {scenarios}. A scenario "
        "is one main effect or interaction in one design, and a level is the share of runs in "
        f"which an absent effect is found. {verdict_rule()} The last column is a test's mean "
        "power less that of the recommended test, over the scenarios in which neither is liberal."
    )
    headings = "Designs", "Test", "Scenarios", "Levels", "Liberal", "Conservative", "Power gap"
    yield Listing(
        list(zip(headings, (3, 3, 1.8, 2.6, 1.5, 2.2, 2), strict=True)),
        [
            [kind * (not number), *_row(own, ours)]
            for kind, found in grouped(trials, lambda each: each.kind).items()
            for number, own in enumerate(grouped(found, lambda each: each.test).values())
        ],
        text_columns=2,
    )
    if ours and min(each.level.runs for each in ours.values()) >= ENOUGH_RUNS:
        yield Paragraph(_level(trials, ours), "Does the recommended test hold its level?")
        if losses := _losses(trials, ours):
            yield Paragraph(losses, "Where does it lose?")
    yield _picture(trials)


def _trials(tables: Sequence[TableResult]) -> list[_Trial]:
    own = (table for table in tables if table.family == "effects" and is_built_in("effects"))
    rates = (rate for table in own for rate in rates_of(table))
    trials = []
    for found in grouped(rates, lambda rate: (rate.cell.identity, rate.entry.statistic)).values():
        powers = [rate.value for rate in found if not rate.entry.null_holds]
        if level := next((rate for rate in found if rate.entry.null_holds), None):
            trials.append(_Trial(level, fmean(powers) if powers else None))
    return trials


def _gaps(trials: Sequence[_Trial], ours: dict[str, _Trial]) -> list[tuple[float, _Trial]]:
    """Each rival's power less ours, where neither owes any to a level that is too high."""
    pairs = ((each, ours[each.scenario]) for each in trials if each.scenario in ours)
    return [
        (rival.power - own.power, rival)
        for rival, own in pairs
        if rival is not own and "liberal" not in (rival.level.verdict, own.level.verdict)
        if rival.power is not None and own.power is not None
    ]


def _row(trials: Sequence[_Trial], ours: dict[str, _Trial]) -> list[str]:
    misses, gaps = [each.level.verdict for each in trials], _gaps(trials, ours)
    return [
        trials[0].level.method,
        str(len(trials)),
        span((each.level.value for each in trials), ".3f"),
        str(misses.count("liberal")),
        str(misses.count("conservative")),
        signed(fmean(gap for gap, _ in gaps), 3) if gaps else "",
    ]


def _level(trials: Sequence[_Trial], ours: dict[str, _Trial]) -> str:
    misses = [each.level.verdict for each in ours.values()]
    worst = max(ours.values(), key=lambda each: each.level.value - each.level.nominal)
    text = (
        f"It was liberal in {misses.count('liberal')} of "
        f"{counted(len(ours), 'scenario')}, and "
        f"conservative in {misses.count('conservative')}. It went furthest "
        "above the nominal level, to "
        f"{worst.level.value:.3f}, for {worst.place}."
    )
    rivals = grouped((each for each in trials if each.test != _OURS), lambda each: each.test)
    highest = [max(own, key=lambda each: each.level.value).level for own in rivals.values()]
    if not highest:
        return text
    best = min(highest, key=lambda rate: rate.value)
    return (
        f"{text} The other tests' highest levels were {span((r.value for r in highest), '.3f')}, "
        f"and the lowest of those belongs to “{best.method}”."
    )


def _losses(trials: Sequence[_Trial], ours: dict[str, _Trial]) -> str:
    said = []
    missed = {each.scenario for each in ours.values() if each.level.verdict != "holds"}
    if held := [
        each for each in trials if each.scenario in missed and each.level.verdict == "holds"
    ]:
        counts = {name: len(own) for name, own in grouped(held, lambda x: x.level.method).items()}
        most = max(counts.values())
        said.append(
            f"Of the {counted(len(missed), 'scenario')} in which it missed its level, "
            f"{listed(f'“{name}”' for name, count in counts.items() if count == most)} held the "
            f"level in {most}."
        )
    if gaps := [(gap, rival) for gap, rival in _gaps(trials, ours) if gap > 0]:
        gap, rival = max(gaps, key=lambda pair: pair[0])
        said.append(
            f"Its largest loss of power to a test that was not liberal was {gap:.2f} "
            f"({ours[rival.scenario].power:.2f} against {rival.power:.2f} for "
            f"“{rival.level.method}”), for {rival.place}. The shifts move the first group alone, "
            "and other patterns of means can rank the tests otherwise."
        )
    return " ".join(said)


def _picture(trials: Sequence[_Trial]) -> canvas.Picture:
    tests = list(dict.fromkeys(each.level.method for each in trials))
    laws = list(dict.fromkeys(each.level.row.scenario["distribution"] for each in trials))
    kinds = grouped(trials, lambda each: each.kind)

    def draw(figure: Figure) -> None:
        panels = canvas.panels(figure, len(kinds), len(kinds), sharex=True, sharey=True)
        for axes, (kind, found) in zip(panels, kinds.items(), strict=True):
            rates = [each.level for each in found]
            nominal_band(axes, rates, vertical=True)
            for law, own in grouped(rates, lambda rate: rate.row.scenario["distribution"]).items():
                offset = 0.7 * ((laws.index(law) + 0.5) / len(laws) - 0.5)
                x, y = zip(*((r.value, tests.index(r.method) + offset) for r in own), strict=True)
                look = canvas.style(laws.index(law))
                axes.plot(x, y, ls="", markersize=2.6, mew=0, alpha=0.75, label=law, **look)
            axes.set(title=kind, xlabel="Level", ylim=(len(tests) - 0.5, -0.5))
            axes.set_yticks(range(len(tests)), tests)
        panels[0].set_xlim(left=0)
        canvas.legend(figure)

    caption = (
        "The level of each test of an effect, with a point for each scenario. A level in the "
        "grey band holds."
    )
    return canvas.Picture("designs", caption, 1.1 + 0.28 * len(tests), draw)
