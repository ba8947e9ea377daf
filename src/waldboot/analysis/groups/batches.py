"""A user's groups as the catalogue's tests take them.

Each batch has an origin of its own and a power of two for its unit, so that any magnitude works.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from waldboot.analysis.groups.checking import Plan
from waldboot.methods import resampling
from waldboot.methods.arrays import Array, Integers
from waldboot.methods.groups import catalogue
from waldboot.methods.groups.batch import Batch
from waldboot.methods.groups.locations import Mean

_MANY_RESPONSES = 1000
_MOST_IN_FLOAT64 = 1000  # responses
_KEY_DECIMALS = 9  # keys that agree so far are tied, whatever rounding did to them


class Batches:
    def __init__(self, plan: Plan) -> None:
        self._plan, self._samples = plan, plan.samples
        settings = plan.choices.settings
        self._counts = [settings.weights(resampling.counts, n) for n in plan.samples.sizes]

    def of(self, name: str) -> Batch:
        """What the test of that name is computed on."""
        if catalogue.find(name).follows_choices:
            return self._narrow
        if name in self._plan.choices.usual_tests:
            return self.as_given
        return self.unit_free if name == "recommended" else self._unlabelled

    @cached_property
    def as_given(self) -> Batch:
        """With the reference group last."""
        order = self._plan.order
        return self._batch(
            order, [self._samples.values[each] for each in order], self._samples.unit
        )

    @cached_property
    def unit_free(self) -> Batch:
        """In `natural_order`, with each response in its own unit.

        Very many responses are resampled in float32, as in the simulations, which halves the time.
        """
        batch = self._in_natural_order(self._samples.units)
        many = len(self._samples.responses) > _MOST_IN_FLOAT64
        return replace(batch, precision=np.float32) if many else batch

    @cached_property
    def natural_order(self) -> tuple[list[int], list[Integers]]:
        """Orders of the groups and of their rows that follow from the values alone.

        Random numbers are dealt out by position. In these orders a seed gives the same p-value
        however the groups are named, the rows sorted or the responses scaled.
        """
        scaled = [(each - each[:, :1]) / self._samples.units for each in self._samples.values]
        variances = np.array([each.var(axis=-1) for each in scaled])
        total = np.where(variances.any(axis=0), variances.sum(axis=0), 1)
        firsts = np.array([each[:, 0] for each in self._samples.values])
        means = (firsts - firsts[0]) / self._samples.units.T + [
            each.mean(axis=-1) for each in scaled
        ]
        means = (means - means.mean(axis=0)) / np.sqrt(total)
        keys = [*_keys(means.T), *_keys((variances / total).T), np.array(self._samples.sizes)]
        rows: list[Integers] = []
        for each in scaled:
            each -= each.mean(axis=-1, keepdims=True)
            each /= np.sqrt(total)[:, None]
            rows.append(np.lexsort(_keys(each)))
        return np.lexsort(keys).tolist(), rows

    @cached_property
    def _unlabelled(self) -> Batch:
        return self._in_natural_order(self._samples.unit)

    @cached_property
    def _narrow(self) -> Batch:
        """Very many responses, rotated into as many as there are rows.

        That keeps every Euclidean distance between means, and so the tests with C = I, while the
        resampled means take a small part of the memory.
        """
        batch, choices = self.as_given, self._plan.choices
        many = len(self._samples.responses) > max(sum(self._samples.sizes), _MANY_RESPONSES)
        if not many or choices.location != Mean() or choices.dispersion_name != "identity":
            return batch
        basis = np.linalg.qr(np.concatenate(batch.samples, axis=-1)).Q
        return replace(batch, samples=[basis.T @ each for each in batch.samples])

    def _in_natural_order(self, unit: Array | float) -> Batch:
        groups, rows = self.natural_order
        values = [self._samples.values[each].take(rows[each], axis=-1) for each in groups]
        return self._batch(groups, values, unit)

    def _batch(self, order: list[int], values: list[Array], unit: Array | float) -> Batch:
        plan = self._plan
        origin = values[-1][:, :1] if plan.null is None else plan.null[:, None]
        return Batch(
            [(each - origin) / unit for each in values],
            [self._counts[group] for group in order],
            plan.conventions,
            plan.choices.settings.resampler(),
        )


def _keys(columns: Array) -> list[Array]:
    """To sort the columns by. The last decides first, and no change of sign alters it."""
    weights = np.sqrt(np.arange(2, len(columns) + 2))
    lengths = np.einsum("mn,mn->n", columns, columns)
    return [each.round(_KEY_DECIMALS) for each in (weights @ columns, lengths)]
