"""What the papers conclude, checked by one rule on their printed values and on ours."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from waldboot.methods.levels import verdict_rule
from waldboot.presentation.wording import counted, span
from waldboot.reporting.sections.blocks import Block, Listing, Paragraph
from waldboot.reporting.tables.rates import (
    ENOUGH_RUNS,
    Rate,
    grouped,
    null_rates,
    rates_of,
)
from waldboot.reporting.tables.results import TableResult

_HOLDS, _FAILS = 0.10, 0.25  # the shares of missed rates at which a method holds, and fails
_LITTLE_UNDERCOVERAGE = 0.90
_LOW_COVERAGE, _UNCOMMON = 0.87, 0.05
_MISSES = {
    "miss": ("liberal", "conservative"),
    "liberal": ("liberal",),
    "conservative": ("conservative",),
}
_SUPPORTED, _PARTLY, _UNSUPPORTED = "Supported", "In part", "Not supported"

Finding = tuple[str, str]
"""A figure in words, and the verdict on the claim."""


@dataclass(frozen=True)
class Claim:
    """`check` is applied to those rates of the family's printed tables that `concerns` accepts."""

    text: str
    family: str
    concerns: Callable[[Rate], bool]
    check: Callable[[Sequence[Rate]], Finding]


def _level(fault: str, *, holds: bool) -> Callable[[Sequence[Rate]], Finding]:
    def check(rates: Sequence[Rate]) -> Finding:
        missed = sum(rate.verdict in _MISSES[fault] for rate in rates)
        share = missed / len(rates)
        verdict = _PARTLY
        if not _HOLDS < share < _FAILS:
            verdict = _SUPPORTED if holds == (share <= _HOLDS) else _UNSUPPORTED
        return (
            f"{missed:,} of {len(rates):,} rates {'are ' * (fault != 'miss')}{fault}; their range "
            f"is {span((r.value for r in rates), '.3f')}",
            verdict,
        )

    return check


def _worst_bootstrap(
    badness: Callable[[list[float]], float],
) -> Callable[[Sequence[Rate]], Finding]:
    def check(rates: Sequence[Rate]) -> Finding:
        tables = grouped(rates, lambda rate: rate.table.id).values()
        worst, little = Counter[str](), 0
        for table in tables:
            methods = grouped(table, lambda rate: rate.method)
            scores = {name: badness([rate.value for rate in own]) for name, own in methods.items()}
            worst[max(scores, key=scores.__getitem__)] += 1
            little += min(rate.value for rate in table) >= _LITTLE_UNDERCOVERAGE
        counts = ", ".join(f"{name} {worst[name]}" for name in ("wild", "parametric", "pairs"))
        verdict = _SUPPORTED if 2 * worst["wild"] > len(tables) else _PARTLY
        if worst["wild"] < max(worst.values()):
            verdict = _UNSUPPORTED
        figure = f"Worst of the three, in {counted(len(tables), 'table')}: {counts}"
        return f"{figure}; {little} with little undercoverage", verdict

    return check


def _low_coverage(rates: Sequence[Rate]) -> Finding:
    share = sum(rate.value < _LOW_COVERAGE for rate in rates) / len(rates)
    return (
        f"{share:.1%} of {len(rates):,} coverages",
        _SUPPORTED if share < _UNCOMMON else _UNSUPPORTED,
    )


def _unequal(rate: Rate) -> bool:
    given = rate.cell.parameters
    return given["last_unscaled"] or len(set(given["sigmas"])) > 1


def _in_chapter_12(rate: Rate) -> bool:
    return rate.table.id.startswith("12.")


