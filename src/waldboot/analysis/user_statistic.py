"""Calls a user's statistic on the data and on resamples, and checks all that it returns."""

import os
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from waldboot.data.table import Table
from waldboot.errors import InputError
from waldboot.methods.arrays import Array
from waldboot.presentation import progress


class UserStatistic:
    """`estimate` is its value on the `samples`, with coordinates that have these `names`."""

    def __init__(self, function: Callable[..., Any], data: Any) -> None:
        self._function, self.samples = function, _samples(data)
        if not callable(function):
            raise InputError(
                f"The statistic must be a function, such as numpy.mean, not {function!r}."
            )
        value = function(*(each.copy() for each in self.samples))
        self.estimate = _vector(value, "the data")
        if not len(self.estimate):
            raise InputError("The statistic of the data has 0 values, not one or more.")
        self._labels = value.index if isinstance(value, pd.Series) else None
        numbered = [f"t{number + 1}" for number in range(len(self.estimate))]
        self.names = numbered if self._labels is None else list(map(str, self._labels))

    def replicates(self, n_resamples: int, rng: np.random.Generator) -> Array:
        """Of shape (B, g). Each sample's rows are drawn apart from the others'."""
        found = np.empty((n_resamples, len(self.names)))
        for number in progress.steps(range(n_resamples)):
            resampled = (
                each.take(rng.integers(len(each), size=len(each)), axis=0) for each in self.samples
            )
            found[number] = self._like_estimate(self._function(*resampled), number + 1)
        return found

    def _like_estimate(self, value: Any, resample: int) -> Array:
        """With the same coordinates in the same order. A series is matched by its labels."""
        source, labels = f"resample {resample}", self._labels
        if labels is not None and isinstance(value, pd.Series) and not value.index.equals(labels):
            if set(value.index) != set(labels) or not labels.is_unique:
                raise InputError(
                    f"The statistic of {source} has other labels than that of the data."
                )
            value = value[labels]
        if len(vector := _vector(value, source)) != len(self.names):
            raise InputError(
                f"The statistic of {source} has {len(vector)} values, not {len(self.names)}."
            )
        return vector


def _samples(data: Any) -> list[Any]:
    if isinstance(data, Mapping | str | os.PathLike):
        raise InputError("The data to resample must be an array or a frame, or a tuple of them.")
    if isinstance(data, Table):
        data = data.to_frame()
    elif isinstance(data, tuple):
        data = tuple(each.to_frame() if isinstance(each, Table) else each for each in data)
    several = isinstance(data, tuple | list) and len(data) > 0 and np.ndim(data[0]) > 0
    if several and isinstance(data, list) and isinstance(data[0], list | tuple):
        raise InputError(
            "A list of lists may be rows or samples. Pass an array, or a tuple of samples."
        )
    samples = [
        each if isinstance(each, pd.DataFrame | pd.Series) else np.asanyarray(each)
        for each in (data if several else [data])
    ]
    for number, each in enumerate(samples, start=1):
        if each.ndim == 0 or len(each) < 2:
            raise InputError(f"Sample {number} needs at least 2 rows.")
    return samples


def _vector(value: Any, source: str) -> Array:
    try:
        vector = np.array(value, dtype=np.float64).ravel()
    except (TypeError, ValueError):
        raise InputError(
            f"The statistic of {source} is not a number or a vector of numbers."
        ) from None
    if not np.isfinite(vector).all():
        raise InputError(f"The statistic of {source} is not finite.")
    return vector
