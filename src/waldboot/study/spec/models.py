"""The keys of config.yaml and of a study file. config/README.md is their manual."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from waldboot.simulation.engine.parameters import Count, Whole

RunCount = Annotated[Count, Field(ge=2, le=100_000_000)]
Seed = Annotated[Whole, Field(lt=2**64)]
TargetMcse = Annotated[float, Field(ge=1e-6, le=0.5)]
Parameters = dict[str, Any]


def _listed(value: object) -> object:
    return [value] if isinstance(value, dict | str) else value


Grid = Annotated[
    list[Parameters], BeforeValidator(_listed, json_schema_input_type=Parameters | list[Parameters])
]


class _Model(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, use_attribute_docstrings=True)


class Erratum(_Model):
    """A printed table that does not show what its text says."""

    where: Parameters = {}
    """The cells with these values; all of them by default."""
    as_run: Parameters = {}
    """The values that give the printed numbers. Without them the table is marked unexplained."""
    note: str
    """What is wrong, for the caption."""


Names = Annotated[
    list[str],
    BeforeValidator(
        lambda value: value if isinstance(value, list) else [value],
        json_schema_input_type=str | float | list[str | float],
    ),
]


class PopulationSpec(_Model):
    """A data file, whose groups are the populations of a scenario."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    file: str
    """Its path, relative to the study file."""
    group: str
    """The column of group labels."""
    responses: Names = []
    """The columns to draw. By default, all that are numeric."""
    groups: Names = []
    """The groups to use, in this order. By default all, sorted by their labels."""

    # The options of `waldboot.read`.
    header: int | Literal["none"] | None = None
    skip: int | list[int] = []
    missing: Names = []
    keep_na: bool = False
    exact_labels: bool = False
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    sheet: str | None = None


class TableSpec(_Model):
    """One table, or with `each` a series of tables."""

    id: str
    """The table's name in targets and files. In a series, {number} or {parameter} fills in."""
    title: str = ""
    """The caption. In a series, {parameter} fills in."""
    family: str
    """The kind of simulation."""
    tests: Annotated[list[str], Field(min_length=1)] | None = None
    """For `comparison`, `effects` and `follow_up`: the tests, if not the default ones."""
    fixed: Parameters = {}
    """Parameters that all cells share."""
    grid: Grid = [{}]
    """A list of values for each parameter. Their product, first key slowest, gives the cells."""
    each: Grid | None = None
    """A grid with one table for each combination."""
    omit: Grid = []
    """Combinations of `each` that get no table and no number."""
    errata: list[Erratum] = []
    """Misprints. A table with `as_run` values gets a twin, ID-as-stated, without them."""
    runs: RunCount | None = None
    """The runs in each cell of this table."""
    most_runs: RunCount | None = None
    """A cap on `runs`, however that is set, for dear cells. `target_mcse` then does not apply."""
    target_mcse: TargetMcse | None = None
    """The standard error that this table's rates should reach."""


class StudySpec(_Model):
    """A study file."""

    title: str = ""
    """The title of the report."""
    plugins: Annotated[
        list[str], BeforeValidator(_listed, json_schema_input_type=str | list[str])
    ] = []
    """Python files that add families, distributions or tests, relative to this file."""
    runs: RunCount | None = None
    """The runs in each cell."""
    seed: Seed | None = None
    """The seed of all random numbers."""
    target_mcse: TargetMcse | None = None
    """The standard error that rates should reach, with as few runs as will do."""
    tables: Annotated[list[TableSpec], Field(min_length=1)]
    """The tables."""


class Settings(_Model):
    """config/config.yaml, and the keys of --config."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    runs: RunCount = 5000
    """The runs in each cell."""
    seed: Seed = 2
    """The seed of all random numbers."""
    target_mcse: TargetMcse | None = None
    """The standard error that rates should reach, with as few runs as will do."""
    study: str | None = None
    """A study file, whose tables become the default target."""
    job_minutes: Annotated[float, Field(gt=0, allow_inf_nan=False)] | None = None
    """Pack and split cells into jobs of about this length."""
