"""Grids: products of lists of values, with the first key slowest.

A list of such mappings is concatenated. A key like `p, k` takes its parameters together.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any

from waldboot.errors import UserError
from waldboot.study.spec.models import Parameters
from waldboot.study.spec.validation import show


def size(grid: Sequence[Parameters], place: str) -> int:
    """The number of combinations, found without listing them."""
    for block in grid:
        for key, values in block.items():
            if not isinstance(values, list) or not values:
                raise UserError(
                    f"{place}: {key} = {show(values)} must be a list of one or more values. "
                    "A single value belongs under `fixed`."
                )
    if not grid:
        raise UserError(f"{place} is an empty list.")
    return sum(math.prod(map(len, block.values())) for block in grid)


def combinations(grid: Sequence[Parameters], place: str) -> Iterator[Parameters]:
    for block in grid:
        axes = [[_step(key, value, place) for value in values] for key, values in block.items()]
        for steps in itertools.product(*axes):
            yield merged(place, *steps)


def merged(place: str, *parts: Parameters) -> Parameters:
    """The union of `parts`, none of which may repeat a key."""
    union: Parameters = {}
    for part in parts:
        for key, value in part.items():
            if key in union:
                raise UserError(
                    f"{place}: {key} is given twice, as {show(union[key])} and {show(value)}."
                )
            union[key] = value
    return union


def _step(key: str, value: Any, place: str) -> Parameters:
    names = [name.strip() for name in key.split(",")]
    if len(names) == 1:
        return {key: value}
    if not isinstance(value, list) or len(value) != len(names):
        raise UserError(f"{place}: {key} = {show(value)} must be a list of {len(names)} values.")
    return merged(place, *({name: each} for name, each in zip(names, value, strict=True)))
