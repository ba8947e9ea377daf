"""A layout's cells as the catalogue's tests take them.

Each batch has an origin of its own and a power of two for its unit, so that any magnitude works.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from waldboot.analysis.means import magnitudes
from waldboot.analysis.means.layout import Factor, shape
from waldboot.analysis.means.plan import Effect, Plan
from waldboot.analysis.numerics import binary_unit
from waldboot.methods import resampling
from waldboot.methods.arrays import Array, Integers
from waldboot.methods.groups import catalogue
from waldboot.methods.groups.batch import Batch
from waldboot.methods.resampler import named_stream

_MANY_RESPONSES = 1000  # past which they are rotated into fewer
_MOST_IN_FLOAT64 = 1000  # responses
_KEY_DECIMALS = 9  # keys that agree so far are tied, whatever rounding did to them


class Batches:
    """Random numbers are dealt out by position, so the order of a batch decides its digits."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._layout = plan, plan.layout
        self._of_effect: Batch | None = None

    def of(self, name: str, effect: Effect) -> Batch:
        """What the test of that name is computed on."""
        plain = self._plan.options.dispersion_name == "identity"
        narrow = plain and catalogue.find(name).follows_choices
        return self._narrow if narrow else self.whole(name, effect)

    def whole(self, name: str, effect: Effect) -> Batch:
        """The same with all responses, as a population to draw from."""
        entry = catalogue.find(name)
        if self._layout.covariates or (entry.general and self._plan.options.command.by_formula):
            return self.by_label(effect)
        own_units = magnitudes.wants_own_units(entry, self._plan)
        if entry.follows_choices or name in self._plan.usual:
            return self._as_given_in_own_units if own_units else self.as_given
        return self.unit_free if name == "recommended" or own_units else self._unlabelled

    def by_label(self, effect: Effect) -> Batch:
        """With sorted levels and rows, and each response in its own unit.

        Only the latest effect's is kept, with the work that its tests share.
        """
        plan, tested = self._plan, effect.hypothesis
        if self._of_effect is None or self._of_effect.hypothesis is not tested:
            resampler = plan.options.settings.resampler()
            samples, covariates = self._sorted
            self._of_effect = Batch(
                samples, [], plan.conventions, resampler, hypothesis=tested, covariates=covariates
            )
        return self._of_effect

    def of_contrasts(self, weights: Array) -> tuple[Batch, Array, Array]:
        """For weights (contrasts, cells, visits): a batch, and the weights in its order.

        Last come the units of the batch's estimates, (responses, contrasts).
        """
        layout, scales = self._layout, binary_unit(weights.reshape(len(weights), -1))
        weights = weights / scales[:, None, None]
        if layout.one_way and not layout.covariates:
            groups, _ = self.natural_order
            return self.unit_free, weights[:, groups], layout.units * scales
        weights = weights[:, _by_levels(layout.between)][..., _by_levels(layout.within)]
        units = binary_unit(layout.by_response())[:, None] * scales
        return self.by_label(self._plan.effects[0]), weights, units

    @cached_property
    def as_given(self) -> Batch:
        """With the reference group last."""
        order = self._plan.order
        return self._batch(order, [self._layout.values[each] for each in order], self._layout.unit)

    @cached_property
    def unit_free(self) -> Batch:
        """In `natural_order`, with each response in its own unit.

        Very many responses are resampled in float32, as in the simulations, which halves the time.
        """
        batch = self._in_natural_order(self._layout.units)
        many = len(self._layout.responses) > _MOST_IN_FLOAT64
        return replace(batch, precision=np.float32) if many else batch

    @cached_property
    def natural_order(self) -> tuple[list[int], list[Integers]]:
        """Orders of the groups and of their rows that follow from the values alone.

        In these orders a seed gives the same p-value however the groups are named, the rows sorted
        or the responses scaled.
        """
        scaled = [(each - each[:, :1]) / self._layout.units for each in self._layout.values]
        variances = np.array([each.var(axis=-1) for each in scaled])
        total = np.where(variances.any(axis=0), variances.sum(axis=0), 1)
        firsts = np.array([each[:, 0] for each in self._layout.values])
        offsets = (firsts - firsts[0]) / self._layout.units.T
        means = offsets + [each.mean(axis=-1) for each in scaled]
        means = (means - means.mean(axis=0)) / np.sqrt(total)
        keys = [*_keys(means.T), *_keys((variances / total).T), np.array(self._layout.sizes)]
        rows: list[Integers] = []
        for each in scaled:
            each -= each.mean(axis=-1, keepdims=True)
            each /= np.sqrt(total)[:, None]
            rows.append(np.lexsort(_keys(each)))
        return np.lexsort(keys).tolist(), rows

    @cached_property
    def _sorted(self) -> tuple[list[Array], list[Array] | None]:
        """The values as they were measured, and any covariates."""
        layout, whole = self._layout, self._layout.by_response()
        unit, origin = binary_unit(whole)[:, None, None], np.median(whole, axis=-1)[:, None, None]
        visits, adjusting = _by_levels(layout.within), layout.covariates
        samples, covariates = [], []
        for cell in _by_levels(layout.between):
            measured = (adjusting.unadjusted if adjusting else layout.values)[cell]
            values = measured.reshape(len(whole), len(visits), -1)
            values = ((values[:, visits] - origin) / unit).reshape(-1, values.shape[-1])
            design = adjusting.design[cell] if adjusting else values[:0]
            order = np.lexsort(np.vstack([design, values]))
            samples.append(np.ascontiguousarray(values[:, order]))
            covariates.append(design[:, order])
        return samples, covariates if adjusting else None

    @cached_property
    def _counts(self) -> list[resampling.Weights]:
        """For the papers' tests. A formula has those only on request: they may move no draw."""
        options, sizes = self._plan.options, self._layout.sizes
        if not options.command.by_formula:
            return [options.settings.weights(resampling.counts, n) for n in sizes]
        stream = named_stream(options.settings.resampler(), "Rajapaksha and Olive")
        return [stream.counts(n, options.settings.n_resamples, np.float64) for n in sizes]

    @cached_property
    def _as_given_in_own_units(self) -> Batch:
        order, layout = self._plan.order, self._layout
        return self._batch(order, [layout.values[each] for each in order], layout.units)

    @cached_property
    def _unlabelled(self) -> Batch:
        return self._in_natural_order(self._layout.unit)

    @cached_property
    def _narrow(self) -> Batch:
        """Very many responses, rotated into as many as there are rows.

        That keeps every Euclidean distance between means, and so the tests with C = I, while the
        resampled means take a small part of the memory.
        """
        batch, options = self.as_given, self._plan.options
        many = len(self._layout.responses) > max(sum(self._layout.sizes), _MANY_RESPONSES)
        if not many or not options.of_means:
            return batch
        basis = np.linalg.qr(np.concatenate(batch.samples, axis=-1)).Q
        return replace(batch, samples=[basis.T @ each for each in batch.samples])

    def _in_natural_order(self, unit: Array | float) -> Batch:
        groups, rows = self.natural_order
        values = [self._layout.values[each].take(rows[each], axis=-1) for each in groups]
        return self._batch(groups, values, unit)

    def _batch(self, order: list[int], values: list[Array], unit: Array | float) -> Batch:
        plan = self._plan
        first = magnitudes.origin(self._layout, values[-1][:, :1])
        origin = first if plan.null is None else plan.null[:, None]
        return Batch(
            [(each - origin) / unit for each in values],
            [self._counts[group] for group in order],
            plan.conventions,
            plan.options.settings.resampler(),
        )


def _by_levels(factors: Sequence[Factor]) -> Integers:
    """The places of the combinations, in the order that sorting each factor's levels gives."""
    places = np.arange(math.prod(shape(factors))).reshape(shape(factors))
    return places[np.ix_(*(np.argsort(factor.levels) for factor in factors))].ravel()


def _keys(columns: Array) -> list[Array]:
    """To sort the columns by. The last decides first, and no change of sign alters it."""
    weights = np.sqrt(np.arange(2, len(columns) + 2))
    lengths = np.einsum("mn,mn->n", columns, columns)
    return [each.round(_KEY_DECIMALS) for each in (weights @ columns, lengths)]
