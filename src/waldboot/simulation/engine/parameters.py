"""Validated types for the parameters of a cell and the settings of a study."""

from collections.abc import Collection
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from waldboot.presentation.wording import suggestion


def _not_a_flag(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("must be a number")
    return value


Whole = Annotated[int, Field(ge=0), BeforeValidator(_not_a_flag)]
Count = Annotated[int, Field(ge=1), BeforeValidator(_not_a_flag)]
# Adding zero turns −0.0 into 0.0, so that equal numbers name the same cell.
Real = Annotated[
    float, Field(allow_inf_nan=False), BeforeValidator(_not_a_flag), AfterValidator(lambda x: x + 0)
]
Psi = Annotated[Real, Field(ge=0, lt=1)]
Probability = Annotated[float, Field(gt=0, lt=1)]


def one_of(known: Collection[str]) -> BeforeValidator:
    """Accept a name that is in `known` at the time of validation."""

    def check(value: object) -> str:
        if str(value) not in known:
            raise ValueError(f"is not known. {suggestion(str(value), known)}")
        return str(value)

    return BeforeValidator(check, json_schema_input_type=str | int)


def one_or_more(kind: Any) -> BeforeValidator:
    """Accept a single value in place of a list that holds just that."""
    return BeforeValidator(
        lambda value: value if isinstance(value, list | tuple) else [value],
        json_schema_input_type=kind | list[kind],
    )
