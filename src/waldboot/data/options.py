"""What a table cannot always say of itself, and so a user may."""

import numbers
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

from waldboot.data import numerals
from waldboot.errors import InputError


@dataclass(frozen=True)
class ReadOptions:
    """The options of `waldboot.read`, which describes them."""

    header: int | Literal["none"] | None = None
    skip: tuple[Any, ...] = ()
    wide: bool = False
    missing: tuple[str, ...] = ()
    keep_na: bool = False
    exact_labels: bool = False
    decimal: numerals.Decimal | None = None
    encoding: str | None = None
    sheet: str | None = None

    @classmethod
    def checked(
        cls, *, header: object = None, skip: object = (), missing: object = (), **others: Any
    ) -> "ReadOptions":
        """A single value may stand for a list of them."""
        if others.get("decimal") not in (None, ".", ","):
            raise InputError(f"The decimal mark is '.' or ',' and not {others['decimal']!r}.")
        codes = tuple(str(each).strip() for each in _several(missing))
        return cls(header=_header(header), skip=_several(skip), missing=codes, **others)

    @property
    def missing_numbers(self) -> tuple[str, ...]:
        """The texts that are missing in a column of numbers, apart from a dot."""
        return (*numerals.MISSING, *self.missing)

    @property
    def missing_labels(self) -> tuple[str, ...]:
        return ("", *self.missing) if self.keep_na else self.missing_numbers


def _several(value: object) -> tuple[Any, ...]:
    if value is None:
        return ()
    return tuple(value) if isinstance(value, Iterable) and not isinstance(value, str) else (value,)


def _header(value: object) -> int | Literal["none"] | None:
    if value is None:
        return None
    if value is False or str(value).casefold() == "none":
        return "none"
    if isinstance(value, str) and value.isdecimal() and len(value) < 20:
        value = int(value)
    if value is True or not isinstance(value, numbers.Integral) or int(value) < 1:
        raise InputError(f"The header is a line, counted from 1, or 'none', and not {value!r}.")
    return int(value)
