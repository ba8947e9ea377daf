"""What a test may need of the data. Each need gives the reason why it is not met, or None."""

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
class Outline:
    """The data without their values: all that decides whether a test can run.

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


Need = Callable[[Outline], str | None]


def several_groups(outline: Outline) -> str | None:
    return "it compares two or more groups" if outline.groups < 2 else None


def one_response(outline: Outline) -> str | None:
    return "it takes a single response" if outline.tested.responses > 1 else None


def two_groups(outline: Outline) -> str | None:
    return "it compares exactly two groups" if outline.groups != 2 else None


def three_rows(outline: Outline) -> str | None:
    return f"{outline.smallest_group()}, and needs 3" if min(outline.sizes) < 3 else None


def enough_resamples(outline: Outline) -> str | None:
    """That a p-value of alpha or less is possible."""
    alpha = outline.conventions.alpha
    if rejecting_ranks(alpha, outline.conventions.n_resamples):
        return None
    return f"alpha = {alpha:g} needs at least {whole_count(1 / alpha) - 1:,} resamples"


def spread_in_each_group(outline: Outline) -> str | None:
    return _spread(outline, outline.groups)


def spread_in_each_contrast(outline: Outline) -> str | None:
    return _spread(outline, max(1, outline.groups - 1))


def pooled_inverse(outline: Outline) -> str | None:
    return _rows_to_pool(outline) or _small_matrix(outline) or _spread(outline, 1)


def per_group_inverse(outline: Outline) -> str | None:
    if reason := _rows_to_pool(outline):
        return reason
    if min(outline.sizes) <= (m := outline.tested.columns):
        return f"{outline.smallest_group()}, and needs {m + 1} for a covariance matrix of its own"
    plain = outline.tested.within is None  # a constant measure may still vary in its contrasts
    return _small_matrix(outline) or (spread_in_each_contrast(outline) if plain else None)


def chosen_dispersion(outline: Outline) -> str | None:
    """That the matrix of the PR and BR tests can have an inverse."""
    chosen = outline.conventions
    if not isinstance(name := chosen.dispersion, str) or name == "identity":
        return None
    need = {"diagonal": spread_in_each_contrast, "per_group": per_group_inverse}
    return need.get(name, pooled_inverse)(outline) or wald.why_no_inverse(
        name, chosen.location, outline.m, outline.sizes, chosen.n_resamples
    )


def _rows_to_pool(outline: Outline) -> str | None:
    m, n = outline.tested.columns, sum(outline.sizes)
    if n - outline.groups >= m:
        return None
    columns = "contrasts" if outline.tested.repeated else "responses"
    return (
        f"a covariance matrix of {m:,} {columns} needs {m + outline.groups:,} rows to have an "
        f"inverse, and there are {n:,}"
    )


def _small_matrix(outline: Outline) -> str | None:
    if outline.tested.rank <= MAX_DIMENSION:
        return None
    return f"a matrix of more than {MAX_DIMENSION:,} rows would have to be inverted"


def _spread(outline: Outline, groups_needed: int) -> str | None:
    """That every response varies in so many groups."""
    if outline.constant is None:
        return None
    varying = (~outline.constant).sum(axis=0)
    if varying.min() >= groups_needed:
        return None
    column = int((varying < groups_needed).argmax())
    flat = [
        f"'{outline.labels[group]}'"
        for group in np.flatnonzero(outline.constant[:, column]).tolist()
    ]
    where = f" in {'group' if len(flat) == 1 else 'groups'} {listed(flat)}"
    if not varying[column]:
        where = " within every group" if outline.groups > 1 else ""
    return f"the column '{outline.responses[column]}' is constant{where}"
