"""The groups of a data file, from whose rows a scenario can draw."""

import base64
from collections.abc import Sequence
from typing import Self

import numpy as np
from pydantic import BaseModel, ConfigDict

from waldboot.methods.arrays import Array
from waldboot.simulation.engine.cell import digest_of


class Population(BaseModel):
    """The groups of a data file. It holds their values, so no job needs the file.

    Attributes
    ----------
    name, groups, responses
        The words for the file, for its groups and for its columns. They are no part of the digest.
    sizes, dropped
        The number of each group's complete rows, and of the rows that lacked a value.
    values
        The matrix of responses by rows, one group after another: little-endian float64, in base64.
    """

    model_config = ConfigDict(frozen=True, extra="forbid")

    name: str
    groups: tuple[str, ...]
    responses: tuple[str, ...]
    sizes: tuple[int, ...]
    dropped: int
    values: str

    @classmethod
    def of(
        cls, name: str, groups: dict[str, Array], responses: Sequence[str], dropped: int
    ) -> Self:
        """`groups` has an array (m, nᵢ) under each label."""
        matrix = np.hstack(list(groups.values())).astype("<f8")
        return cls(
            name=name,
            groups=tuple(groups),
            responses=tuple(responses),
            sizes=tuple(each.shape[-1] for each in groups.values()),
            dropped=dropped,
            values=base64.b64encode(matrix.tobytes()).decode(),
        )

    def __str__(self) -> str:
        return self.name  # in no run: it labels a table

    @property
    def digest(self) -> str:
        return digest_of([self.sizes, self.values])

    @property
    def samples(self) -> list[Array]:
        matrix = np.frombuffer(base64.b64decode(self.values), "<f8").reshape(-1, sum(self.sizes))
        return np.split(matrix, np.cumsum(self.sizes[:-1]), axis=1)

    @property
    def centred(self) -> list[Array]:
        """Each group less its own mean, so that the null holds exactly."""
        return [each - each.mean(axis=1, keepdims=True) for each in self.samples]

    @property
    def difference(self) -> Array:
        """The first group's mean less the average of the other groups' means."""
        first, *others = (each.mean(axis=1) for each in self.samples)
        return first - np.mean(others, axis=0)
