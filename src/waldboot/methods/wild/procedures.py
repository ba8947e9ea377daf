"""The 960 procedures of Section 8.1: 12 test statistics by 80 bootstrap schemes."""

import itertools
from dataclasses import dataclass, replace
from typing import NamedTuple

from waldboot.methods.linear.standard_errors import HC_TYPES

UNCORRECTED = -1
LAWS = ("rademacher", "mammen")
_FLAG = {False: "F", True: "T"}


class Estimator(NamedTuple):
    """HC0 to HC4, or `UNCORRECTED`, from the residuals and leverages of one of the two fits."""

    kind: int
    restricted: bool

    @property
    def name(self) -> str:
        return ("UC" if self.kind == UNCORRECTED else f"HC{self.kind}") + "R" * self.restricted


@dataclass(frozen=True)
class Procedure:
    """A resample is a centre, plus residuals times weights times multipliers from `law`."""

    covariance: Estimator
    law: str
    weights: Estimator
    restricted_residuals: bool
    restricted_centre: bool

    @property
    def code(self) -> str:
        """The paper's seven parts, such as 3:T:m:2:T:T:T."""
        parts = (
            *self.covariance,
            self.law[0],
            *self.weights,
            self.restricted_residuals,
            self.restricted_centre,
        )
        return ":".join(_FLAG[part] if isinstance(part, bool) else str(part) for part in parts)

    @property
    def representative(self) -> "Procedure":
        """One procedure for all that make the same test, by the equivalences of Section 8.3."""
        kind, restricted = self.covariance
        return replace(
            self,
            covariance=Estimator(0 if kind == 1 else kind, restricted),
            weights=self.weights if self.weights.kind else Estimator(0, False),
            restricted_centre=self.restricted_centre or not restricted,
        )

    @property
    def simplest(self) -> "Procedure":
        """As `representative`, with two equivalences that the paper does not use.

        About a restricted centre, T* ignores a constant factor in the weights, so HC1 weights
        are HC0 weights. And there the two uncorrected statistics increase with each other.
        """
        same = self.representative
        if not same.restricted_centre:
            return same
        kind, restricted = same.covariance
        return replace(
            same,
            covariance=Estimator(kind, restricted and kind != UNCORRECTED),
            weights=same.weights if same.weights.kind > 1 else Estimator(0, False),
        )


_BOTH = (False, True)
COVARIANCES = tuple(
    itertools.starmap(Estimator, itertools.product((UNCORRECTED, *HC_TYPES), _BOTH))
)
WEIGHTS = tuple(each for each in COVARIANCES if each.kind != UNCORRECTED)
_ALL = itertools.starmap(Procedure, itertools.product(COVARIANCES, LAWS, WEIGHTS, _BOTH, _BOTH))
PROCEDURES = {procedure.code: procedure for procedure in _ALL}
