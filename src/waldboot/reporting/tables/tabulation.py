"""Reduces a table's stored runs to estimates, and sets them beside the printed values."""

from collections.abc import Callable

from waldboot.errors import UserError
from waldboot.reporting.tables import z_values
from waldboot.reporting.tables.results import CellRecord, Entry, ResultRow, TableResult
from waldboot.simulation.demand import Demand
from waldboot.simulation.engine.measures import Estimate, Measure, Outcomes, Rate, Ratio
from waldboot.simulation.storage.fingerprints import fingerprint
from waldboot.study.layouts import layout
from waldboot.study.published import PrintedTable, printed_tables
from waldboot.study.tables import Table

_Estimates = dict[str, tuple[Measure, Estimate | None]]
_Observer = Callable[[Outcomes], None]


def tabulate(table: Table, observe: _Observer | None = None) -> TableResult:
    """`observe` is shown each cell's successful runs in turn, so that they are read only once."""
    records, estimates = zip(*(_reduce(each, observe) for each in table.demands), strict=True)
    cells = [demand.cell for demand in table.demands]
    shape = layout(cells)
    values = [
        {label: estimates[row.cell][name] for label, name in row.statistics.items()}
        for row in shape
    ]
    rows = [
        ResultRow(
            cell=row.cell,
            scenario=row.scenario,
            entries=[_entry(label, records[row.cell], *value) for label, value in line.items()],
        )
        for row, line in zip(shape, values, strict=True)
    ]
    printed = printed_tables()[table.printed_id] if table.printed_id else None
    if printed:
        _compare(rows, values, printed)
    return TableResult(
        id=table.id,
        title=table.title,
        family=table.family,
        reading=table.reading,
        note=table.note,
        headers=table.headers,
        about=" ".join((type(cells[0]).__doc__ or "").split()),
        seed=table.demands[0].seed,
        target_mcse=table.demands[0].target_mcse,
        printed_id=table.printed_id,
        printed_runs=printed.runs if printed else None,
        source=printed.source if printed else None,
        rows=rows,
        cells=list(records),
    )


def _reduce(demand: Demand, observe: _Observer | None = None) -> tuple[CellRecord, _Estimates]:
    cell = demand.cell
    runs, origin = demand.read()
    outcomes = runs.successful()
    if observe:
        observe(outcomes)
    usable = (~runs.failed).sum() >= 2
    measures = cell.measures()
    try:
        estimates = {m.name: (m, m.estimate(outcomes) if usable else None) for m in measures}
        tallies = {
            words: int(outcomes[name].sum()) for name, words in cell.tallies.items() if usable
        }
    except KeyError as name:
        raise UserError(
            f"The family '{cell.family}' reports {name} but never records it."
        ) from None
    record = CellRecord(
        identity=cell.identity(),
        parameters=cell.model_dump(mode="json"),
        fingerprint=fingerprint(cell),
        runs=len(runs.failed),
        failed=int(runs.failed.sum()),
        failure_causes=sorted(runs.causes),
        tallies=tallies,
        cpu_seconds=origin.cpu_seconds,
        libraries=sorted(origin.libraries),
        streams=sorted(origin.streams),
    )
    if usable and (sequel := demand.sequel(outcomes)):
        its_record, its_estimates = _reduce(sequel)
        record.cpu_seconds += its_record.cpu_seconds
        record.streams = sorted({*record.streams, *its_record.streams})
        estimates |= its_estimates
    return record, estimates


def _entry(label: str, cell: CellRecord, measure: Measure, estimate: Estimate | None) -> Entry:
    entry = Entry(statistic=label, kind="mean", runs=cell.runs - cell.failed)
    if isinstance(measure, Rate):
        entry.kind, entry.nominal = measure.kind, measure.nominal
        entry.null_holds, entry.limit = measure.null_holds, measure.limit
    elif isinstance(measure, Ratio):
        entry.kind = "ratio"
    if estimate and entry.is_rate and estimate.runs < 2:  # a test of a comparison, which failed
        entry.runs = estimate.runs
    elif estimate:
        entry.estimate, entry.mcse, entry.runs = estimate.value, estimate.mcse, estimate.runs
    return entry


def _compare(rows: list[ResultRow], values: list[_Estimates], printed: PrintedTable) -> None:
    """Fill in each entry's printed value and z."""
    lines = printed.rows()
    if len(lines) != len(rows):
        raise UserError(
            f"Table {printed.id} has {len(lines)} printed rows, but its study gives {len(rows)}. "
            "Put scenarios of your own in a study file of your own."
        )
    pairs = [
        (entry, line[entry.statistic], value[entry.statistic][1])
        for row, line, value in zip(rows, lines, values, strict=True)
        for entry in row.entries
        if line.get(entry.statistic)
    ]
    # Trailing zeros are dropped in print, so a rate or ratio is as precise as the finest rate.
    rate_step = z_values.step(text for entry, text, _ in pairs if entry.is_rate)
    for entry, text, estimate in pairs:
        entry.printed = text
        if estimate and entry.is_rate:
            entry.z = z_values.rate_z(estimate, float(text), printed.runs, rate_step)
        elif estimate:
            step = rate_step if entry.kind == "ratio" else z_values.step([text])
            entry.z = z_values.mean_z(estimate, float(text), printed.runs, step)
