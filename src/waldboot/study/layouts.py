"""How each family's tables are printed: the papers' columns, and the rows that a cell fills."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from waldboot.simulation.cell import Cell
from waldboot.simulation.families import manova, wls


@dataclass(frozen=True)
class Row:
    """A printed line: the cell's position, its scenario columns, and each statistic's measure."""

    cell: int
    scenario: dict[str, str]
    statistics: dict[str, str]


@dataclass(frozen=True)
class Layout:
    """`legend` explains the columns to a reader."""

    rows: list[Row]
    legend: str


def as_text(value: Any) -> str:
    """A parameter as tables show it, and as the published files spell it."""
    if isinstance(value, list | tuple):
        return " ".join(map(as_text, value))
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "" if value is None else str(value)


def layout(cells: Sequence[Cell]) -> Layout:
    """The printed layout of the cells' family, or else one row per cell."""
    return _LAYOUTS.get(cells[0].family, _one_row_per_cell)(cells)


def _one_row_per_cell(cells: Sequence[Cell]) -> Layout:
    own = [name for name in type(cells[0]).model_fields if name != "share_resamples"]
    names = own + _changed(cells, "share_resamples")
    rows = [
        Row(index, _columns(cell, names), {each.name: each.name for each in cell.measures()})
        for index, cell in enumerate(cells)
    ]
    return Layout(rows, legend="")


def _manova(cells: Sequence[manova.Manova]) -> Layout:
    labels = ("mancov", "bootcov", "manLScov", "prcv", "brcv")
    statistics = {a: f"{b}_coverage" for a, b in zip(labels, manova.TESTS, strict=True)}
    groups = range(max(len(cell.sizes) for cell in cells))
    # The printed tables have no column for what they never vary.
    sigma_groups = groups if any(cell.sigmas[0] != 1 for cell in cells) else groups[1:]
    delta_groups = groups if _changed(cells, "deltas") else range(0)
    options = _changed(cells, "alpha", "share_resamples")
    rows = []
    for index, cell in enumerate(cells):
        scenario = {
            "distribution": cell.distribution,
            "cov3_identity": as_text(cell.last_unscaled),
            "m": as_text(cell.m),
            **_by_group("n", cell.sizes, groups),
            "B": as_text(cell.B),
            **_by_group("sigma", cell.sigmas, sigma_groups),
            **_by_group("delta", cell.deltas, delta_groups),
            **_columns(cell, options),
        }
        rows.append(Row(index, scenario, statistics))
    legend = (
        "Each value is the share of runs in which a test did not reject: mancov is the classical "
        "test, bootcov its statistic with a bootstrap cutoff, manLScov the large-sample test, and "
        "prcv and brcv the PR and BR tests with C = I."
    )
    if any(len(set(cell.deltas)) > 1 for cell in cells):
        legend += " Where the deltas differ, the power is one minus the value."
    return Layout(rows, legend)


def _wls(cells: Sequence[wls.Wls]) -> Layout:
    labels = ("beta1", "beta2", "beta_pm1", "beta_p", "pr0", "hyb0", "br0", "pr1", "hyb1", "br1")
    targets = dict(zip(labels, wls.COEFFICIENTS + wls.TESTS, strict=True))
    methods = dict(zip(("npar", "wild", "par"), wls.BOOTSTRAPS, strict=True))
    names = ["n", "B", "p", "k", "wtype", "errors", "psi"]
    names += _changed(cells, "slices", "alpha", "share_resamples")
    rows = [
        Row(
            index,
            {**_columns(cell, names), "method": method, "measure": measure},
            {label: f"{bootstrap}_{target}_{measure}" for label, target in targets.items()},
        )
        for index, cell in enumerate(cells)
        for method, bootstrap in methods.items()
        for measure in ("coverage", "length")
    ]
    legend = (
        "npar, wild and par are the pairs, wild and sliced parametric bootstraps. The beta columns "
        "are shorth intervals for the first two and last two coefficients. pr, hyb and br are the "
        "PR, hybrid and BR tests that the last p − k − 1 coefficients are 0, or that the first "
        "k + 1 are 1. The length of a test is its mean cutoff D."
    )
    return Layout(rows, legend)


def _changed(cells: Sequence[Cell], *names: str) -> list[str]:
    """Those of `names` that some cell moves off its default."""
    changed = {name for cell in cells for name in cell.parameters()}
    return [name for name in names if name in changed]


def _columns(cell: Cell, names: Sequence[str]) -> dict[str, str]:
    return {name: as_text(getattr(cell, name)) for name in names}


def _by_group(name: str, values: Sequence[float], groups: range) -> dict[str, str]:
    return {f"{name}{i + 1}": as_text(values[i]) if i < len(values) else "" for i in groups}


_LAYOUTS: dict[str, Callable[[Any], Layout]] = {"manova": _manova, "wls": _wls}