_CLAIMS = (
    Claim(
        "The classical MANOVA test fails when the covariances differ.",
        "manova",
        lambda r: r.method == "classical" and _unequal(r),
        _level("miss", holds=False),
    ),
    Claim(
        "A bootstrap cutoff repairs that test, in the same scenarios.",
        "manova",
        lambda r: r.method == "bootstrap cutoff" and _unequal(r),
        _level("miss", holds=True),
    ),
    Claim(
        "The MANOVA tests with C = I control the type I error.",
        "manova",
        lambda r: r.method in ("PR", "BR"),
        _level("liberal", holds=True),
    ),
    Claim(
        "The large-sample MANOVA test undercovers for lognormal data.",
        "manova",
        lambda r: r.method == "large-sample" and r.cell.parameters["distribution"] == "lognormal",
        _level("liberal", holds=False),
    ),
    Claim(
        "Of the 90 regression tables, the wild bootstrap undercovers worst in 62 and the "
        "parametric in 13, while 15 have little undercoverage. Here worst means the lowest "
        "coverage.",
        "wls",
        _in_chapter_12,
        _worst_bootstrap(lambda coverages: -min(coverages)),
    ),
    Claim(
        "The same claim, where worst means the greatest total shortfall of coverage from 0.95.",
        "wls",
        _in_chapter_12,
        _worst_bootstrap(lambda coverages: sum(max(0, 0.95 - each) for each in coverages)),
    ),
    Claim("Coverage below 0.87 is uncommon in those tables.", "wls", _in_chapter_12, _low_coverage),
    Claim(
        "The pairs bootstrap's intervals for the coefficients cover well.",
        "wls",
        lambda r: r.method == "pairs" and r.entry.statistic.startswith("beta"),
        _level("liberal", holds=True),
    ),
    Claim(
        "Welch's interval keeps its coverage when a sample has under 50 cases.",
        "pooled_t",
        lambda r: r.method == "Welch" and r.cell.parameters["n1"] < 50,
        _level("miss", holds=True),
    ),
    Claim(
        "The classical ANOVA F test fails when the variances differ.",
        "anova",
        lambda r: r.method == "classical" and len(set(r.cell.parameters["sds"])) > 1,
        _level("miss", holds=False),
    ),
    Claim(
        "One-sample tests with C = I grow conservative with 100 or more uncorrelated variables.",
        "hd_one_sample",
        lambda r: r.cell.parameters["m"] >= 100 and r.cell.parameters["cov_type"] != "3",
        _level("conservative", holds=False),
    ),
    Claim(
        "Standardizing the groups makes the high-dimensional tests unreliable.",
        "hd_manova",
        lambda r: r.method.startswith("standardized"),
        _level("liberal", holds=False),
    ),
    Claim(
        "Roy's test of all slopes in a multivariate regression rejects far too often.",
        "mlm_tests",
        lambda r: r.method == "Roy" and r.entry.statistic == "F_M",
        _level("liberal", holds=False),
    ),
    Claim(
        "The nonparametric prediction region keeps its coverage for every error law.",
        "mlm_regions",
        lambda r: r.method == "nonparametric",
        _level("liberal", holds=True),
    ),
    Claim(
        "After a model is selected, the intervals and test for unneeded predictors overcover.",
        "selection",
        lambda r: r.method == "minimum Cp" and r.entry.statistic not in ("beta1", "beta2"),
        _level("conservative", holds=False),
    ),
    Claim(
        "The test that four variables are uncorrelated needs more than 100 cases.",
        "correlation",
        lambda r: r.method == "PR test" and r.cell.parameters["n"] == 100,
        _level("liberal", holds=False),
    ),
)


def blocks(tables: Sequence[TableResult]) -> Iterator[Block]:
    if not (rows := _checked(tables)):
        return
    yield Paragraph(
        "The claims are in our words. The papers state most of them loosely, so we fixed a rule "
        "for each, and applied it both to their printed values and to ours. The verdict is based "
        "on our values. PR and BR are the papers' two bootstrap tests, which the section Methods "
        "and provenance describes."
    )
    yield Listing(
        [("Claim", 6.4), ("Printed values", 4), ("Our values", 4), ("Verdict", 2.4)], rows, 4
    )
    yield Paragraph(
        f"{verdict_rule()} "
        f"A method holds its level if at most {_HOLDS:.0%} of its rates miss in the "
        f"direction that the claim concerns, and it fails if at least {_FAILS:.0%} do. Between "
        "these, a claim is supported in part. For the regression tables, we count in how many "
        "each bootstrap is the worst, and the claim is supported if the wild bootstrap is the "
        "worst in most of them. A table has little undercoverage if none of its coverages is "
        f"below {_LITTLE_UNDERCOVERAGE:.2f}. Uncommon means under {_UNCOMMON:.0%} of the values. "
        f"A verdict needs {ENOUGH_RUNS:,} runs a scenario.",
        "Our rules.",
    )
    if missing := len(_CLAIMS) - len(rows):
        yield Paragraph(f"This report lacks the tables for {counted(missing, 'further claim')}.")


def tally(tables: Sequence[TableResult]) -> str:
    """One sentence for the summary, or nothing if no claim can be judged."""
    verdicts = Counter(row[-1] for row in _checked(tables))
    if not (judged := verdicts[_SUPPORTED] + verdicts[_PARTLY] + verdicts[_UNSUPPORTED]):
        return ""
    partly = f", and {verdicts[_PARTLY]} more in part" if verdicts[_PARTLY] else ""
    return (
        f"We checked {judged} of the papers' claims, and our runs support "
        f"{verdicts[_SUPPORTED]}{partly}."
    )


def _checked(tables: Sequence[TableResult]) -> list[list[str]]:
    printed = [table for table in tables if table.stands_for_print]
    distinct = null_rates(printed)
    rows = []
    for claim in _CLAIMS:
        # The count of tables has to see those that repeat others, as the authors' did.
        whole = claim.concerns is _in_chapter_12
        rates = (rate for table in printed for rate in rates_of(table)) if whole else distinct
        ours = [
            rate for rate in rates if rate.table.family == claim.family and claim.concerns(rate)
        ]
        if ours:
            theirs, _ = claim.check([each for rate in ours if (each := rate.as_printed())])
            figure, verdict = claim.check(ours)
            enough = min(rate.runs for rate in ours) >= ENOUGH_RUNS
            rows.append([claim.text, theirs, figure, verdict if enough else "Too few runs"])
    return rows
