"""The covariates and the clusters' labels, which a table holds beside its responses and factors.

A reader leaves out the rows that lack one of them, makes its layout as ever, and has it `applied`.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from waldboot.analysis.means.clusters import ClusterLabels, disagreeing, first_rows, means_by
from waldboot.analysis.means.covariates import Covariate, adjusted
from waldboot.analysis.means.layout import Clusters, Layout, by_cell
from waldboot.analysis.means.options import Options
from waldboot.data.account import Reading, refusal
from waldboot.data.columns import Columns
from waldboot.data.review import review
from waldboot.errors import InputError
from waldboot.methods.arrays import Flags, Integers
from waldboot.presentation.wording import counted


@dataclass(frozen=True)
class SideColumns:
    """Without covariates or clusters it changes nothing."""

    columns: Columns
    covariates: Sequence[Covariate] = ()
    clusters: ClusterLabels | None = None

    @classmethod
    def read(cls, columns: Columns, options: Options | None) -> Self:
        if options is None or not (options.covariates or options.cluster is not None):
            return cls(columns)
        if columns.options.wide:
            raise InputError(
                "With --wide each column is a group, so none can hold covariates or clusters. Give "
                "the table a row for each case, and name its column of labels with --group."
            )
        covariates = [Covariate.read(columns, name) for name in options.covariates]
        names = [each.name for each in covariates]
        if twice := [name for name in names if names.count(name) > 1]:
            raise InputError(f"The covariate '{twice[0]}' is named twice.")
        clusters = None if options.cluster is None else ClusterLabels.read(columns, options.cluster)
        return cls(columns, covariates, clusters)

    @property
    def cluster_names(self) -> list[str]:
        return self.clusters.names if self.clusters else []

    @property
    def names(self) -> list[str]:
        """Of all the columns, which are then no responses unless they are named as such."""
        return [*(name for each in self.covariates for name in each.columns), *self.cluster_names]

    @property
    def complete(self) -> Flags:
        found = [~np.isnan(each.numbers) for each in self.covariates]
        found += [self.clusters.numbers >= 0] if self.clusters else []
        return np.all([np.ones(len(self.columns), dtype=bool), *found], axis=0)

    def review(
        self,
        used: Flags,
        numbers: Sequence[str],
        labels: Sequence[str],
        passed_over: Sequence[str] = (),
    ) -> Reading:
        """`data.review`, with these columns too."""
        reading = review(
            self.columns,
            np.flatnonzero(used),
            numbers=[*numbers, *(name for each in self.covariates for name in each.numeric)],
            labels=[*labels, *self.cluster_names],
            factors=[each.name for each in self.covariates if each.is_category],
            passed_over=passed_over,
        )
        reading.warnings += [
            f"The covariate '{each.name}' is missing in {counted(count, 'row')}, which cannot be "
            "used."
            for each in self.covariates
            if (count := int(np.isnan(each.numbers).sum()))
        ]
        return reading

    def refuse_other_roles(self, responses: Collection[str], factors: Collection[str]) -> None:
        """A response such as "after - before" may be made of a covariate."""
        for name in (each.name for each in self.covariates):
            if name in factors:
                raise InputError(
                    f"The covariate '{name}' is a factor too, and so is determined by the groups. "
                    "Name it as one or the other."
                )
            if name in responses:
                raise InputError(f"'{name}' cannot be both a response and a covariate.")
        if self.clusters and self.clusters.name in {*responses, *factors}:
            role = "a factor" if self.clusters.name in factors else "a response"
            raise InputError(f"'{self.clusters.name}' cannot name the clusters and be {role} too.")

    def refuse_changes(self, subjects: Integers, names: Sequence[str], reading: Reading) -> None:
        """That each subject, told apart by these `names`, keeps its cluster and its covariates."""
        advice = "A covariate has one value for each subject, such as that at the baseline."
        kept = [(each.name, each.numbers, advice) for each in self.covariates]
        if clusters := self.clusters:
            both = ",".join([*names, *clusters.names])
            advice = f"If each cluster numbers its subjects anew, pass --subject {both}."
            numbers = np.where(clusters.numbers < 0, np.nan, clusters.numbers)
            kept.insert(0, (clusters.name, numbers, advice))
        for name, values, advice in kept:
            if len(pairs := disagreeing(subjects, values)):
                first, other = map(self.columns.row_place, pairs[0].tolist())
                cause = f"'{name}' changes within a subject, from {first} to {other}. {advice}"
                raise refusal(cause, reading)

    def applied(self, layout: Layout, cells: Integers, subjects: Integers | None = None) -> Layout:
        """The layout of the clusters' means, adjusted for the covariates.

        `cells` has each row's cell, or −1 if it is not used. A cell's cases are its rows in their
        order, or else its `subjects` in the order of their numbers.
        """
        cases = np.where(cells < 0, -1, np.arange(len(cells)) if subjects is None else subjects)
        if self.clusters:
            self.clusters.refuse_spanning(cells, layout.between, layout.reading)
            layout = _of_clusters(layout, self.clusters, first_rows(cases), cells)
            cases = np.where(cells < 0, -1, self.clusters.numbers)
        return self._adjusted(layout, cells, cases) if self.covariates else layout

    def _adjusted(self, layout: Layout, cells: Integers, cases: Integers) -> Layout:
        """`cases` numbers each row's case, whose covariates are the means of its rows'."""
        rows, firsts = np.flatnonzero(cases >= 0), first_rows(cases)
        terms, coded = [], []
        for covariate in self.covariates:
            levels, columns = covariate.coded(rows)
            terms += [(covariate.name, level) for level in levels]
            coded.append(columns)
        values = by_cell(means_by(cases[rows], np.vstack(coded)), cells[firsts], len(layout.cells))
        in_order = firsts[np.argsort(cells[firsts], kind="stable")]
        return adjusted(layout, terms, values, lambda case: self._case(layout, int(in_order[case])))

    def _case(self, layout: Layout, row: int) -> str:
        """The case that has this row, in words."""
        if self.clusters:
            return f"cluster {self.clusters.label(row)}"
        place = self.columns.row_place(row)
        return f"the subject in {place}" if layout.within else place


def _of_clusters(
    layout: Layout, labels: ClusterLabels, firsts: Integers, cells: Integers
) -> Layout:
    """`firsts` has a row of each case."""
    owners, places = labels.numbers[firsts], cells[firsts]
    means = [means_by(owners[places == cell], x) for cell, x in enumerate(layout.values)]
    for cell, each in zip(layout.cells, means, strict=True):
        if each.shape[-1] < 2:
            whose = f"Group '{cell}' has" if len(means) > 1 else "The data have"
            raise refusal(
                f"{whose} only 1 cluster of '{labels.name}', but at least 2 are needed: a single "
                "cluster's own effect cannot be told from that of its group.",
                layout.reading,
            )
    sizes = np.unique(labels.numbers[cells >= 0], return_counts=True)[1]
    return replace(layout, values=means, clusters=Clusters(labels.name, sizes, len(firsts)))
