"""The arrays of one data set as named columns, which is how the analyses take a user's data."""

from collections.abc import Sequence

import numpy as np

from waldboot.methods.arrays import Array
from waldboot.simulation.engine.cell import Columns


def numbered_columns(letter: str, variables: Array) -> Columns:
    """The rows of an array (m, n), under names such as y1 to ym."""
    return {f"{letter}{number}": values for number, values in enumerate(variables, start=1)}


def group_columns(samples: Sequence[Array]) -> Columns:
    """Groups (m, nᵢ) one beneath another. `group` numbers them from 1, if there are several."""
    sizes = [sample.shape[-1] for sample in samples]
    labels = {"group": np.repeat(np.arange(len(sizes)) + 1, sizes)} if len(sizes) > 1 else {}
    return labels | numbered_columns("y", np.hstack(samples))
