"""How people are shown a result: in which order, and what waits until they ask for the details."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from waldboot.analysis.result.content import Content


@dataclass(frozen=True)
class Brief:
    """The short form of a result.

    Attributes
    ----------
    left_out
        The facts, tables, notes and warnings that it does without.
    tests
        The tests and the methods that it keeps, in every table that has a row for each.
    """

    left_out: Collection[str]
    tests: Collection[str]

    def of(self, content: Content) -> Content:
        tables = {k: table for k, table in content.tables.items() if k not in self.left_out}
        return replace(
            content,
            facts={k: value for k, value in content.facts.items() if k not in self.left_out},
            tables={name: self._rows(table) for name, table in tables.items()},
            not_run={name: why for name, why in content.not_run.items() if name in self.tests},
            notes=self.kept(content.notes),
            warnings=self.kept(content.warnings),
        )

    def kept(self, sentences: Sequence[str]) -> list[str]:
        return [each for each in sentences if each not in self.left_out]

    def _rows(self, table: pd.DataFrame) -> pd.DataFrame:
        """A column that names one response or one method throughout says nothing new."""
        for column in {"test", "method"} & set(table):
            table = table[table[column].isin(self.tests)]
        if "response" in table and table["response"].nunique() == 1:
            table = table.drop(columns="response")
        return table


@dataclass(frozen=True)
class View:
    """`order` has, by the name of a table or of a dict, the positions of its rows as shown."""

    brief: Brief | None = None
    order: Mapping[str, Sequence[int]] = field(default_factory=dict)

    def of(self, content: Content, details: bool) -> Content:
        facts, tables = dict(content.facts), dict(content.tables)
        for name, positions in self.order.items():
            if name in tables:
                tables[name] = tables[name].iloc[list(positions)]
            elif name in facts:
                items = list(facts[name].items())
                facts[name] = dict(items[each] for each in positions)
        # A result keeps this line apart, so that its `answer` ends with the methods, as released.
        answer = list(content.answer)
        if sentence := facts.pop("results_sentence", None):
            answer.append(f"For a results section: {sentence}")
        content = replace(content, facts=facts, tables=tables, answer=answer)
        return content if details or self.brief is None else self.brief.of(content)
