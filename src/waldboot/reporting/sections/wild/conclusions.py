"""Which procedures pass the worst-case check, and the conclusions of the paper's Section 8.3."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from waldboot.methods.wild.procedures import PROCEDURES, Procedure
from waldboot.presentation.wording import listed
from waldboot.reporting.sections.blocks import Block, Heading, Listing, Paragraph
from waldboot.reporting.sections.wild.points import SURVIVORS
from waldboot.reporting.tables.rates import grouped
from waldboot.reporting.tables.results import CellRecord
from waldboot.simulation.families.wild_size.designs import ALPHAS

PRINTED_SIZES = (10, 20, 30)

_TESTS = {code: procedure.simplest for code, procedure in PROCEDURES.items()}


@dataclass(frozen=True)
class Setting:
    """A cell of `wild_worst_case`, with its columns by procedure. A level goes by its digits."""

    cell: CellRecord
    values: dict[str, dict[str, float]]

    @property
    def n(self) -> int:
        return self.cell.parameters["n"]

    @property
    def is_printed(self) -> bool:
        """Whether the paper has this setting."""
        whole = len(self.values) == len(PROCEDURES) and self.cell.parameters["max_k"] == 5
        return whole and self.n in PRINTED_SIZES

    def having(self, column: str) -> list[str]:
        """The procedures for which a column is not zero."""
        return [code for code, own in self.values.items() if own[column]]

    def passing(self, level: str, *, strictly: bool = False) -> list[str]:
        """`strictly` strikes out a procedure if the same test failed under another code."""
        passed = self.having(f"passes{level}")
        failed = {_TESTS[code] for code in self.values.keys() - passed if strictly}
        return [code for code in passed if _TESTS[code] not in failed]

    def least_theta(self, code: str) -> str:
        """Under any code that makes the same test."""
        same = [each for each in self.values if _TESTS[each] == _TESTS[code]]
        return f"{min(self.values[each]['least_theta'] for each in same):.3f}"

    def outcome(self, code: str, level: str) -> str:
        word = "struck out" if self.values[code][f"passes{level}"] else "fails"
        if code in self.passing(level, strictly=True):
            word = "passes"
        return f"{self.values[code][f'rate{level}']:.3f}, {word}"


def equivalent(codes: Iterable[str]) -> list[list[str]]:
    """Grouped by the paper's equivalences. A group shares one search."""
    return list(grouped(codes, lambda code: PROCEDURES[code].representative).values())


def throughout(settings: Sequence[Setting], *levels: str, strictly: bool) -> str:
    """Names the procedures that pass in every setting, with equivalent ones joined by =."""
    lists = [set(s.passing(level, strictly=strictly)) for s in settings for level in levels]
    codes = [code for code in PROCEDURES if all(code in each for each in lists)]
    return listed(map(" = ".join, equivalent(codes)), 12) if codes else "none"


def blocks(settings: Sequence[Setting]) -> Iterator[Block]:
    """Nothing, unless the settings are those of the paper."""
    settings = sorted((each for each in settings if each.is_printed), key=lambda each: each.n)
    if tuple(each.n for each in settings) != PRINTED_SIZES:
        return
    yield Heading("Their conclusions beside ours")
    yield Listing([("In the paper", 1), ("Here", 1)], list(_conclusions(settings)), text_columns=2)
    yield Paragraph(
        "The two procedures that passed the paper's check at the 5% level have these rates in "
        "their worst cases."
    )
    yield Listing(
        [("Procedure", 3), ("n", 1), ("In the paper", 2), ("Here", 2.4), ("Least ϑ here", 2)],
        [
            [
                code,
                str(each.n),
                f"{printed:.3f}",
                each.outcome(code, "05"),
                each.least_theta(code),
            ]
            for code, rates in SURVIVORS.items()
            for each, printed in zip(settings, rates, strict=True)
        ],
    )


def _conclusions(settings: Sequence[Setting]) -> Iterator[tuple[str, str]]:
    def everywhere(*levels: str) -> str:
        found, left = (throughout(settings, *levels, strictly=each) for each in (False, True))
        return f"Passing: {found}." + f" After striking out: {left}." * (left != found)

    def by_level(count: Callable[[Setting, str], object]) -> str:
        counts = (listed(str(count(each, level)) for each in settings) for level in ALPHAS)
        return "For n = 10, 20 and 30: {} at 0.05, and {} at 0.1.".format(*counts)

    yield "No procedure passes for every n at both levels.", everywhere(*ALPHAS)
    yield f"At 0.05, {listed(SURVIVORS)} pass for every n.", everywhere("05")
    yield "At 0.1, no procedure passes for every n.", everywhere("10")
    yield (
        "Most procedures that pass use HC3 or HC3R.",
        _share(settings, lambda each: each.covariance.kind == 3),
    )
    yield (
        "Most use Mammen's multipliers.",
        _share(settings, lambda each: each.law == "mammen"),
    )
    yield (
        "For n = 20 and 30, they typically use a sandwich covariance with restricted residuals.",
        _share(settings[1:], lambda each: each.covariance.restricted and each.covariance.kind >= 0),
    )
    yield "Most procedures fail through a ϑ below α.", by_level(_size_one)
    yield (
        "More procedures need the second search as n grows, and fewer at 0.1 than at 0.05.",
        by_level(lambda setting, level: len(setting.having(f"searched{level}"))),
    )


def _size_one(setting: Setting, level: str) -> int:
    return sum(
        own[f"theta{level}"] < ALPHAS[level] and not own[f"searched{level}"]
        for own in setting.values.values()
    )


def _share(settings: Sequence[Setting], holds: Callable[[Procedure], bool]) -> str:
    passes = [code for each in settings for level in ALPHAS for code in each.passing(level)]
    count = sum(holds(PROCEDURES[code]) for code in passes)
    return f"{count} of the {len(passes)} passes, counting each n and level."
