"""The options that every analysis takes, checked before any work."""

import numbers
import secrets
from collections.abc import Collection, Iterable, Sequence
from typing import Any, cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, DTypeLike

from waldboot.data import limits
from waldboot.errors import InputError
from waldboot.methods.arrays import Array
from waldboot.methods.groups.wald import DispersionChoice, DispersionName, check_given
from waldboot.methods.resampler import Resampler
from waldboot.methods.resampling import Scheme, Weights, generator
from waldboot.presentation.wording import listed, suggestion

Rng = int | np.random.Generator | np.random.SeedSequence | None
"""As in scipy: a seed or a generator. With None a seed is drawn, and the result gives it."""

RESAMPLES = 2000


class Settings:
    def __init__(self, alpha: float, n_resamples: int, rng: Rng) -> None:
        self.alpha = checked_share("alpha", alpha)
        self.n_resamples = checked_count("The number of resamples", n_resamples, 2)
        limits.check("resamples", n_resamples, limits.RESAMPLES)
        rng = secrets.randbits(31) if rng is None else rng
        self.seed = checked_count("The seed", rng, 0) if isinstance(rng, numbers.Number) else None
        try:
            self._seeds = np.random.SeedSequence(int(np.random.default_rng(rng).integers(1 << 63)))
        except (TypeError, ValueError):
            raise InputError(f"rng must be a seed or a numpy Generator, not {rng!r}.") from None

    def weights(self, scheme: Scheme, n: int, dtype: DTypeLike = np.float64) -> Weights:
        """Resamples independent of all earlier ones."""
        return Weights(scheme, n, self.n_resamples, self._seeds.spawn(1)[0], dtype=dtype)

    def resampler(self) -> Resampler:
        """The streams that are named after tests. They leave the other draws as they are."""
        return Resampler.started(self._seeds)

    def generator(self) -> np.random.Generator:
        return generator(self._seeds.spawn(1)[0])

    def simulation_seed(self) -> int:
        """For the simulation engine, which takes a whole number. Each call gives a new one."""
        return int(self.generator().integers(1 << 62))


def checked_share(what: str, value: object, margin: float = 1e-15) -> float:
    """Within `margin` of 0 or 1, floating point cannot tell the share's complement from 1 or 0."""
    if not (isinstance(value, numbers.Real) and 0 < float(value) < 1):
        raise InputError(f"{what} must lie between 0 and 1, and cannot be {value!r}.")
    if not margin <= float(value) <= 1 - margin:
        raise InputError(f"{what} must be at least {margin:g} from 0 and 1, and cannot be {value}.")
    return float(value)


def checked_count(what: str, value: object, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError(f"{what} must be a whole number, at least {least}, not {value!r}.")
    return int(value)


def checked_choice(what: str, value: object, known: Collection[str], list_all: bool = False) -> str:
    """A hyphen serves as well as an underscore. `list_all` lists the choices even if many."""
    if (name := str(value).replace("-", "_")) not in known:
        hint = suggestion(name, known, len(known)) if list_all else suggestion(name, known)
        raise InputError(f"There is no {what} '{value}'. {hint}")
    return name


def names_of_tests(tests: object) -> list[str]:
    """From one name or a list of them. Commas and spaces also part names, as in a command."""
    given = [] if tests is None else [tests] if isinstance(tests, str) else tests
    if not isinstance(given, Iterable):
        raise InputError(f"tests must be 'all', a name or a list of names, not {tests!r}.")
    return [word for each in given for word in str(each).replace(",", " ").split()]


def finite_numbers(given: object) -> Array | None:
    """As an array of any shape, or None unless there are some and all are finite."""
    try:
        values = np.array(given, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        return None
    return values if values.size and np.isfinite(values).all() else None


def checked_point(what: str, point: Any, names: Sequence[str]) -> Array:
    """One value for each name. A series or dict is matched by name."""
    if hasattr(point, "keys") and not isinstance(getattr(point, "index", None), pd.RangeIndex):
        by_name = {str(key): value for key, value in point.items()}
        point = [by_name.get(name, np.nan) for name in names]
    values = finite_numbers(point)
    if values is None or (values.ndim > 0 and values.size != len(names)):
        each = f", or one for each of {listed(names)}" if len(names) > 1 else ""
        raise InputError(f"The {what} must be one finite number{each}.")
    return values.ravel() if values.ndim else np.full(len(names), values)


def read_dispersion(dispersion: str | ArrayLike, names: Sequence[str]) -> DispersionChoice:
    if isinstance(dispersion, str):
        return cast(DispersionName, checked_choice("dispersion", dispersion, names))
    try:
        return np.atleast_2d(np.array(dispersion, dtype=np.float64))
    except (TypeError, ValueError):
        raise InputError("dispersion must be a name or a square matrix of numbers.") from None


def check_matrix(dispersion: DispersionChoice, dimension: int) -> None:
    try:
        if not isinstance(dispersion, str):
            check_given(dispersion, dimension)
    except (ValueError, np.linalg.LinAlgError) as error:
        raise InputError(f"Cannot use the dispersion matrix: {error}.") from None
