"""What a test may need of a design. Each need gives the reason why it is not met, or None."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from waldboot.methods.arrays import Flags
from waldboot.methods.dispersion import MAX_DIMENSION
from waldboot.methods.groups import wald
from waldboot.methods.groups.batch import Conventions
from waldboot.methods.groups.hypotheses import Hypothesis, equal_means
from waldboot.methods.quantiles import whole_count
from waldboot.methods.reference_laws import rejecting_ranks
from waldboot.presentation.wording import listed


@dataclass(frozen=True, eq=False)
class Design:
    """All that decides whether a test can run.

    Attributes
    ----------
    m, sizes
        The number of responses, and the size of each group.
    labels, responses, constant
        For a user's data: the names of both, and which responses do not vary in each group, (p, m).
    hypothesis
        If it is not that the means are equal.
    """

    m: int
    sizes: Sequence[int]
    conventions: Conventions
    labels: Sequence[str] = ()
    responses: Sequence[str] = ()
    constant: Flags | None = None
    hypothesis: Hypothesis | None = None

    @property
    def tested(self) -> Hypothesis:
        return self.hypothesis or equal_means(self.groups, self.m)

    @property
    def groups(self) -> int:
        return len(self.sizes)

    def smallest_group(self) -> str:
        """Its name and size, to start a reason."""
        place = int(np.argmin(self.sizes))
        name = f"'{self.labels[place]}'" if self.labels else place + 1
        return f"group {name} has {self.sizes[place]} rows"


Need = Callable[[Design], str | None]


def several_groups(design: Design) -> str | None:
    return "it compares two or more groups" if design.groups < 2 else None


def one_response(design: Design) -> str | None:
    return "it takes a single response" if design.tested.responses > 1 else None


def two_groups(design: Design) -> str | None:
    return "it compares exactly two groups" if design.groups != 2 else None


def three_rows(design: Design) -> str | None:
    return f"{design.smallest_group()}, and needs 3" if min(design.sizes) < 3 else None


def enough_resamples(design: Design) -> str | None:
    """That a p-value of alpha or less is possible."""
    alpha = design.conventions.alpha
    if rejecting_ranks(alpha, design.conventions.n_resamples):
        return None
    return f"alpha = {alpha:g} needs at least {whole_count(1 / alpha) - 1:,} resamples"


def spread_in_each_group(design: Design) -> str | None:
    return _spread(design, design.groups)


def spread_in_each_contrast(design: Design) -> str | None:
    return _spread(design, max(1, design.groups - 1))


def pooled_inverse(design: Design) -> str | None:
    return _rows_to_pool(design) or _small_matrix(design) or _spread(design, 1)


def per_group_inverse(design: Design) -> str | None:
    if reason := _rows_to_pool(design):
        return reason
    if min(design.sizes) <= (m := design.tested.columns):
        return f"{design.smallest_group()}, and needs {m + 1} for a covariance matrix of its own"
    plain = design.tested.within is None  # a constant measure may still vary in its contrasts
    return _small_matrix(design) or (spread_in_each_contrast(design) if plain else None)


def chosen_dispersion(design: Design) -> str | None:
    """That the matrix of the PR and BR tests can have an inverse."""
    chosen = design.conventions
    if not isinstance(name := chosen.dispersion, str) or name == "identity":
        return None
    need = {"diagonal": spread_in_each_contrast, "per_group": per_group_inverse}
    return need.get(name, pooled_inverse)(design) or wald.why_no_inverse(
        name, chosen.location, design.m, design.sizes, chosen.n_resamples
    )


def _rows_to_pool(design: Design) -> str | None:
    m, n = design.tested.columns, sum(design.sizes)
    if n - design.groups >= m:
        return None
    return (
        f"a covariance matrix of {m:,} responses needs {m + design.groups:,} rows to have an "
        f"inverse, and there are {n:,}"
    )


def _small_matrix(design: Design) -> str | None:
    if design.tested.rank <= MAX_DIMENSION:
        return None
    return f"a matrix of more than {MAX_DIMENSION:,} rows would have to be inverted"


def _spread(design: Design, groups_needed: int) -> str | None:
    """That every response varies in so many groups."""
    if design.constant is None:
        return None
    varying = (~design.constant).sum(axis=0)
    if varying.min() >= groups_needed:
        return None
    column = int((varying < groups_needed).argmax())
    flat = [
        f"'{design.labels[group]}'" for group in np.flatnonzero(design.constant[:, column]).tolist()
    ]
    where = f" in {'group' if len(flat) == 1 else 'groups'} {listed(flat)}"
    if not varying[column]:
        where = " within every group" * (design.groups > 1)
    return f"the column '{design.responses[column]}' is constant{where}"
