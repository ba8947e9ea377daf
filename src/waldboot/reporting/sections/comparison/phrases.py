"""What the parts of the section say alike."""

from collections.abc import Callable, Iterable

from waldboot.presentation.wording import listed
from waldboot.reporting.comparison.evidence import Evidence, Parameters, in_words, is_wide, law_of
from waldboot.reporting.comparison.ranking import Score

STANDINGS = {"holds": "keeps its level", "conservative": "is conservative", "liberal": "is liberal"}

_SMALL, _LARGE = 20, 50  # rows in the smallest group
_KINDS: dict[str, Callable[[Parameters], bool]] = {
    "normal data": lambda each: law_of(each) == "normal",
    "symmetric data that are not normal": lambda each: law_of(each) == "symmetric",
    "skewed data": lambda each: law_of(each) == "skewed",
    "a single response": lambda each: each["m"] == 1,
    "more rows than responses in every group": lambda each: not is_wide(each),
    "no more rows than responses in some group": is_wide,
    f"a group of under {_SMALL} rows": lambda each: min(each["sizes"]) < _SMALL,
    f"at least {_LARGE} rows in every group": lambda each: min(each["sizes"]) >= _LARGE,
}
_FEWEST = 5  # scenarios that make a kind worth a finding


def kinds(evidence: Evidence) -> dict[str, Evidence]:
    """The kinds of scenario that have enough members, but not all. Each name follows "with"."""
    parts = {name: evidence.where(holds) for name, holds in _KINDS.items()}
    return {name: part for name, part in parts.items() if _FEWEST <= part.nulls < evidence.nulls}


def name(evidence: Evidence, test: str) -> str:
    """A title for running text, where "MATS, wild" would read as two tests."""
    first, comma, rest = evidence.title(test).partition(", ")
    return f"{first} ({rest})" if comma else first


def names(evidence: Evidence, scores: Iterable[Score]) -> str:
    return listed((name(evidence, score.test) for score in scores), most=30)


def where(evidence: Evidence, place: int | None) -> str:
    """A scenario's number in its table, and its data."""
    return (
        "" if place is None else f"{place + 1} ({in_words(evidence.table.cells[place].parameters)})"
    )


def more_or_less(gap: float) -> str:
    """To be followed by the test that it is compared with."""
    if abs(gap) < 0.0005:
        return "the same as that of"
    return f"{abs(gap):.3f} {'above' if gap > 0 else 'below'} that of"
