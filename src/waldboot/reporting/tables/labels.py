"""The columns of a table that say what each row is: as printed, or in words for any other table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Self

from waldboot.presentation import markup
from waldboot.presentation.markup import Phrase, Words
from waldboot.presentation.tables import Column
from waldboot.reporting.tables.results import ResultRow
from waldboot.study.forms.form import Form, is_number
from waldboot.study.published import PrintedLayout

Scenario = dict[str, str]

_OF_A_GROUP = re.compile(r"(n|sigma|delta|mu|sd|var)\d+")
_MOST_SPELT_OUT = 4


@dataclass(frozen=True)
class Labels:
    """`rows` has the texts of each row, and `sparse` has them with blanks for those that repeat.

    `constants` names what is the same in all rows.
    """

    columns: list[Column]
    rows: list[list[str]]
    sparse: list[list[str]]
    starts_block: list[bool]
    constants: Words = ""

    def first(self, count: int) -> Self:
        rows, sparse, starts = self.rows[:count], self.sparse[:count], self.starts_block[:count]
        return replace(self, rows=rows, sparse=sparse, starts_block=starts)


def as_printed(layout: PrintedLayout, results: Sequence[ResultRow]) -> Labels:
    texts = [layout.labels_of(each.scenario) for each in results]
    once = [label.once for label in layout.labels]
    held = [[text for text, blanks in zip(row, once, strict=True) if blanks] for row in texts]
    new = _changes(held)
    sparse = [
        [text if fresh or not blanks else "" for text, blanks in zip(row, once, strict=True)]
        for row, fresh in zip(texts, new, strict=True)
    ]
    headings = [Phrase(label.heading) for label in layout.labels]
    starts = _blocks(held if any(once) else [each.cell for each in results])
    return Labels(_columns(headings, texts), texts, sparse, starts)


def in_words(form: Form, scenarios: Sequence[Scenario]) -> Labels:
    """The parameter that changes least often from row to row comes first."""
    found = [
        (_heading(form, stem, names), [_text(form, names, each) for each in scenarios])
        for stem, names in _parameters(form, scenarios[0])
    ]
    varying = [(heading, texts) for heading, texts in found if len(set(texts)) > 1]
    varying.sort(key=lambda column: sum(_changes(column[1])))
    constants = [(heading, texts[0]) for heading, texts in found if len(set(texts)) == 1]
    texts = [[own[place] for _, own in varying] for place in range(len(scenarios))]
    sparse = list(map(_without_repeats, texts, [[], *texts]))
    return Labels(
        _columns([heading for heading, _ in varying], texts),
        texts,
        sparse,
        _blocks([row[:1] for row in texts]),
        markup.joined("; ", (_equation(*each) for each in constants if each[1])),
    )


def _without_repeats(row: list[str], above: list[str]) -> list[str]:
    """Blank up to the first label that differs from the one above, unless none does."""
    shared = next((place for place, text in enumerate(above) if text != row[place]), 0)
    return [""] * shared + row[shared:]


def _parameters(form: Form, scenario: Scenario) -> list[tuple[str, list[str]]]:
    """Each with its columns in the CSV file. A built-in family may have one for each group."""

    def stem(label: str) -> str:
        return match[1] if form.parameters and (match := _OF_A_GROUP.fullmatch(label)) else label

    return [(name, list(labels)) for name, labels in groupby(scenario, stem)]


def _heading(form: Form, stem: str, labels: list[str]) -> str:
    whole = form.heading(stem)
    if labels == [stem] or not isinstance(whole, Phrase):
        return whole
    symbols = [f"{whole.strip('$')}_{{{label.removeprefix(stem)}}}" for label in labels]
    if len(symbols) > _MOST_SPELT_OUT:
        return Phrase(f"${symbols[0]}$ to ${symbols[-1]}$")
    return Phrase(f"${', '.join(symbols)}$")


def _text(form: Form, labels: list[str], scenario: Scenario) -> str:
    return ", ".join(filter(None, (form.words(label, scenario[label]) for label in labels)))


def _equation(heading: str, text: str) -> Words:
    return heading, "\xa0=\xa0" if isinstance(heading, Phrase) else ": ", text


def _columns(headings: Sequence[str], texts: list[list[str]]) -> list[Column]:
    return [
        Column(heading, numeric=all(is_number(row[place]) for row in texts))
        for place, heading in enumerate(headings)
    ]


def _changes(keys: Sequence[object]) -> list[bool]:
    return [not place or key != keys[place - 1] for place, key in enumerate(keys)]


def _blocks(keys: Sequence[object]) -> list[bool]:
    """Where a stretch of equal keys starts, unless most rows would then stand alone."""
    starts = _changes(keys)
    spaced = 2 * sum(starts) <= len(starts)
    return [spaced and start and place > 0 for place, start in enumerate(starts)]
