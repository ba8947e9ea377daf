"""Contrasts as products of a few rows of weights on the groups and a few on the visits.

A product's estimate and variance then follow from one combination of each subject's visits.
"""

from dataclasses import dataclass

import numpy as np

from waldboot.methods.arrays import Array, Integers

_DECIMALS = 12  # rows of weights that agree so far are the same


@dataclass(frozen=True, eq=False)
class Contrasts:
    """Make it with `of`.

    Attributes
    ----------
    weights
        Of shape (contrasts, groups, visits). Every response gets every contrast.
    between, within
        The distinct rows, (a, groups) and (c, visits).
    places
        Which of the c × a products each contrast is.
    """

    weights: Array
    between: Array
    within: Array
    places: Integers
    responses: int

    @classmethod
    def of(cls, weights: Array, columns: int) -> "Contrasts":
        every, visits = np.arange(len(weights)), weights.shape[-1]
        group, visit = np.divmod(np.abs(weights).reshape(len(weights), -1).argmax(axis=1), visits)
        between = weights[every, :, visit]
        within: Array = weights[every, group] / weights[every, group, visit][:, None]
        if not np.allclose(between[:, :, None] * within[:, None], weights):
            raise ValueError("a contrast must be a product of weights on groups and on visits")
        (between, a), (within, c) = _distinct(between), _distinct(within)
        return cls(weights, between, within, c * len(between) + a, columns // visits)

    def of_visits(self, values: Array) -> Array:
        """(..., responses × visits, n) to (..., responses × c, n)."""
        by_response = values.reshape(*values.shape[:-2], self.responses, -1, values.shape[-1])
        return (self.within @ by_response).reshape(*values.shape[:-2], -1, values.shape[-1])

    @property
    def columns(self) -> int:
        """How many `of_visits` gives."""
        return self.responses * len(self.within)

    def chosen(self, products: Array) -> Array:
        """(..., responses × c, a, B) to (..., responses, contrasts, B)."""
        by_response = products.reshape(*products.shape[:-3], self.responses, -1, products.shape[-1])
        return by_response.take(self.places, axis=-2)

    def extremes(self, estimates: Array, variances: Array) -> Array:
        """The largest t and the largest −t, (2, ..., B), from arrays such as `chosen` takes."""
        t = self.chosen(estimates)
        t /= np.sqrt(np.maximum(self.chosen(variances), np.finfo(t.dtype).tiny))
        return np.stack([t.max(axis=(-3, -2)), -t.min(axis=(-3, -2))])


def _distinct(rows: Array) -> tuple[Array, Integers]:
    """The different rows, and each row's place among them."""
    keys = (rows / np.abs(rows).max()).round(_DECIMALS) + 0.0
    _, first, places = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    return rows[first], places
