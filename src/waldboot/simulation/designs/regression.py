"""The regression y = xᵀβ + error of two families, where β is k + 1 ones and then zeros."""

from collections.abc import Sequence
from typing import Annotated, Any, Self

import numpy as np
from pydantic import model_validator

from waldboot.methods.arrays import Array
from waldboot.simulation.designs.columns import numbered_columns
from waldboot.simulation.designs.error_laws import ERROR_LAWS
from waldboot.simulation.engine.cell import BuiltInCell, Columns, OneRun
from waldboot.simulation.engine.parameters import Count, Probability, Whole, one_of


class RegressionDesign(BuiltInCell):
    n: Count
    """The number of cases."""
    p: Count
    """The number of coefficients, the constant included."""
    k: Whole = 1
    """The number of predictors with slope 1, at most p − 2."""
    errors: Annotated[str, one_of(ERROR_LAWS)] = "normal"
    """`normal`, `t3`, `exponential` (Exp(1) − 1), `uniform` (on ±1) or `mixture`
    (0.9 N(0, 1) + 0.1 N(0, 100))."""
    alpha: Probability = 0.05
    """The nominal level."""

    @model_validator(mode="after")
    def _check_design(self) -> Self:
        n, p, k = self.n, self.p, self.k
        if k > p - 2:
            raise ValueError(
                f"{k = } leaves no zero coefficient to test: it needs p ≥ k + 2, {p = }"
            )
        if n <= p:
            raise ValueError(f"{n = } must exceed {p = }")
        return self

    @property
    def beta(self) -> Array:
        return (np.arange(self.p) <= self.k).astype(np.float64)

    def data_set(self, run: OneRun) -> Columns:
        predictors, response = run.data
        return {"y": response} | numbered_columns("x", predictors[1:])

    def code(self) -> Sequence[Any]:
        return [type(self), ERROR_LAWS[self.errors]]
