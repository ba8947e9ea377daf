"""The form of a family's tables: its columns in the CSV file, and what people read for them."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from waldboot.presentation.markup import Phrase
from waldboot.presentation.wording import capitalized

Line = tuple[dict[str, str], dict[str, str]]
"""A row that each cell fills: its own scenario columns, and the measure under each label."""

_NUMBER = re.compile(r"-?\d+(\.\d+)?(e[-+]?\d+)?")
_ITEM = re.compile(r"[^\[\] ]+")  # of a list, which may hold lists in brackets
_LETTERS = (
    "αalpha βbeta γgamma δdelta εepsilon ηeta θtheta κkappa λlambda μmu νnu ξxi ρrho σsigma τtau "
    "φphi ψpsi ωomega"
)
_GREEK = {pair[1:]: pair[0] for pair in _LETTERS.split()}


@dataclass(frozen=True)
class Form:
    """A label is the name of a column in the CSV file.

    Attributes
    ----------
    parameters, labels
        The parameters that always get a column, and the labels of those that go by another name.
        A label that ends in # stands for one column a group. A plugin's family lists none, and
        shows them all.
    lines
        The rows that a cell fills, or a function of the cell that gives them.
    legend
        What the numbers are, for a note beneath the table.
    unprinted, hidden
        Parameters that get a column only in a table that varies them, and those that never do.
    method_names, method_column
        A method goes by the scenario's `method_column` if there is one, and else by its statistic.
    rivals
        Whether the methods serve one purpose, so that a user could choose among them.
    headings, values
        The words for a label, where `heading` cannot guess them, and for the values under it.
    lists
        The labels under which a value is a list of names.
    instead
        From a cell to what is shown for those of its parameters that do not apply.
    """

    name: str
    parameters: str
    lines: Sequence[Line] | Callable[[Any], Sequence[Line]]
    legend: str = ""
    labels: Mapping[str, str] = field(default_factory=dict)
    unprinted: Sequence[str] = ()
    hidden: Sequence[str] = ()
    method_names: Mapping[str, str] = field(default_factory=dict)
    method_column: str = "method"
    rivals: bool = True
    headings: Mapping[str, str] = field(default_factory=dict)
    values: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    lists: Sequence[str] = ("distribution",)
    instead: Callable[[Any], Mapping[str, str]] = lambda cell: {}

    def reworded(self, headers: Mapping[str, str]) -> Self:
        """With a plugin's words for its family, parameters, measures, tests and laws."""
        laws = {key: {**self.values.get(key, {}), **headers} for key in ("distribution", "errors")}
        return replace(
            self,
            name=headers.get(self.name, self.name),
            method_names={**self.method_names, **headers},
            headings={**self.headings, **headers},
            values={**self.values, **laws},
        )

    def method_name(self, label: str) -> str:
        """Numbered columns, such as rho12 and rho13, may share a name."""
        names = self.method_names
        return names.get(label) or names.get(label.rstrip("0123456789"), label)

    def heading(self, label: str) -> str:
        """A symbol such as n₁ or ψ, or else words that start with a capital."""
        if label in self.headings:
            return self.headings[label]
        stem = label.rstrip("0123456789")
        letter, number = _GREEK.get(stem, stem), label.removeprefix(stem)
        if label not in self.method_names and re.fullmatch("[A-Za-zα-ω]", letter):
            return Phrase(f"${letter}_{{{number}}}$" if number else f"${letter}$")
        words = self.method_names.get(label, label.replace("_", " "))
        return capitalized(words)

    def words(self, label: str, text: str) -> str:
        """A value as people read it, from its `text` in the CSV file, where spaces part a list."""
        named = {"true": "yes", "false": "no", **self.values.get(label, {})}
        if label == self.method_column:
            named |= self.method_names
        is_list = label in self.lists or all(map(_NUMBER.fullmatch, _ITEM.findall(text)))
        if not (text and is_list):
            return named.get(text, text)

        def worded(item: re.Match[str]) -> str:
            return named.get(item[0], _number(item[0]))

        return ", ".join(_ITEM.sub(worded, each) for each in text.split())


def as_text(value: Any) -> str:
    """A parameter as the CSV files spell it, and the published ones too."""
    if isinstance(value, list | tuple):
        return " ".join(
            f"[{as_text(x)}]" if isinstance(x, list | tuple) else as_text(x) for x in value
        )
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "" if value is None else str(value)


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text.replace("−", "-")))


def _number(text: str) -> str:
    """With a real minus sign. A computed one, such as 1/√10, is cut to six digits."""
    if not is_number(text):
        return text
    return (f"{float(text):g}" if re.search(r"\.\d{13}", text) else text).replace("-", "−")
