"""A wild bootstrap procedure, from the paper's code or from named options."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from waldboot.analysis.settings import checked_choice
from waldboot.errors import InputError
from waldboot.methods.wild.procedures import COVARIANCES, LAWS, PROCEDURES, WEIGHTS, Procedure

DEFAULT = "3:T:m:2:T:T:T"

_FITS = {"restricted": True, "unrestricted": False}
# Each option's field of the procedure, and its values by name.
_OPTIONS: dict[str, tuple[str, Mapping[str, Any]]] = {
    "covariance": ("covariance", {each.name.lower(): each for each in COVARIANCES}),
    "multipliers": ("law", {law: law for law in LAWS}),
    "weights": ("weights", {each.name.lower(): each for each in WEIGHTS}),
    "residuals": ("restricted_residuals", _FITS),
    "centre": ("restricted_centre", _FITS),
}


def read_procedure(code: str, **options: str | None) -> Procedure:
    """An option that is given replaces its part of the code."""
    by_folded = {each.lower(): procedure for each, procedure in PROCEDURES.items()}
    procedure = by_folded.get("".join(str(code).lower().replace("−", "-").split()))
    if procedure is None:
        raise InputError(
            f"'{code}' is no procedure. A code such as {DEFAULT} has seven parts: -1 to 4, T or F, "
            "r or m, 0 to 4, and three of T or F."
        )
    for option, value in options.items():
        if value is not None:
            field, values = _OPTIONS[option]
            choice = checked_choice(f"choice of {option}", str(value).lower(), values)
            procedure = replace(procedure, **{field: values[choice]})
    return procedure


def in_words(procedure: Procedure) -> str:
    fit = {flag: name for name, flag in _FITS.items()}
    return (
        f"{procedure.covariance.name} covariance, {procedure.law.title()} multipliers, "
        f"{procedure.weights.name} weights, {fit[procedure.restricted_residuals]} residuals, "
        f"{fit[procedure.restricted_centre]} centre"
    )
